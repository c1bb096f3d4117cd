"""The search over sizes: a scan of the whole range, then a closer look at its peaks."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from solver.arrays import Floats
from solver.optimise.efforts import QUICK
from solver.optimise.pace import Pace
from solver.optimise.search.course import Lap
from solver.optimise.search.loop import Effort
from solver.optimise.shelf import Packs, Shelf, capacity_kwh, sizes_of
from solver.optimise.thresholds import thresholds
from solver.optimise.tolls import Tolling, Trial

_RUNG = 1.5
_RUNGS, _MOST_RUNGS, _MOST_THRESHOLDS = 9, 36, 5
# No battery is smaller than what holds the peak load for this long.
_SMALLEST_H = 5 / 3600
_MOST_MOVES = 24


class SizeSearch:
    """`on_better` gets each design that beats all before it, with its laps."""

    def __init__(
        self,
        shelf: Shelf,
        pace: Pace,
        baseline_cost: float | None,
        on_better: Callable[[Trial, Sequence[Lap]], None],
    ) -> None:
        self.shelf, self._pace, self._on_better = shelf, pace, on_better
        self.baseline_cost = baseline_cost
        self.thresholds = thresholds(shelf)
        # The best trial of each design, and the best of all.
        self.trials: dict[Packs, Trial] = {}
        self.best: Trial | None = None
        self._tried: set[tuple[Packs, tuple[Effort, ...]]] = set()
        self._top_kwh = self._largest_kwh()
        self._smallest_kwh = min(shelf.year.peak_kw * _SMALLEST_H, self._top_kwh / 50)

    def _largest_kwh(self) -> float:
        """Beyond this, a battery costs more than it could conceivably save."""
        shelf = self.shelf
        most_kwh = shelf.ample_kwh()
        per_kwh = min(cost.per_kwh for cost in shelf.costs)
        if self.baseline_cost is not None and per_kwh > 0:
            room = self.baseline_cost - shelf.year.least_running_cost()
            least_kwh = max(shelf.year.peak_kw / 20, 2 * shelf.module_kwh.sum(), 1e-3)
            most_kwh = min(most_kwh, max(room / per_kwh, least_kwh))
        for _, limit, per in shelf.limits():
            most_kwh = min(most_kwh, limit / (shelf.shares @ per))
        return most_kwh

    def rank(self, trial: Trial) -> tuple[float, float]:
        """Lower is better. Of designs that do not pay, the best loses least for each kWh."""
        if not np.isfinite(trial.cost):
            return np.inf, np.inf
        loss = trial.cost - (self.baseline_cost or 0.0)
        if loss > 0 and self.baseline_cost is not None and not self.shelf.fixed:
            loss /= capacity_kwh(trial.packs)
        return trial.excused, loss

    def first_look(self) -> None:
        """The few sizes without which there is no answer; the time limit does not stop them."""
        likely = [t.packs for t in self._likely_thresholds()[:1]]
        self.attempt([*likely, self._rung(3), self._rung(6)], needed=True)
        for rung in (0, -3, -8):
            if self.best is None:
                self.attempt([self._rung(rung)], needed=True)

    def scan(self) -> None:
        rungs = [self._rung(rung) for rung in range(_RUNGS)]
        self.attempt([t.packs for t in self._likely_thresholds()])
        self.attempt(rungs[1::2])
        self.attempt(rungs[::2])
        for rung in range(_RUNGS, _MOST_RUNGS, 3):
            lowest_kwh = capacity_kwh(self._rung(rung - 2))
            if not self.best or capacity_kwh(self.best.packs) > lowest_kwh * 1.01:
                break
            self.attempt([self._rung(rung + more) for more in range(3)])
        self._scan_for_break_even()
        if self.shelf.sided and self.best:
            kwh = capacity_kwh(self.best.packs)
            sides = [side * kwh * part for side in np.eye(2) for part in (0.5, 1.0)]
            self.attempt(self.shelf.packs(side) for side in sides)

    def _scan_for_break_even(self) -> None:
        """Where nothing pays, a size past the scan may be the first to pay as prices fall."""
        shelf = self.shelf
        if self.baseline_cost is None or shelf.fixed:
            return
        room = self.baseline_cost - shelf.year.least_running_cost()
        for rung in range(-1, -_RUNGS, -1):
            packs = self._rung(rung)
            kwh = capacity_kwh(packs)
            if not self.best or not 0 < kwh <= _RUNG * shelf.ample_kwh():
                return
            if (shelf.price(packs) - room) / kwh >= self.rank(self.best)[1]:
                return
            self.attempt([packs])

    def _likely_thresholds(self) -> list:
        """Past the range of the scan a size cannot pay, but it may set the break-even price."""
        within = (self._smallest_kwh, 2 * self._top_kwh)
        fitting = [t for t in self.thresholds if within[0] <= capacity_kwh(t.packs) <= within[1]]
        return fitting[:_MOST_THRESHOLDS]

    def _rung(self, rung: int) -> Packs:
        kwh = max(self._top_kwh / _RUNG**rung, self._smallest_kwh, self.shelf.module_kwh.min())
        return self.shelf.packs(self.shelf.shares * kwh)

    def peaks(self) -> list[Trial]:
        """The best design, then any other local best that comes near it."""
        line = self.curve()
        ranks = [(np.inf, np.inf), *map(self.rank, line), (np.inf, np.inf)]
        tops = [t for i, t in enumerate(line) if ranks[i] > ranks[i + 1] <= ranks[i + 2]]
        tops.sort(key=self.rank)
        return [
            top
            for top in tops[:2]
            if top.excused == tops[0].excused and top.cost <= tops[0].cost + 0.15 * self._stake()
        ]

    def curve(self) -> list[Trial]:
        """The best trial at each capacity, by rising capacity."""
        by_size: dict[float, Trial] = {}
        for trial in sorted(self.trials.copy().values(), key=self.rank):
            if not trial.dropped:
                by_size.setdefault(round(capacity_kwh(trial.packs), 2), trial)
        return [by_size[kwh] for kwh in sorted(by_size)]

    def climb(self, start: Trial, effort: Effort, steps: Sequence[float], until_s: float) -> bool:
        """Move to a better neighbour while there is one, in ever smaller steps.

        Returns false if it was cut short by the clock.
        """
        here = min([start, *self.attempt([start.packs], (effort,), rounds=6)], key=self.rank)
        for step in steps:
            for _ in range(_MOST_MOVES):
                before = here
                for pair in self._neighbours(step):
                    if time.monotonic() > until_s:
                        return False
                    near = [move(*sizes_of(here.packs)) for move in pair]
                    found = self.attempt(near, (effort,), rounds=6, rival=here)
                    here = min([here, *found], key=self.rank)
                gain = abs(before.cost - here.cost)
                if here is before or (gain < 1e-3 * self._stake() and before.excused == 0):
                    break
        return True

    def _neighbours(self, step: float) -> Iterator[list[Callable[[Floats, Floats], Packs]]]:
        """Pairs of opposite moves."""
        shelf = self.shelf

        def resized(way: Floats, scale_kw: bool) -> Callable[[Floats, Floats], Packs]:
            def move(kwh: Floats, kw: Floats) -> Packs:
                parts = kwh / kwh.sum() if (way == way[0]).all() else shelf.shares
                change = way * parts * kwh.sum() * step
                if shelf.module_kwh.any() and not shelf.sided:
                    change = way * max(abs(change.sum()), shelf.module_kwh[0])
                    return shelf.packs(*self._evenly(kwh, kw, change[0], scale_kw))
                change = np.sign(change) * np.maximum(np.abs(change), shelf.module_kwh)
                new_kwh = np.maximum(kwh + change, 0.0)
                own = np.divide(kw, kwh, out=np.full(len(kw), kw.sum() / kwh.sum()), where=kwh > 0)
                return shelf.packs(new_kwh, own * new_kwh if scale_kw else kw)

            return move

        def converted(way: Floats) -> Callable[[Floats, Floats], Packs]:
            return lambda kwh, kw: shelf.packs(kwh, kw * (1 + 1.5 * step) ** way)

        every = np.ones(len(shelf.names))
        ways = [every, *np.eye(2), np.array([1.0, -1.0])] if shelf.sided else [every]
        sized = any(c.per_kw > 0 for c in shelf.costs) and not shelf.full.all()
        for way in ways[:3] if sized else ():
            yield [converted(-way), converted(way)]
        for way in ways:
            yield [resized(-way, True), resized(way, True)]
        if sized:
            yield [resized(-every, False), resized(every, False)]

    def _evenly(
        self, kwh: Floats, kw: Floats, change_kwh: float, scale_kw: bool
    ) -> tuple[Floats, Floats]:
        """Whole modules, spread over the sections, with converters in proportion."""
        new_kwh, _ = sizes_of(self.shelf.packs(self.shelf.shares * (kwh.sum() + change_kwh)))
        return new_kwh, new_kwh * kw.sum() / ((kwh if scale_kw else new_kwh).sum() or 1)

    def _stake(self) -> float:
        """The sum that differences are small against: the saving, or part of the investment."""
        if self.best is None:
            return 0.0
        saving = (self.baseline_cost or 0.0) - self.best.cost
        return max(saving, 0.2 * self.shelf.price(self.best.packs))

    def attempt(
        self,
        designs: Iterable[Packs],
        efforts: tuple[Effort, ...] = (QUICK,),
        rounds: int = 4,
        close: float = 0.01,
        rival: Trial | None = None,
        needed: bool = False,
    ) -> list[Trial]:
        """Try those not yet tried so, side by side. One that cannot beat `rival` is dropped."""
        fresh = [
            packs
            for packs in dict.fromkeys(designs)
            if (packs, efforts) not in self._tried
            and capacity_kwh(packs) >= (1e-9 if self.shelf.fixed else self._smallest_kwh * 0.99)
            and capacity_kwh(packs) > 0
        ]
        self._tried.update((packs, efforts) for packs in fresh)
        close *= self._stake() * (0.2 if rival else 1.0)
        stop = self._pace.cancel if needed else self._pace.stop

        def one(packs: Packs) -> tuple[Trial, list[Lap]]:
            tolling = Tolling(self.shelf, packs, self._pace, stop)
            toll, cutoff = self._likely_toll(packs), self._cutoff(packs, rival)
            return tolling.run(efforts, toll, rounds, close, cutoff), tolling.chosen

        found = self._pace.together(one, fresh)
        for trial, laps in sorted(found, key=lambda pair: self.rank(pair[0])):
            known = self.trials.get(trial.packs)
            if known is None or self.rank(trial) < self.rank(known):
                self.trials[trial.packs] = trial
            if laps and (self.best is None or self.rank(trial) < self.rank(self.best)):
                self.best = trial
                self._on_better(trial, laps)
        return [trial for trial, _ in found]

    def _cutoff(self, packs: Packs, rival: Trial | None) -> float:
        if rival is None or rival.excused:
            return np.inf
        if self.baseline_cost is None or rival.cost <= self.baseline_cost or self.shelf.fixed:
            return rival.cost
        return self.baseline_cost + self.rank(rival)[1] * capacity_kwh(packs)

    def _likely_toll(self, packs: Packs) -> Floats:
        """That of the nearest design tried."""
        kwh, kw = sizes_of(packs)

        def distance(trial: Trial) -> float:
            other_kwh, other_kw = sizes_of(trial.packs)
            apart = np.abs(other_kwh - kwh).sum() / kwh.sum()
            return float(apart + 0.2 * np.abs(other_kw - kw).sum() / (kw.sum() or 1))

        known = [trial for trial in self.trials.values() if np.isfinite(trial.cost)]
        return min(known, key=distance).toll if known else np.zeros(2)
