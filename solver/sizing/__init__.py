"""The search for the best battery, its lower bound, and what the result says about it."""
