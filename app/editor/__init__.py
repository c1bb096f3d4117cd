"""Applies the edits of the study page to the draft, saves it and starts its runs."""
