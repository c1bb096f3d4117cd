"""The designs of a sweep. Changing the criteria judges them again, with no new simulation."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, html, set_props
from dash.exceptions import PreventUpdate
from pydantic import ValidationError

from app.dashboard.actions import edit
from app.dashboard.shown import PICKER, SHOWN, Shown, Tab, view_of
from components.results import sweep
from components.ui.cards import notice
from components.ui.icons import icon
from components.views.names import design_options
from solver.results.result import Result
from solver.study.messages import explain
from solver.study.simulation import Criteria

_KEEP = "designs-keep"
_EACH = {"type": sweep.CRITERION, "name": ALL}
# What an emptied field stands for.
_NO_LIMIT = {"max_unserved": 1.0, "min_life_years": 0.0}


def own_criteria_notice(shown: Shown) -> html.Div | None:
    if not shown.get("criteria"):
        return None
    text = "These criteria hold on this page only, until they are saved in the study."
    keep = html.Button("Save and run again", id=_KEEP, className="kw-button small")
    return notice([icon("sliders"), html.Span(text), keep])


def _typed() -> dict[str, Any]:
    """The criteria as they stand in the form."""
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
        Input(SHOWN, "data"),
        State(sweep.PLOT, "figure"),
        prevent_initial_call=True,
    )

    @app.callback(Output(sweep.CHOSEN, "children"), Input(SHOWN, "data"), prevent_initial_call=True)
    def show_chosen(shown: Shown) -> html.Section:
        return sweep.chosen_card(view_of(shown))

    @app.callback(
        Output(sweep.PLOT, "figure"),
        Output(sweep.GRID, "rowData"),
        Output(sweep.COUNT, "children"),
        Input(sweep.ONLY, "value"),
        Input(sweep.ACROSS, "value"),
        Input(sweep.JUDGED, "data"),
        State(SHOWN, "data"),
        prevent_initial_call=True,
    )
    def narrow(only: str, across: str, _: Any, shown: Shown) -> tuple[Any, ...]:
        return sweep.narrowed(view_of(shown), only, across)

    @app.callback(
        Output(_EACH, "error"),
        Input(_EACH, "value"),
        Input(_EACH, "checked"),
        State(SHOWN, "data"),
        prevent_initial_call=True,
    )
    def judge(_values: Any, _checks: Any, shown: Shown) -> list[str | None]:
        from solver.simulate.criteria import criteria_of

        names = [entry["id"]["name"] for entry in ctx.outputs_list]
        try:
            criteria = Criteria.model_validate(_typed())
        except ValidationError as error:
            messages = {problem.path[0]: problem.message for problem in explain(error, Criteria)}
            return [messages.get(name) for name in names]
        own = criteria_of(view_of(shown | {"criteria": None}).study)
        changed = None if criteria == own else criteria.model_dump()
        if changed != shown.get("criteria"):
            view = view_of(shown | {"criteria": changed, "place": None})
            judged = shown | {"criteria": changed, "place": view.place, "picked": False}
            set_props(SHOWN, {"data": judged})
            set_props(PICKER, {"data": design_options(view.summary), "value": str(view.place)})
        return [None] * len(names)

    @app.callback(Input(_KEEP, "n_clicks"), State(SHOWN, "data"), prevent_initial_call=True)
    def keep(clicks: int | None, shown: Shown) -> None:
        if not clicks or not shown.get("criteria"):
            raise PreventUpdate
        fields = shown["criteria"].items()
        edit(*((("simulation", name), value) for name, value in fields), run="simulate")


def _is_sweep(result: Result) -> bool:
    return result.summary.method == "simulate" and len(result.summary.designs) > 1


TAB = Tab(sweep.KEY, "Designs", 45, sweep.sweep_tab, _is_sweep, _register, redrawn=False)
