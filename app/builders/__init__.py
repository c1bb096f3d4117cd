"""Screens that build inputs: a load profile from activities, and fuel prices from a history."""

from dash import Dash

from app.builders import activities, price_history


def register(app: Dash) -> None:
    activities.register(app)
    price_history.register(app)
