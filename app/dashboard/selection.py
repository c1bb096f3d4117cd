"""The selected run and design, and the definitions of a result tab and a header button."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Dash
from dash.exceptions import PreventUpdate

from app.services import services
from app.store.errors import NotFound
from components.views.memo import remembered
from components.views.view import View
from solver.results.result import Result
from solver.study.simulation import Criteria

# A store of the "run", its result's "version", the design's index ("place"), whether the user
# "picked" that design, and any "criteria" that replace those of the study.
SELECTION = "results-shown"
# A store of `View.choices`.
CHOICES = "results-choices"
PICKER = "results-design"
# Its `value` is the open tab's key.
TABS = "results-tabs"

Selection = dict[str, Any]


@dataclass(frozen=True)
class Tab:
    key: str
    label: str
    # Tabs are sorted by this number.
    order: int
    render: Callable[[View], Any]
    shows: Callable[[Result], bool] = lambda result: True
    register: Callable[[Dash], None] = lambda app: None
    # False where its own callbacks follow `SELECTION`, so that it is not drawn again.
    redrawn: bool = True


@dataclass(frozen=True)
class Action:
    order: int
    # May return None, for no button.
    render: Callable[[View], Any]
    register: Callable[[Dash], None] = lambda app: None


def view_of(selection: Selection | None, choices: dict[str, Any] | None = None) -> View:
    """For a callback that takes `SELECTION`. If the result is gone, the page does not change."""
    if not selection:
        raise PreventUpdate
    try:
        run, result = (
            services().runs.status(selection["run"]),
            services().runs.result(selection["run"]),
        )
    except NotFound:
        raise PreventUpdate from None
    if result is None:
        raise PreventUpdate
    if selection.get("criteria"):
        result = _with_criteria(result, Criteria.model_validate(selection["criteria"]))
    place = selection.get("place")
    if not isinstance(place, int) or not 0 <= place < len(result.summary.designs):
        place = result.summary.best
    return View(result, place, selection["run"], choices or {}, failed=run.state == "failed")


@remembered(2)
def _with_criteria(result: Result, criteria: Criteria) -> Result:
    from solver.plants.simulate import apply_criteria

    return apply_criteria(result, criteria)
