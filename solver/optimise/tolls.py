"""Schedules for one size. Lifetime throughput links the courses, so each kWh out pays a toll."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.optimise.pace import Pace
from solver.optimise.search.course import Lap
from solver.optimise.search.loop import Effort, Looper, Stopped, Toll
from solver.optimise.shelf import Packs, Shelf
from solver.optimise.wear import worn_kwh

# What a toll is multiplied or divided by, each time that it proves too low or too high.
_STRIDES = (1.25, 1.6, 2.5, 6.0, 50.0, 1e3)
_MOST_COMBINATIONS = 1500
_ROUNDING = 1 + 1e-7


@dataclass(frozen=True, eq=False)
class Trial:
    packs: Packs
    # Over the project's life; infinite where no schedule was found.
    cost: float
    # The courses in which a genset runs below its minimum load.
    excused: int
    # By section: about what one more kWh of throughput would save.
    toll: Floats
    # Processor time for one lap of every course.
    round_s: float
    # True where it was given up as too dear, and may well have a schedule.
    dropped: bool = False


class Bracket:
    """Closes in on the toll at which one pack's throughput is just used up."""

    def __init__(self, toll: float, usual: float) -> None:
        self._usual, self._strides = usual, 0
        self.early = self.late = toll
        self.share = 0.0
        # Toll, share of the lap that pays the higher one, and kWh over the budget.
        self._over: tuple[float, float] | None = None
        self._under: tuple[float, float] | None = None
        self._blending = False
        self._narrowings = 0
        self.settled = False

    @property
    def toll(self) -> float:
        return self.late + self.share * (self.early - self.late)

    def note(self, excess_kwh: float) -> None:
        at = self.share if self._blending else self.late
        if excess_kwh > 0:
            self._over = at, excess_kwh
        else:
            self._under = at, excess_kwh
        if self._over and self._under:
            self._narrow(*self._over, *self._under)
            return
        self.settled = (excess_kwh <= 0 and at == 0) or self._strides == len(_STRIDES)
        if not self.settled:
            stride = _STRIDES[self._strides]
            self._strides += at > 0
            toll = (at * stride or self._usual) if excess_kwh > 0 else at / stride
            self.early = self.late = toll * (excess_kwh > 0 or toll > self._usual / 8)

    def _narrow(self, low: float, over_kwh: float, high: float, under_kwh: float) -> None:
        part = over_kwh / (over_kwh - under_kwh)
        if not self._blending and low > 0 and high > 4 * low:
            self.early = self.late = float(np.sqrt(low * high))
            return
        # On an even load, use jumps at one toll. Part of a lap then pays more, and part less.
        if not self._blending and (self._narrowings == 2 or high < 1.1 * low):
            self._blending, self.early, self.late = True, high, low
            low, high = 0.0, 1.0
            self._over, self._under = (low, over_kwh), (high, under_kwh)
        self._narrowings += 1
        at = low + (high - low) * min(0.9, max(0.1, part + 0.03))
        if self._blending:
            self.share = at
        else:
            self.early = self.late = at


class Tolling:
    """Laps of every course for one set of packs, and the cheapest choice of them that lasts."""

    def __init__(self, shelf: Shelf, packs: Packs, pace: Pace, stop: Ints) -> None:
        self._shelf, self._packs, self._pace, self._year = shelf, packs, pace, shelf.year
        self._stop = stop
        self._budget_kwh, self._price = shelf.budget_kwh(packs), shelf.price(packs)
        self._laps: list[list[Lap]] = [[] for _ in self._year.courses]
        self._worn_kwh: list[list[Floats]] = [[] for _ in self._year.courses]
        self.chosen: list[Lap] = []
        self.cost, self._excused = np.inf, 0

    def run(
        self,
        efforts: Sequence[Effort],
        toll: Floats,
        rounds: int,
        close: float,
        cutoff: float = np.inf,
    ) -> Trial:
        """Stop once other tolls cannot save `close`, or cannot bring the cost under `cutoff`.

        Rounds go on past their number until some choice of laps lasts.
        """
        year, limited = self._year, np.isfinite(self._budget_kwh)
        budget_kwh = np.where(limited, self._budget_kwh, 0.0)
        tasks = [
            (c, effort, Looper(course, self._packs, self._stop))
            for effort in efforts
            for c, course in enumerate(year.courses)
        ]
        usual = 0.15 * max(course.kwh_cost for course in year.courses)
        brackets = [Bracket(float(t), usual) for t in toll * limited]
        least, round_s, dropped = -np.inf, 0.0, False
        for count in range(1, rounds + len(_STRIDES) + 3):
            asked = Toll(*((getattr(a, f), getattr(b, f)) for a, b in [brackets] for f in _FIELDS))
            try:
                round_s = self._round(tasks, asked) / len(efforts)
            except Stopped:
                if not self.chosen:
                    raise
                break
            if not all(self._laps):
                break
            now = np.array([bracket.toll for bracket in brackets])
            value, used_kwh = self._at(now, len(efforts))
            if (dual := self._price + year.annuity * (value - now @ budget_kwh)) > least:
                least, toll = dual, now
            self._choose(now)
            excess_kwh = np.where(limited, used_kwh - budget_kwh * _ROUNDING, 0.0)
            if not self._shelf.sided:
                excess_kwh[limited] = excess_kwh.max(where=limited, initial=-np.inf)
            for bracket, excess in zip(brackets, excess_kwh, strict=True):
                bracket.note(float(excess))
            dropped = least > cutoff
            if dropped or all(bracket.settled for bracket in brackets):
                break
            if self.chosen and (count >= rounds or self.cost - least <= close):
                break
            if self.chosen and not self._pace.left_s:
                break
        return Trial(self._packs, self.cost, self._excused, toll, round_s, dropped)

    def _round(self, tasks: list[tuple[int, Effort, Looper]], toll: Toll) -> float:
        def lap(task: tuple[int, Effort, Looper]) -> tuple[Lap | None, float]:
            began_s = time.thread_time()
            return task[2].lap(toll, task[1]), time.thread_time() - began_s

        found = self._pace.compute(lap, tasks)
        for (c, _, _), (one, _) in zip(tasks, found, strict=True):
            if one:
                self._laps[c].append(one)
                self._worn_kwh[c].append(worn_kwh(self._shelf, self._packs, one))
        return sum(seconds for _, seconds in found)

    def _at(self, toll: Floats, latest: int) -> tuple[float, Floats]:
        """The least yearly cost with this toll paid, and the kWh that the latest laps use."""
        value, used_kwh = 0.0, np.zeros(2)
        for runs, laps, worn in zip(self._year.runs, self._laps, self._worn_kwh, strict=True):
            values = np.array([lap.cost for lap in laps]) + np.array(worn) @ toll
            value += runs * values.min()
            used_kwh += runs * worn[-latest:][values[-latest:].argmin()]
        return value, used_kwh

    def _choose(self, toll: Floats) -> None:
        """Laps that keep the minimum load come first, whatever they cost."""
        for clean in (True, False):
            options = []
            for runs, laps, worn in zip(self._year.runs, self._laps, self._worn_kwh, strict=True):
                table = runs * np.c_[[lap.cost for lap in laps], worn]
                low = np.array([lap.low_load_h > 0 for lap in laps])
                table[low & clean & ~low.all(), 0] = np.inf
                options.append(table)
            if picks := cheapest_within(options, self._budget_kwh * _ROUNDING, toll):
                self.chosen = [laps[i] for laps, i in zip(self._laps, picks, strict=True)]
                self.cost = self._price + self._year.running_cost(self.chosen)
                self._excused = sum(lap.low_load_h > 0 for lap in self.chosen)
                return


_FIELDS = ("late", "early", "share")


def cheapest_within(options: Sequence[Floats], budget_kwh: Floats, toll: Floats) -> list[int]:
    """One row from each table of (cost, kWh, kWh), cheapest in all. Empty if none fits."""
    to_come = np.cumsum([table[:, 1:].min(axis=0) for table in options[::-1]], axis=0)[::-1]
    sums, picks = np.zeros((1, 3)), np.zeros((1, 0), dtype=np.int64)
    for table, later_kwh in zip(options, [*to_come[1:], np.zeros(2)], strict=True):
        sums = (sums[:, None] + table).reshape(-1, 3)
        fits = np.isfinite(sums[:, 0]) & (sums[:, 1:] + later_kwh <= budget_kwh).all(axis=1)
        keep = np.flatnonzero(fits)
        if not len(keep):
            return []
        if len(keep) > _MOST_COMBINATIONS:
            kwh = sums[keep, 1:].sum(axis=1)
            bins = (kwh / (kwh.max() or 1) * _MOST_COMBINATIONS).round()
            order = np.lexsort((sums[keep, 0] + sums[keep, 1:] @ toll, bins))
            keep = np.union1d(
                keep[order[np.r_[True, np.diff(bins[order]) > 0]]], keep[kwh.argmin()]
            )
        sums, picks = sums[keep], np.c_[picks[keep // len(table)], keep % len(table)]
    return [int(i) for i in picks[sums[:, 0].argmin()]]
