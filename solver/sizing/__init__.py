"""The search for the best battery, its proof, and what the result says about it."""
