"""Each file here defines `ACTION`, and is found by that."""
