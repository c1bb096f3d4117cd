"""Checks an optimised design under real controllers, by a tuning run of its own."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from app.dashboard.actions import notify, show_run
from app.dashboard.selection import SELECTION, TABS, Selection, Tab, view_of
from app.jobs.runs import Run
from app.services import services
from components.results import controllers
from components.ui.cards import empty
from components.ui.icons import icon
from components.views.view import View
from solver.errors import InputError
from solver.results.result import Result

_KEY = "controller"
_BUTTON, _STATE, _POLL, _PROGRESS = (f"{_KEY}-{p}" for p in ("do", "state", "poll", "progress"))


def can_be_checked(view: View) -> bool:
    return view.summary.method == "size" and view.design.capacity_kwh > 0


def check_button(where: str, look: str, disabled: bool = False) -> html.Button:
    label = [icon("sliders", 15), "Check under a real controller"]
    return _button("check", where, label, look, disabled)


def _button(
    does: str, where: str, label: Any, look: str = "", disabled: bool = False
) -> html.Button:
    name = {"type": _BUTTON, "does": does, "where": where}
    return html.Button(label, id=name, className=f"kw-button {look}", disabled=disabled)


def _tuning_run(view: View) -> Run | None:
    runs = services().runs
    mine = (
        run
        for run in runs.of_study(runs.status(view.run_id).study_id)
        if (run.source_run_id, run.source_design) == (view.run_id, view.place)
    )
    return next(mine, None)


def _render(view: View) -> Any:
    if view.summary.method != "size":
        return controllers.tuned(view.summary)
    # The optimiser may still improve the design or the baseline, which the tuning needs.
    if view.summary.ended == "interim":
        return empty("The optimiser is still running", "Its design can be checked once it ends.")
    if not can_be_checked(view):
        return empty("This design has no battery", "There is nothing for a controller to do.")
    return html.Div(_state(view, _tuning_run(view)), id=_STATE)


def _state(view: View, run: Run | None) -> Any:
    if run and run.active:
        cancel = _button("cancel", "tab", "Cancel")
        progress = controllers.tuning(run.share, _progress_text(run), _PROGRESS, cancel)
        return [progress, dcc.Interval(id=_POLL, interval=500)]
    if run and (result := services().runs.result(run.id)):
        buttons = [_button("open", "tab", "Open the plots of these runs", "small")]
        if run.state != "finished":
            buttons.append(_button("check", "tab", "Tune again", "small"))
        return controllers.tuned(result.summary, html.Div(buttons, className="kw-results-pickers"))
    errors = " ".join(problem.message for problem in run.problems) if run else ""
    return controllers.invitation(view.design, check_button("tab", "primary"), errors)


def _progress_text(run: Run) -> str:
    if run.cancelling:
        return "Stopping"
    return f"Waiting, number {run.place} in the queue" if run.place else run.text or "Starting"


def _register(app: Dash) -> None:
    @app.callback(
        Input({"type": _BUTTON, "does": ALL, "where": ALL}, "n_clicks"),
        State(SELECTION, "data", allow_optional=True),
        prevent_initial_call=True,
    )
    def act(_: Any, selection: Selection) -> None:
        if not ctx.triggered_id or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        view, runs, does = view_of(selection), services().runs, ctx.triggered_id["does"]
        run = _tuning_run(view)
        if does == "open" and run:
            show_run(run.id)
        elif does == "cancel" and run:
            runs.cancel(run.id)
        elif does == "check":
            try:
                if run is None or run.state in ("cancelled", "failed"):
                    run = runs.tune(view.run_id, view.place)
            except InputError as error:
                notify(str(error), error=True)
                return
            set_props(TABS, {"value": _KEY})
            set_props(SELECTION, {"data": selection | {"tuning": run.id}})

    @app.callback(
        Output(_STATE, "children"),
        Output(_PROGRESS, "children"),
        Input(_POLL, "n_intervals"),
        State(SELECTION, "data"),
        prevent_initial_call=True,
    )
    def follow(ticks: int | None, selection: Selection) -> tuple[Any, Any]:
        if not ticks:
            raise PreventUpdate
        view = view_of(selection)
        run = _tuning_run(view)
        if run and run.active:
            return no_update, controllers.progress(run.share, _progress_text(run))
        return _state(view, run), no_update


def _shows(result: Result) -> bool:
    summary = result.summary
    if summary.method == "size":
        return any(design.capacity_kwh for design in summary.designs)
    return controllers.is_tuning(summary)


TAB = Tab(_KEY, "Controller", 60, _render, _shows, _register)
