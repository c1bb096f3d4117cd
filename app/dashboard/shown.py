"""What a tab or a header button is made of, and how its callbacks find what is shown."""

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

# A store of the "run", its result's "version", the design's "place", whether the reader "picked"
# that, and any "criteria" that stand in for the study's.
SHOWN = "results-shown"
# A store of `View.choices`.
CHOICES = "results-choices"
PICKER = "results-design"
# Its `value` is the open tab's key.
TABS = "results-tabs"

Shown = dict[str, Any]


@dataclass(frozen=True)
class Tab:
    key: str
    label: str
    # Tabs stand in rising order.
    order: int
    render: Callable[[View], Any]
    shows: Callable[[Result], bool] = lambda result: True
    register: Callable[[Dash], None] = lambda app: None
    # False where its own callbacks follow `SHOWN`, so that it is not drawn afresh.
    redrawn: bool = True


@dataclass(frozen=True)
class Action:
    order: int
    # May give None, for no button.
    render: Callable[[View], Any]
    register: Callable[[Dash], None] = lambda app: None


def view_of(shown: Shown | None, choices: dict[str, Any] | None = None) -> View:
    """For a callback that takes `SHOWN`. Where the result has gone, the page stays as it is."""
    if not shown:
        raise PreventUpdate
    try:
        run, result = services().runs.status(shown["run"]), services().runs.result(shown["run"])
    except NotFound:
        raise PreventUpdate from None
    if result is None:
        raise PreventUpdate
    if shown.get("criteria"):
        result = _judged(result, Criteria.model_validate(shown["criteria"]))
    place = shown.get("place")
    if not isinstance(place, int) or not 0 <= place < len(result.summary.designs):
        place = result.summary.best
    return View(result, place, shown["run"], choices or {}, failed=run.state == "failed")


@remembered(2)
def _judged(result: Result, criteria: Criteria) -> Result:
    from solver.simulate.criteria import apply_criteria

    return apply_criteria(result, criteria)
