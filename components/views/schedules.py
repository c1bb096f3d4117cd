"""The ways of operating the ship that a result compares, and their schedules."""

from collections.abc import Sequence

import numpy as np

from components.views.ceiling import ceiling_only
from components.views.memo import remembered
from components.views.view import View
from solver.results.plants import changes_plant, plant_label
from solver.results.result import (
    AS_OPERATED,
    BASELINE,
    Result,
    controller_key,
    design_key,
    level_key,
)
from solver.results.summary import Design, Outcome
from solver.results.table import Table, schedule_table
from solver.schedule import Schedule
from solver.study.model import Study

WITH_BATTERY, CEILING = "design", "ceiling"
_DAY_S = 86_400.0
# A log up to this long is shown whole.
_WHOLE_H = 30


def ways(view: View) -> dict[str, Outcome]:
    """By key: the ways without a battery, then the design if it has one, then its ceiling."""
    summary = view.summary
    found: dict[str, Outcome] = {level_key(i): level for i, level in enumerate(summary.levels)}
    if not found:
        without = {AS_OPERATED: summary.as_operated, BASELINE: summary.baseline}
        found = {key: outcome for key, outcome in without.items() if outcome}
    if view.basis == "controller":
        found[WITH_BATTERY] = _named(view.design, "Under the controller")
        found[CEILING] = _named(view.optimum, "Ceiling")
    elif view.design.capacity_kwh or changes_plant(view.design) or not found:
        label = "With battery" if view.design.capacity_kwh else plant_label(view.design)
        label = "Ceiling" if ceiling_only(view.basis) else label
        found[WITH_BATTERY] = _named(view.design, label)
    return found


def shown_first(found: dict[str, Outcome]) -> dict[str, Outcome]:
    """For a list to choose from: the design, then the others from the best to the worst."""
    first = {key: way for key, way in found.items() if key == WITH_BATTERY}
    return first | dict(reversed(found.items()))


def _named(design: Design, label: str) -> Design:
    return design.model_copy(update={"label": label})


def other_strategies(view: View) -> dict[str, Design]:
    """By key: the runs of the design's check, except that of the headline."""
    check, headline = view.optimum.check, view.optimum.headline
    runs = check.runs if check else []
    return {f"strategy-{run.strategy}": run for run in runs if run is not headline}


def strategy_way(view: View, run: Design) -> str:
    return next(
        (key for key, other in other_strategies(view).items() if other is run), WITH_BATTERY
    )


def is_optimised(view: View, way: str) -> bool:
    """Whether the optimiser made this schedule, and not a controller or the crew."""
    own = way == WITH_BATTERY and view.basis != "controller"
    return view.summary.method == "size" and (own or way in (BASELINE, CEILING))


def baseline_key(view: View) -> str | None:
    """The key of the way of operating that savings are measured against."""
    baseline = view.summary.baseline
    keys = (key for key, way in ways(view).items() if baseline and way.label == baseline.label)
    return next(keys, None)


def schedules_of(view: View, way: str = WITH_BATTERY) -> Sequence[Schedule]:
    """A sweep or a check keeps only totals of most runs, so those are simulated again."""
    own = controller_key if view.basis == "controller" else design_key
    key = {WITH_BATTERY: own(view.place), CEILING: design_key(view.place)}.get(way, way)
    if key in view.result.schedules:
        return view.result.schedules[key]
    if way in other_strategies(view) or (way == WITH_BATTERY and view.design.simulation):
        return _simulated(view.result, view.place, way)
    return ()


@remembered(2)
def _simulated(result: Result, place: int, way: str) -> Sequence[Schedule]:
    from solver.plants.simulate import simulate_again

    view = View(result, place)
    return simulate_again(result, other_strategies(view).get(way, view.design))


def schedule_for(schedules: Sequence[Schedule], profile: str, price: int) -> Schedule | None:
    fitting = (s for s in schedules if s.load.name == profile and s.price in (None, price))
    return next(fitting, None)


def runs_per_year(study: Study, schedule: Schedule) -> float:
    """The expected number of times that this schedule is run in a year."""
    likelihood = 1.0 if schedule.price is None else study.fuel.probabilities[schedule.price]
    load = schedule.load
    return likelihood * study.profile(load.name).repeats_per_year(load.duration_h)


def table_of(view: View, schedule: Schedule) -> Table:
    """The columns of the schedule's CSV file."""
    return schedule_table(view.study, schedule)


def shown_schedules(view: View) -> list[Schedule]:
    """One for each profile, at the most probable fuel price, by falling battery throughput."""
    study, schedules = view.study, schedules_of(view)
    found = [schedule_for(schedules, p.name, study.fuel.likeliest) for p in study.profiles]

    def work(schedule: Schedule) -> float:
        energy = float(np.abs(schedule.battery_kw).sum()) * schedule.load.step_h
        return energy * runs_per_year(study, schedule)

    return sorted(filter(None, found), key=work, reverse=True)


def busiest_day(schedule: Schedule) -> slice | None:
    """The steps of the day with the highest battery throughput. None for a short log."""
    load = schedule.load
    if load.duration_h <= _WHOLE_H or load.step_s > _DAY_S / 12:
        return None
    work = np.abs(schedule.battery_kw).sum(axis=0) if schedule.battery_kw.any() else load.load_kw
    days = ((load.time_s - load.time_s[0]) // _DAY_S).astype(int)
    day = int(np.bincount(days, work).argmax())
    return slice(*np.searchsorted(days, [day, day + 1]))
