"""The frame of every page: theme, icons, header and small shared parts."""
