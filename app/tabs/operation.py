"""Power split over time. Each zoom asks the server for the detail of what is then in view."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from app.dashboard.selection import SELECTION, Selection, Tab, view_of
from components.results import operation
from components.ui.cards import plot_style


def _register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("results", "operation"),
        Output(operation.CHOICE, "data"),
        Input({"type": operation.PICK, "name": ALL}, "value"),
        Input(operation.PLOT, "relayoutData"),
        State(operation.CHOICE, "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(operation.PLOT, "figure"),
        Output(operation.PLOT, "style"),
        Output(operation.NOTE, "children"),
        Input(operation.CHOICE, "data"),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def redraw(choice: dict[str, Any], selection: Selection) -> tuple[Any, ...]:
        drawn = operation.drawn(view_of(selection, {operation.KEY: choice}))
        if drawn is None:
            raise PreventUpdate
        figure, note = drawn
        return figure, plot_style(figure), note


TAB = Tab(operation.KEY, "Operation", 10, operation.operation_tab, register=_register)
