"""Where studies, their load files and their runs are kept."""
