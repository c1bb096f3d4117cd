"""What the results panel shows: its header, and the contents of its tabs."""
