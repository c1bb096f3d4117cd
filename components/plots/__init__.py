"""Plots, as plain dicts: they are built many times quicker than Plotly's validated objects."""
