"""What makes a part of the study for a user who lacks it: a load log, or fuel prices."""

from dash import Dash

from app.builders import activities, price_history


def register(app: Dash) -> None:
    activities.register(app)
    price_history.register(app)
