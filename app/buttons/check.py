"""The button that checks a stored or stopped run under real controllers."""

from dash import html

from app.dashboard.selection import Action
from app.tabs.controller import can_be_checked, check_button
from components.views.view import View


def _render(view: View) -> html.Button | None:
    return check_button("header", "small") if can_be_checked(view) else None


ACTION = Action(5, _render)
