"""The Controller tab, with its ways to a strategy's plots and to the simulator."""

from typing import Any

from dash import ALL, Dash, Input, State, html, set_props
from dash.exceptions import PreventUpdate

from app.dashboard.actions import clicked, notify, open_in_simulator, show_run
from app.dashboard.selection import CHOICES, SELECTION, TABS, Selection, Tab, view_of
from app.jobs.runs import Run
from app.services import services
from components.results import controllers, operation
from components.ui.cards import empty
from components.ui.icons import icon
from components.views.names import strategy_title
from components.views.schedules import strategy_way
from components.views.settings_sheet import has_sheet
from components.views.view import View
from solver.errors import InputError
from solver.results.result import Result
from solver.results.summary import Design

_KEY = "controller"
_BUTTON = f"{_KEY}-do"


def can_be_checked(view: View) -> bool:
    """A stored or stopped run may lack the check. A finished check covers the best designs only."""
    checked = any(design.check for design in view.summary.designs)
    return view.basis == "unchecked" and not (checked and view.summary.ended != "cancelled")


def check_button(where: str, look: str) -> html.Button:
    return _button("check", where, [icon("sliders", 15), "Check under a real controller"], look)


def _button(does: str, where: str, label: Any, look: str, **more: Any) -> html.Button:
    name = {"type": _BUTTON, "does": does, "where": where}
    return html.Button(label, id=name, className=f"kw-button {look}", **more)


def _row_buttons(run: Design) -> list[html.Button]:
    return [
        _button(does, run.strategy or "", label, "small", title=f"{label}: {strategy_title(run)}")
        for does, label in (("plots", "Plots"), ("simulate", "Open in the simulator"))
    ]


def _render(view: View) -> Any:
    design = view.optimum
    if not design.capacity_kwh:
        return empty("This design has no battery", "There is nothing for a controller to do.")
    if view.basis == "checking":
        text = "Every control strategy is tuned for the design. The results appear here."
        return empty("The controllers are being checked", text)
    if can_be_checked(view):
        return controllers.invitation(design, check_button("tab", "primary"))
    if view.basis == "unchecked":
        text = "Only the best batteries are checked. To check this one, run it without the others."
        return empty("This battery was not checked", text)
    if not (has_sheet(design) or controllers.is_tuning(view.summary)):
        text = "Only a design under power management settings has one. Choose such a design above."
        return empty("This design has no settings sheet", text)
    return controllers.controller_tab(view, _row_buttons if design.check else None)


def _check(view: View) -> Run:
    """The run that holds this one's check, which is started if there is none."""
    runs = services().runs
    for run in runs.of_study(runs.status(view.run_id).study_id):
        whole = run.source_run_id == view.run_id and run.source_design is None
        if whole and run.state not in ("cancelled", "failed"):
            return run
    return runs.tune(view.run_id)


def _simulate(view: View, run: Design) -> None:
    from solver.simulate.carry_over import simulation_fields

    shown = services().runs.status(view.run_id)
    said = f"The simulator now has {run.label}."
    if services().store.get(shown.study_id).draft.get("simulation"):
        said += " This replaces its earlier settings."
    if shown.out_of_date:
        said += f" Other inputs have changed since run {shown.number}, so the saving may differ."
    open_in_simulator(simulation_fields(view.study, run), said)


def _register(app: Dash) -> None:
    @app.callback(
        Input({"type": _BUTTON, "does": ALL, "where": ALL}, "n_clicks"),
        State(SELECTION, "data", allow_optional=True),
        State(CHOICES, "data", allow_optional=True),
        prevent_initial_call=True,
    )
    def act(_: Any, selection: Selection, choices: dict[str, Any] | None) -> None:
        if not (button := clicked()):
            raise PreventUpdate
        view, choices = view_of(selection), choices or {}
        runs = view.optimum.check.runs if view.optimum.check else []
        run = next((run for run in runs if run.strategy == button["where"]), None)
        try:
            if button["does"] == "check":
                show_run(_check(view).id)
            elif run and button["does"] == "simulate":
                _simulate(view, run)
            elif run:
                choice = choices.get(operation.KEY, {}) | {"way": strategy_way(view, run)}
                set_props(CHOICES, {"data": choices | {operation.KEY: choice}})
                set_props(TABS, {"value": operation.KEY})
        except InputError as error:
            notify(str(error), error=True)


def _shows(result: Result) -> bool:
    summary = result.summary
    if summary.method == "size":
        return not summary.battery_only and any(d.capacity_kwh for d in summary.designs)
    return controllers.is_tuning(summary) or any(map(has_sheet, summary.designs))


TAB = Tab(_KEY, "Controller", 60, _render, _shows, _register)
