"""The panel that shows one run."""

from dash import Dash, html

from app.dashboard.results.parts import all_actions, all_tabs


def results_panel(run_id: str) -> html.Div:
    return html.Div(id="results-panel", className="kw-results")


def register(app: Dash) -> None:
    for part in (*all_tabs(), *all_actions()):
        part.register(app)
