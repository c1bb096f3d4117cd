"""What can be refused from the study and its loads alone, before any search."""

from collections.abc import Iterator, Sequence

from solver.errors import Problem
from solver.loads.profile import LoadProfile
from solver.plant.energy import energy_problems
from solver.plant.missed import margin_applies
from solver.plant.scenarios import optimised_step_s
from solver.sizing.baseline import MAX_LP_STEPS
from solver.study.model import Study


def refusals(study: Study, loads: Sequence[LoadProfile]) -> list[Problem]:
    return [*energy_problems(study, loads), *_margin_problems(study, loads)]


def _margin_problems(study: Study, loads: Sequence[LoadProfile]) -> Iterator[Problem]:
    """Only the LP keeps the margin for missed charges, so the study must suit it."""
    if not margin_applies(study, loads):
        return
    path = "sizing", "missed_charges"
    steps = sum(load.duration_h * 3600 / optimised_step_s(load) for load in loads)
    if (steps := round(steps) * len(study.fuel.prices)) > MAX_LP_STEPS:
        message = (
            f"The margin for missed charges can be kept for {MAX_LP_STEPS:,} steps, and the "
            f"profiles at all fuel prices have {steps:,}. Use a timetable, or crop the log."
        )
        yield Problem(message, path)
