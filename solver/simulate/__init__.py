"""The rule-based simulator: what a controller that cannot see the future would save."""
