"""Reading and cleaning load files."""
