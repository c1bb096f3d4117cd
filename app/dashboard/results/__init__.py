"""The results panel. Each file in `tabs` is a tab, and each in `actions` a button in its header."""
