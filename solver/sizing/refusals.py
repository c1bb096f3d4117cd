"""What can be refused from the study and its loads alone, before any search."""

from collections.abc import Iterator, Sequence

from solver.errors import Problem
from solver.loads.profile import LoadProfile
from solver.plant.energy import energy_problems
from solver.plant.missed import margin_applies
from solver.plant.scenarios import Scenarios
from solver.sizing.no_engines import MAX_SNAPSHOTS, snapshots
from solver.study.model import Study


def refusals(study: Study, loads: Sequence[LoadProfile]) -> list[Problem]:
    return [*energy_problems(study, loads), *_margin_problems(study, loads)]


def _margin_problems(study: Study, loads: Sequence[LoadProfile]) -> Iterator[Problem]:
    """Only the LP keeps the margin for missed charges, so the study must suit it."""
    if not margin_applies(study, loads):
        return
    if (changes := snapshots(Scenarios(study, loads))) > MAX_SNAPSHOTS:
        message = (
            f"The margin for missed charges can follow {MAX_SNAPSHOTS:,} changes of the load, and "
            f"the profiles at all fuel prices have {changes:,}. Use a timetable, or crop the log."
        )
        yield Problem(message, ("sizing", "missed_charges"))
