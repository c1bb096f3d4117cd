"""The study page: its draft, the edits made to it, and its runs."""
