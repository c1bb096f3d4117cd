"""The order of a sizing run, and how its time is shared out."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import permutations

from solver.errors import InputError, Problem
from solver.optimise.baseline import Baseline
from solver.optimise.contender import Contender
from solver.optimise.efforts import QUICK
from solver.optimise.pace import Pace
from solver.optimise.search.loop import Looper, Stopped, Toll
from solver.optimise.shelf import Shelf, capacity_kwh, sizes_of
from solver.optimise.shortfall import shortfall
from solver.optimise.year import Year
from solver.words import figure


class Stages:
    """Another thread may read the contenders at any time, and always finds audited designs."""

    def __init__(self, year: Year, pace: Pace, prove: bool) -> None:
        self.year, self._pace, self._prove = year, pace, prove
        self.baseline = Baseline(year, pace)
        self.contenders: list[Contender] = []
        # The share done at the stage's start and end, and what it does.
        self.doing = 0.0, 0.05, "Scheduling the plant without a battery"
        self.has_result = self.searched = False

    def run(self) -> None:
        """Raises `Stopped` when cancelled or out of time."""
        year, pace = self.year, self._pace
        shelves = [Shelf(year, names) for names in _choices(year)]
        shelves = [shelf for shelf in shelves if _fits(shelf)]
        self.baseline.search()
        self.contenders = [Contender(shelf, self.baseline, pace) for shelf in shelves]
        self.doing = 0.05, 0.2, "Trying sizes"
        pace.together(lambda contender: contender.search.first_look(), self.contenders)
        if not self.baseline.found and not any(c.best for c in self.contenders):
            self._last_resort()
        self.has_result = True
        self._each(Contender.scan)
        pace.prepare_workers(len(shelves) + self._prove)

        self.doing = 0.2, 0.35, "Refining the best sizes"
        until_s = self._share_of_time(0.45)
        self._each(lambda contender: contender.refine(until_s))
        self.doing = 0.35, 0.5, "Settling power and size"
        self.baseline.improve()
        if not self._prove:
            self._polish()
            self._each(lambda contender: contender.settle(pace.deadline))
            return

        if len(self.contenders) < pace.workers:
            # The limit hardly depends on the last gains, so a spare core starts on it now.
            limit = partial(self._each, Contender.prove)
            pace.together(lambda work: work(), (partial(self._finish, ("steady",)), limit))
        else:
            self._finish(("steady", "limit"))
        self.doing = 0.7, 1.0, "Closing the gap to the proved limit"
        self._in_turns(("branch", "steady"), [c for c in self.contenders if self._has_gap(c)])

    def _polish(self) -> None:
        until_s = self._share_of_time(0.5)
        self._each(lambda contender: contender.polish(until_s))
        self.searched = not any(contender.cut_short for contender in self.contenders)

    def _finish(self, steps: Sequence[str]) -> None:
        self._polish()
        self.doing = 0.5, 0.7, "Proving a limit on the saving"
        self._in_turns(steps, self.contenders)

    def _each(self, work: Callable[[Contender], None]) -> None:
        self._pace.together(work, self.contenders)

    def _share_of_time(self, share: float) -> float:
        return time.monotonic() + share * self._pace.left_s

    def _in_turns(self, steps: Sequence[str], contenders: Sequence[Contender]) -> None:
        """The best first, each with a fair share of the time that is left."""
        pace = self._pace
        waiting = sorted(contenders, key=lambda c: c.best.cost if c.best else math.inf)

        def serve(_: int) -> None:
            with suppress(IndexError):
                while True:
                    turns = math.ceil(len(waiting) / pace.workers)
                    waiting.pop(0).solve(steps, pace.deadline, turns)

        pace.together(serve, range(pace.workers))

    def _has_gap(self, contender: Contender) -> bool:
        chosen, baseline_cost = contender.chosen, self.baseline.cost
        cost = chosen.cost if chosen else baseline_cost
        if contender.bound is None or cost is None:
            return not contender.unproved
        saving = max(0.0, (baseline_cost or 1.01 * cost) - cost)
        return cost - contender.bound > self.year.study.sizing.gap * saving + 1e-7 * cost

    def _last_resort(self) -> None:
        """The search found nothing. Unless that is certain, HiGHS may; or else say what fails."""
        pace = self._pace
        problem, certain = self._problem(self.contenders[0].shelf)
        if not certain or len(self.contenders) > 1:
            until_s = self._share_of_time(0.5)
            with suppress(Stopped):
                self._each(lambda contender: contender.solve(("branch",), until_s))
        if pace.cancel[0]:
            raise Stopped
        if not any(contender.best for contender in self.contenders):
            raise InputError(problem)

    def _problem(self, shelf: Shelf) -> tuple[Problem, bool]:
        packs = shelf.packs(shelf.shares * 10 * shelf.ample_kwh())
        kwh = capacity_kwh(packs)
        if shelf.fixed or kwh < 9 * shelf.ample_kwh():
            size = f"with {figure(kwh)} kWh of {shelf.name}, the most that the study allows"
        else:
            size = "with a battery of any size"
        for course in self.year.courses:
            if not Looper(course, packs, self._pace.cancel).lap(Toll(), QUICK):
                short = shortfall(course, packs, self._pace.cancel)
                opening = "The plant cannot keep" if short.certain else "No schedule keeps"
                return short.problem(f"{opening} its rules, even {size}"), short.certain
        assert self.baseline.shortfall
        message = (
            f"The plant needs a battery: {self.baseline.shortfall.fact}. But {size}, the cells "
            "wear out early. Allow a larger battery, or plan a shorter life for it."
        )
        return Problem(message, _path(shelf, "planned_life_years")), False


def _choices(year: Year) -> list[tuple[str, ...]]:
    """A battery's name for each section."""
    study = year.study
    names = [battery.name for battery in study.batteries]
    mixed = permutations(names, 2) if study.sizing.mix_batteries and len(study.sections) > 1 else ()
    return [*((name,) * len(study.sections) for name in names), *mixed]


def _fits(shelf: Shelf) -> bool:
    """A fixed size that breaks a limit is an error in the study; a mix of two is just left out."""
    kwh, _ = sizes_of(shelf.packs(0 * shelf.shares))
    limit = shelf.broken_limit(kwh)
    if limit and len(set(shelf.names)) == 1:
        message = (
            f"{figure(kwh.sum())} kWh is over the study's {limit} limit. "
            "Lower the fixed size, or raise the limit."
        )
        raise InputError(Problem(message, _path(shelf, "fixed_capacity_kwh")))
    return not limit


def _path(shelf: Shelf, field: str) -> tuple[str | int, ...]:
    return "batteries", shelf.study.batteries.index(shelf.batteries[0]), field
