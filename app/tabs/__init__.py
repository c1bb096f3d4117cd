"""The result tabs. Each file defines `TAB`; app/pages/discovery.py finds it."""
