"""Choosing among the plants that a study's optional equipment allows."""
