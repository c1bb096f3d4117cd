"""How batteries wear: cycle counting, cycle life and calendar fade."""
