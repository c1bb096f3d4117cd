"""The buttons above a result. Each file defines `ACTION`; app/pages/discovery.py finds it."""
