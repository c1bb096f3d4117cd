"""Why each engine runs at each step of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

from components.views.memo import remembered
from components.views.schedules import is_optimised, schedule_for, schedules_of
from components.views.view import View
from solver.arrays import Ints
from solver.results.result import Result


@dataclass(frozen=True)
class Reasons:
    """Why each engine runs at each step, as an index into `words`."""

    codes: Ints
    words: Sequence[str]


@remembered(4)
def running_reasons(
    result: Result, place: int, way: str, profile: str, price: int
) -> Reasons | None:
    """Cached, since every zoom needs them again."""
    from solver.evaluate.reasons import REASONS, reasons
    from solver.plant.shore import with_engines

    view = View(result, place)
    schedule = schedule_for(schedules_of(view, way), profile, price)
    optimised = is_optimised(view, way)
    study = result.study if schedule and schedule.packs else with_engines(result.study)
    return Reasons(reasons(study, schedule, optimised), REASONS) if schedule else None
