"""Proposes a study from a log: the plant, its modes, and starting values for what is unknown."""
