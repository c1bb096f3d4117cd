"""Size one plant, and keep what its place in the ranking needs."""

from collections.abc import Sequence

from solver.errors import InputError, Problem
from solver.loads.profile import LoadProfile
from solver.plants.widen import OnePlant
from solver.progress import Cancelled, Progress
from solver.results.record import Record
from solver.results.result import Result
from solver.results.summary import Design, Outcome
from solver.sizing.once import diesel_only, size_once
from solver.sizing.watch import Watch
from solver.study.plants import why_impossible

# Costs that agree to this many digits are equal.
_DIGITS = 9


class Trial(Record):
    """It holds no arrays, so a worker can return it. Its outcomes are of the whole study."""

    # In `distinct_plants`.
    place: int
    best: Design | None = None
    without_battery: Outcome | None = None
    # Why it fails, or why it needs a battery.
    problem: Problem | None = None
    # A lower bound for every battery, without the equipment.
    running_bound: float | None = None
    # The time limit or the user stopped its search.
    stopped: bool = False

    @property
    def cost(self) -> float:
        return rounded(self.best.lifetime_cost) if self.best else float("inf")


def rounded(cost: float) -> float:
    return float(f"{cost:.{_DIGITS}g}")


def size_plant(
    plant: OnePlant, place: int, loads: Sequence[LoadProfile], watch: Watch, proof: bool
) -> tuple[Trial, Result | None]:
    """The result is of the plant's own study. Raises `Cancelled` if it has found nothing."""
    if problem := why_impossible(plant.study):
        return Trial(place=place, problem=problem), None
    try:
        result = size_once(plant.study, plant.loads(loads), proof=proof, watch=watch, compare=False)
    except InputError as error:
        # Without this check, a search that ran out of time would be reported as a failing plant.
        if watch.reason_to_stop() and not error.problems[0].path:
            raise Cancelled from error
        return Trial(place=place, problem=error.problems[0]), None
    summary = result.summary
    bounds = [design.lifetime_cost_bound for design in summary.designs]
    # The bound must cover every battery, also one for which no design was found.
    covered = len(bounds) >= len(plant.study.batteries) and not plant.study.sizing.mix_batteries
    needed = (note for note in summary.notes if " without a battery: " in note)
    trial = Trial(
        place=place,
        best=plant.design(summary.designs[summary.best], None),
        without_battery=summary.baseline and plant.outcome(summary.baseline),
        problem=None if summary.baseline else next(map(Problem, needed), None),
        running_bound=min(b or 0.0 for b in bounds) or None if covered else None,
        stopped=summary.ended != "finished",
    )
    return trial, result


def run_without_battery(
    plant: OnePlant, place: int, loads: Sequence[LoadProfile], progress: Progress
) -> Trial:
    if problem := why_impossible(plant.study):
        return Trial(place=place, problem=problem)
    try:
        outcome = diesel_only(plant.study, plant.loads(loads), progress)
    except InputError as error:
        return Trial(place=place, problem=error.problems[0])
    return Trial(place=place, without_battery=plant.outcome(outcome))
