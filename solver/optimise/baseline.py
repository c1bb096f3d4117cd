"""The same plant under the same rules with no battery, scheduled as well as the hybrid is."""

import logging
from collections.abc import Sequence
from contextlib import suppress

from solver.errors import AuditError
from solver.evaluate.assess import assess_outcome
from solver.optimise.efforts import PLAIN, QUICK
from solver.optimise.milp.jobs import Job
from solver.optimise.pace import Pace
from solver.optimise.search.course import Course, Lap
from solver.optimise.search.loop import Effort, Looper, Stopped, Toll
from solver.optimise.shortfall import Shortfall, shortfall
from solver.optimise.year import Year
from solver.results.summary import Outcome
from solver.schedule import Schedule

log = logging.getLogger("solver.optimise")

# Up to this many steps in all, HiGHS can soon prove or better the search's schedule.
SHORT_STEPS = 500
_SHARE_OF_TIME = 0.2


class Baseline:
    def __init__(self, year: Year, pace: Pace) -> None:
        self._year, self._pace = year, pace
        self.found: tuple[Outcome, Sequence[Schedule]] | None = None
        # Why there is none.
        self.shortfall: Shortfall | None = None

    @property
    def outcome(self) -> Outcome | None:
        return self.found[0] if self.found else None

    @property
    def cost(self) -> float | None:
        return self.found[0].lifetime_cost if self.found else None

    def search(self) -> None:
        laps = self._laps(QUICK, needed=True)
        with suppress(Stopped):
            laps = [
                min(filter(None, both), key=lambda lap: lap.cost, default=None)
                for both in zip(laps, self._laps(PLAIN, needed=False), strict=True)
            ]
        if all(laps):
            self._offer(self._year.schedules((), list(filter(None, laps))))
            return
        stuck = self._year.courses[laps.index(None)]
        self.shortfall = shortfall(stuck, (), self._pace.cancel)
        if not self.shortfall.certain:
            with suppress(Stopped):
                self._solve(("branch",))

    def _laps(self, effort: Effort, needed: bool) -> list[Lap | None]:
        stop = self._pace.cancel if needed else self._pace.stop

        def lap(course: Course) -> Lap | None:
            return Looper(course, (), stop).lap(Toll(), effort)

        return self._pace.compute(lap, self._year.courses)

    def improve(self) -> None:
        """Give it the same help from HiGHS that a design with a battery gets."""
        year = self._year
        ramped = any(course.plant.ramped for course in year.courses)
        if self.found and year.steps <= SHORT_STEPS:
            self._solve(("settle", "branch"))
        elif self.found and ramped and year.study.load_sharing == "least_fuel":
            self._solve(("settle",))

    def _solve(self, steps: Sequence[str]) -> None:
        year, pace = self._year, self._pace
        with pace.worker() as worker:
            seconds = min(pace.left_s, _SHARE_OF_TIME * pace.seconds)
            start = self.found[1] if self.found else ()
            for answer in pace.answers(
                worker, Job(year.study, year.loads, (), start, steps, seconds)
            ):
                if answer.error:
                    log.warning("The solver failed on the baseline. %s", answer.error)
                if answer.schedules:
                    self._offer(answer.schedules)

    def _offer(self, schedules: Sequence[Schedule]) -> None:
        try:
            outcome = assess_outcome(self._year.study, "No battery", schedules, strict=True)
        except AuditError as error:
            if self.found is None and self.shortfall is None:
                raise
            log.warning("A schedule without a battery was dropped by the audit. %s", error)
            return
        if self.cost is None or outcome.lifetime_cost < self.cost * (1 - 1e-9):
            self.found, self.shortfall = (outcome, schedules), None
