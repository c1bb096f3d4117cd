"""The designs of a sweep. New criteria are applied without a new simulation."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, html, set_props
from dash.exceptions import PreventUpdate
from pydantic import ValidationError

from app.dashboard.actions import edit
from app.dashboard.selection import PICKER, SELECTION, Selection, Tab, view_of
from components.results import sweep
from components.ui.cards import notice
from components.ui.icons import icon
from components.views.names import design_options
from solver.results.result import Result
from solver.study.messages import explain
from solver.study.simulation import Criteria

_KEEP = "designs-keep"
_EACH = {"type": sweep.CRITERION, "name": ALL}
# The value of an empty field.
_NO_LIMIT = {"max_unserved": 1.0, "min_life_years": 0.0}


def own_criteria_notice(selection: Selection) -> html.Div | None:
    if not selection.get("criteria"):
        return None
    text = "These criteria apply on this page only, until they are saved in the study."
    keep = html.Button("Save and run again", id=_KEEP, className="kw-button small")
    return notice([icon("sliders"), html.Span(text), keep])


def _typed() -> dict[str, Any]:
    """The criteria as typed in the form."""
    fields: dict[str, Any] = {}
    for entry in (*ctx.inputs_list[0], *ctx.inputs_list[1]):
        name, value = entry["id"]["name"], entry.get("value")
        is_switch = Criteria.model_fields[name].annotation is bool
        if is_switch != (entry["property"] == "checked"):
            continue
        if value in ("", None):
            value = _NO_LIMIT.get(name)
        elif sweep.shown_as_percent(name):
            # A number that is still being typed, such as "0.", comes as text.
            value = round(float(f"0{value}" if isinstance(value, str) else value) / 100, 12)
        fields[name] = value
    return fields


def _register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("results", "clicked"),
        Input(sweep.PLOT, "clickData"),
        Input(sweep.GRID, "selectedRows"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("results", "marked"),
        Output(sweep.PLOT, "figure", allow_duplicate=True),
        Input(SELECTION, "data"),
        State(sweep.PLOT, "figure"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(sweep.CHOSEN, "children"), Input(SELECTION, "data"), prevent_initial_call=True
    )
    def show_chosen(selection: Selection) -> html.Section:
        return sweep.chosen_card(view_of(selection))

    @app.callback(
        Output(sweep.PLOT, "figure"),
        Output(sweep.GRID, "rowData"),
        Output(sweep.COUNT, "children"),
        Input(sweep.ONLY, "value"),
        Input(sweep.ACROSS, "value"),
        Input(sweep.JUDGED, "data"),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def filter_designs(only: str, across: str, _: Any, selection: Selection) -> tuple[Any, ...]:
        return sweep.narrowed(view_of(selection), only, across)

    @app.callback(
        Output(_EACH, "error"),
        Input(_EACH, "value"),
        Input(_EACH, "checked"),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def apply_criteria(_values: Any, _checks: Any, selection: Selection) -> list[str | None]:
        from solver.simulate.criteria import criteria_of

        names = [entry["id"]["name"] for entry in ctx.outputs_list]
        try:
            criteria = Criteria.model_validate(_typed())
        except ValidationError as error:
            messages = {problem.path[0]: problem.message for problem in explain(error, Criteria)}
            return [messages.get(name) for name in names]
        own = criteria_of(view_of(selection | {"criteria": None}).study)
        changed = None if criteria == own else criteria.model_dump()
        if changed != selection.get("criteria"):
            view = view_of(selection | {"criteria": changed, "place": None})
            judged = selection | {"criteria": changed, "place": view.place, "picked": False}
            set_props(SELECTION, {"data": judged})
            set_props(PICKER, {"data": design_options(view.summary), "value": str(view.place)})
        return [None] * len(names)

    @app.callback(Input(_KEEP, "n_clicks"), State(SELECTION, "data"), prevent_initial_call=True)
    def keep(clicks: int | None, selection: Selection) -> None:
        if not clicks or not selection.get("criteria"):
            raise PreventUpdate
        fields = selection["criteria"].items()
        edit(*((("simulation", name), value) for name, value in fields), run="simulate")


def _is_sweep(result: Result) -> bool:
    return result.summary.method == "simulate" and len(result.summary.designs) > 1


TAB = Tab(sweep.KEY, "Designs", 45, sweep.sweep_tab, _is_sweep, _register, redrawn=False)
