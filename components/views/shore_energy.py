"""Finds, before a run, a day for which the shore connections cannot supply enough energy."""

from collections.abc import Iterator

from solver.errors import InputError, Problem
from solver.loads.read import read_profiles
from solver.plant.energy import energy_problems
from solver.study.model import Study


def shortfalls(study: Study) -> Iterator[Problem]:
    """The first, where no battery could help. Logs are not read, since this follows every edit."""
    if not study.runs_on_battery or study.recharges_between_jobs:
        return
    for profile in study.profiles:
        if not profile.typed_activities:
            continue
        try:
            (load,) = read_profiles(study.model_copy(update={"profiles": (profile,)}))
        except InputError:
            # The load's own plot says what is wrong.
            continue
        if problem := next(energy_problems(study, [load]), None):
            yield problem
            return
