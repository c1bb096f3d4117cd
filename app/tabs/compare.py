"""The Compare tab: this run's designs beside the runs that are pinned."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from app.dashboard.actions import notify
from app.dashboard.selection import SELECTION, Selection, Tab, view_of
from app.jobs.runs import Run
from app.services import services
from components.pages.runs import verdict_of
from components.results import compare
from components.ui.cards import card, cards
from components.views.view import View
from solver.errors import InputError
from solver.results.result import Result

BODY, PIN = "compare-body", "compare-pin"
_MAX_PINNED = 4
_KINDS = {"size": "sized", "simulate": "simulated", "tune": "controllers checked"}


def render(view: View) -> html.Div:
    runs = _runs(view)
    pins = html.Div([_pin(run, view) for run in runs], className="kw-pins")
    note = (
        "Pin a run to keep it beside every other run of this study."
        if len(runs) > 1
        else "Pin this run, then change an input or the method and run again, to see both here."
    )
    return html.Div(
        [card("Runs", pins, note=note), html.Div(_body(view, runs), id=BODY)],
        className="kw-compare",
    )


def _runs(view: View) -> list[Run]:
    runs = services().runs
    return [run for run in runs.of_study(runs.status(view.run_id).study_id) if run.has_result]


def _pin(run: Run, view: View) -> dmc.Checkbox:
    suffix = " (shown)" if run.id == view.run_id else ""
    return dmc.Checkbox(
        id={"type": PIN, "run": run.id},
        checked=run.pinned,
        label=f"Run {run.number}, {_KINDS[run.kind]}{suffix}",
        description=verdict_of(run),
    )


def _body(view: View, runs: list[Run]) -> html.Div:
    pinned = [run for run in runs if run.pinned and run.id != view.run_id]
    others: list[tuple[str, Result]] = [
        (f"Run {run.number}", result)
        for run in pinned[:_MAX_PINNED]
        if (result := services().runs.result(run.id))
    ]
    this = next((f"Run {run.number}" for run in runs if run.id == view.run_id), "This run")
    own = compare.own_columns(view, this if others else "", compare.MOST_COLUMNS - len(others))
    columns, count = compare.with_runs(own, others), len(view.summary.designs)
    rest = ", then the best of each battery and strategy" * (len(own) > 1)
    notes = [
        f"Of this run’s {count:,} designs: the one shown{rest}." * (len(own) < count),
        "Of each pinned run, its best design." * bool(others),
        f"Only the newest {_MAX_PINNED} pinned runs fit." * (len(pinned) > _MAX_PINNED),
    ]
    return cards(
        compare.flows_card(columns),
        compare.figures_card(columns, " ".join(filter(None, notes))),
        compare.differences_card([(this, view.result), *others]) if others else None,
    )


def register(app: Dash) -> None:
    @app.callback(
        Output(BODY, "children"),
        Input({"type": PIN, "run": ALL}, "checked"),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def pin(_: list[bool], selection: Selection) -> Any:
        view = view_of(selection)
        was = {run.id: run.pinned for run in _runs(view)}
        changes = {
            ctx.triggered_prop_ids[change["prop_id"]]["run"]: bool(change["value"])
            for change in ctx.triggered
            if change["prop_id"] in ctx.triggered_prop_ids
        }
        changes = {run: pinned for run, pinned in changes.items() if was.get(run, pinned) != pinned}
        if not changes:
            raise PreventUpdate
        try:
            for run_id, pinned in changes.items():
                services().runs.pin(run_id, pinned)
        except InputError as error:
            notify(str(error), error=True)
        return _body(view, _runs(view))


TAB = Tab("compare", "Compare", order=70, render=render, register=register)
