"""Fuel curves fitted to the ship's own fuel meters."""
