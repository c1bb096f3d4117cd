"""Plots, as plain dicts: these are much faster to build than Plotly's validated objects."""
