"""Turns audited schedules into fuel, hours, ageing and money, for every method alike."""
