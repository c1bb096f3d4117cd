"""Checks every schedule against the study, whatever method made it."""
