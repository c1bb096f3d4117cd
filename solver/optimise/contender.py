"""One choice of battery: its best audited design so far, and what is proved about it."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.errors import AuditError
from solver.evaluate.assess import Measured, assess_design, measure
from solver.optimise.baseline import Baseline
from solver.optimise.efforts import FAIR, FINE, QUICK
from solver.optimise.milp.jobs import Job
from solver.optimise.pace import Pace
from solver.optimise.search.course import Lap
from solver.optimise.shelf import Packs, Shelf, capacity_kwh, sizes_of
from solver.optimise.sizes import SizeSearch
from solver.optimise.tolls import Trial
from solver.schedule import Schedule

log = logging.getLogger("solver.optimise")

# Costs this close, as a share, are the same.
_SAME = 2e-7
_LOW_LOAD_KW = 1e-3


@dataclass(frozen=True, eq=False)
class Audited:
    schedules: Sequence[Schedule]
    measured: Sequence[Measured]
    cost: float
    # The schedules in which a genset runs below its minimum load.
    excused: int

    @property
    def packs(self) -> Packs:
        return self.schedules[0].packs


class Contender:
    def __init__(self, shelf: Shelf, baseline: Baseline, pace: Pace) -> None:
        self.shelf, self.baseline, self._pace = shelf, baseline, pace
        self.search = SizeSearch(shelf, pace, baseline.cost, self._found)
        self.best: Audited | None = None
        self.bound: float | None = None
        # Why no limit was proved.
        self.unproved = ""
        self.scanned = self.cut_short = False
        self._settled: Audited | None = None

    @property
    def chosen(self) -> Audited | None:
        """The best design, unless no battery is better."""
        best, baseline_cost = self.best, self.baseline.cost
        if best is None or baseline_cost is None or self.shelf.fixed:
            return best
        return best if best.cost < baseline_cost * (1 - _SAME) else None

    def scan(self) -> None:
        self.search.scan()
        self.scanned = True

    def refine(self, until_s: float) -> None:
        search = self.search
        for peak in search.peaks():
            self.cut_short |= not search.climb(peak, QUICK, (0.2,), until_s)
        # The LP makes the last small move of a design that pays, but not of the break-even size.
        steps = (0.1, 0.04) if self.chosen else (0.1, 0.04, 0.01)
        for peak in search.peaks():
            self.cut_short |= not search.climb(peak, FAIR, steps, until_s)

    def polish(self, until_s: float) -> None:
        """The finest search at the best size, in turn with the LP that moves the size."""
        for _ in range(3):
            if not self.best or time.monotonic() > until_s:
                return
            before = self.best
            self.settle(until_s)
            packs = self.shelf.packs(*sizes_of(self.best.packs))
            self.search.attempt([packs], (FINE,), rounds=6, close=1e-3)
            if before.cost - self.best.cost < 2e-3 * self.shelf.price(packs):
                return

    def settle(self, until_s: float) -> None:
        if self.best is not self._settled:
            self.solve(("settle",), until_s)
            self._settled = self.best

    def prove(self) -> None:
        """Takes the limit alone, so that another thread may go on improving the design."""
        self.solve(("settle", "limit"), self._pace.deadline, keep=False)

    def solve(
        self, steps: Sequence[str], until_s: float, turns: int = 1, keep: bool = True
    ) -> None:
        """Run the Pyomo model from the best design, for one of `turns` shares of the time."""
        year, pace = self.shelf.year, self._pace
        with pace.worker() as worker:
            baseline_cost, best = self.baseline.cost, self.best
            if self.shelf.fixed and best and baseline_cost and best.cost >= baseline_cost:
                baseline_cost = None
            job = Job(
                year.study,
                year.loads,
                self.shelf.names,
                best.schedules if best else (),
                steps,
                (until_s - time.monotonic()) / turns,
                baseline_cost,
                self.bound,
            )
            for answer in pace.answers(worker, job) if job.seconds > 0 else ():
                if answer.error:
                    log.warning("The solver failed on %s. %s", self.shelf.name, answer.error)
                    self.unproved = "The solver failed before a limit on the saving was proved."
                if answer.schedules and keep:
                    self._offer(answer.schedules, or_same=answer.step == "steady")
                if answer.bound is not None:
                    self.bound = max(answer.bound, self.bound or -np.inf)
                self.unproved = answer.note or self.unproved

    def _found(self, trial: Trial, laps: Sequence[Lap]) -> None:
        self._offer(self.shelf.year.schedules(trial.packs, laps))

    def _offer(self, schedules: Sequence[Schedule], or_same: bool = False) -> None:
        study, best = self.shelf.study, self.best
        if capacity_kwh(schedules[0].packs) < 1e-6:
            return
        min_kw = np.array([[genset.min_kw - _LOW_LOAD_KW] for genset in study.gensets])
        excused = sum(bool((s.genset_on & (s.genset_kw < min_kw)).any()) for s in schedules)
        try:
            design = assess_design(
                study, self.shelf.name, schedules, None, strict=True, allow_low_load=excused > 0
            )
        except AuditError as error:
            log.warning("A schedule for %s was dropped by the audit. %s", self.shelf.name, error)
            return
        cost = design.lifetime_cost
        if best is None or (excused, cost) < (best.excused, best.cost * (1 + _SAME * or_same)):
            measured = [measure(study, s, True, excused > 0) for s in schedules]
            self.best = Audited(schedules, measured, cost, excused)
