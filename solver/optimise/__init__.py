"""Sizing by optimisation: a label search for schedules, a scan over sizes, and a MILP to prove."""
