"""What the simulator adds to a result of the optimiser: the ship as operated, and the check."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from solver.loads.profile import LoadProfile
from solver.plant.shore import with_engines
from solver.progress import SILENT, Progress
from solver.results.result import AS_OPERATED, Result
from solver.results.summary import Outcome
from solver.results.table import schedule_ref
from solver.schedule import Schedule
from solver.study.model import Study

if TYPE_CHECKING:
    from solver.check.run import Checker


class Amendments:
    """The simulator takes a moment to load, so it is imported only when there is work for it."""

    def __init__(self, study: Study, loads: Sequence[LoadProfile], check: bool) -> None:
        self._study, self._loads, self._check = study, loads, check

    def __call__(self, result: Result, progress: Progress | None = None) -> Result:
        """Without `progress`, no controller is tuned: only earlier checks are used."""
        if any(load.logged_kw for load in self._loads) and not result.summary.as_operated:
            outcome, schedules, note = self._as_operated
            added = {"as_operated": outcome, "notes": [*result.summary.notes, note]}
            result = replace(
                result,
                summary=result.summary.model_copy(update=added),
                schedules={**result.schedules, AS_OPERATED: schedules},
            )
        if self._check:
            result = self._checker.check(result, progress or SILENT, tuning=progress is not None)
        return result

    @cached_property
    def _checker(self) -> "Checker":
        from solver.check.run import Checker

        return Checker(self._study, self._loads)

    @cached_property
    def _as_operated(self) -> tuple[Outcome, Sequence[Schedule], str]:
        from solver.simulate.levels import run_as_operated
        from solver.simulate.runner import Simulator

        outcome, schedules, note = run_as_operated(
            Simulator(with_engines(self._study), self._loads)
        )
        refs = [schedule_ref(self._study, AS_OPERATED, schedule) for schedule in schedules]
        return outcome.model_copy(update={"schedules": refs}), schedules, note
