"""The check of an optimised design under controllers that do not know the future load."""
