"""Keelwatt's Python API."""
