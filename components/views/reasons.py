"""Why each engine runs at each step of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

from components.views.memo import remembered
from components.views.schedules import is_optimised, schedule_for, schedules_of, ways
from components.views.view import View
from solver.arrays import Ints
from solver.results.plants import choice_of
from solver.results.result import Result
from solver.results.summary import Design
from solver.study.plants import TODAY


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
    from solver.plants.widen import OnePlant

    view = View(result, place)
    schedule = schedule_for(schedules_of(view, way), profile, price)
    if schedule is None:
        return None
    outcome = ways(view).get(way, view.design)
    plant = OnePlant(result.study, choice_of(outcome) if isinstance(outcome, Design) else TODAY)
    study = plant.study if schedule.packs else with_engines(plant.study)
    codes = reasons(study, plant.own_schedule(schedule), is_optimised(view, way))
    return Reasons(plant.rows(codes), REASONS)
