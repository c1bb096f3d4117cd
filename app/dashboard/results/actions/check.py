"""The one click from an optimised design to its check under real controllers."""

from dash import html

from app.dashboard.results.parts import Action
from app.dashboard.results.tabs.controller import can_be_checked, check_button
from components.results.view import View


def _render(view: View) -> html.Button | None:
    # It is there from the start, so that the other buttons stay in place when the run ends.
    waiting = view.summary.ended == "interim"
    return check_button("header", "small", waiting) if can_be_checked(view) else None


ACTION = Action(5, _render)
