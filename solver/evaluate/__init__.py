"""Turns audited schedules into fuel, hours, ageing and money, in the same way for all methods."""
