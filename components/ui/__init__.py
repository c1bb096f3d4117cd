"""The theme, number formats, cards and icons that every page uses."""
