"""Each file here defines `TAB`, and is found by that."""
