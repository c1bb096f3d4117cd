"""Screens that make a part of the study: a load from activities, prices from a history."""
