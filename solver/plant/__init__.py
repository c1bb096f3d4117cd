"""Fuel curves, running sets and mode rules: defined once, for both methods and the audit."""
