"""The button that checks an optimised design under real controllers."""

from dash import html

from app.dashboard.selection import Action
from app.tabs.controller import can_be_checked, check_button
from components.views.view import View


def _render(view: View) -> html.Button | None:
    # It is there from the start, so that the other buttons stay in place when the run ends.
    waiting = view.summary.ended == "interim"
    return check_button("header", "small", waiting) if can_be_checked(view) else None


ACTION = Action(5, _render)
