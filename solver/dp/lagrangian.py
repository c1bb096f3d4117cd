"""Lifetime throughput is all that links the scenarios. It is relaxed with a Lagrange multiplier.

The throughput of the paths at one multiplier is a subgradient of the dual function.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.dp.cycle import Resolution
from solver.dp.paths import Path
from solver.dp.recovery import Pool, recover, relaxed
from solver.executor import Executor

# The limits of the factor by which a multiplier moves, each time that it is too low or too high.
_FACTORS = ((1.1, 2.0), (1.4, 3.0), (2.0, 4.0), (5.0, 5.0), (30.0, 30.0), (1e3, 1e3))
# The first multiplier above 0, as a share of the cost of a kWh.
_FIRST = 0.12
# The multiplier's relative error is assumed to be at most this many times that of the throughput.
_STIFFNESS = 4.0
# Blends use multipliers this much further apart, so that their paths surely differ.
_BLENDS, _APART, _SHORT_CYCLE = 3, 1.1, 200


@dataclass(frozen=True)
class Effort:
    resolution: Resolution
    # Multipliers to try at most, once one is too low and another too high.
    rounds: int
    # The search ends when other multipliers cannot save this share of the cost scale.
    tolerance: float
    # Whether paths that keep the budget are needed, or only an estimate of their cost.
    exact: bool
    # Whether the paths are for showing, and so should keep the engines steady.
    smooth: bool = False
    # How often packs that do not act as one are scheduled in turn.
    sweeps: int = 1


@dataclass(frozen=True, eq=False)
class Dual:
    # For a year, without the penalty on low load.
    cost: float
    multiplier: float
    # One for each scenario; none above the cutoff. If `exact`, they keep the budget at this cost.
    paths: list[Path]
    exact: bool


class Goal(NamedTuple):
    """For a year: the throughput allowed, a negligible gain, and the cost to beat."""

    budget_kwh: float
    tolerance: float
    cutoff: float


def solve_dual(
    pools: Sequence[Pool], goal: Goal, multiplier: float, effort: Effort, executor: Executor
) -> Dual | None:
    """Each pool has paths for the first multiplier. None if no choice keeps the budget."""
    budget_kwh, tolerance, cutoff = goal
    search = _MultiplierSearch(_FIRST * max(p.dp.problem.cost_per_kwh for p in pools), budget_kwh)
    tried: list[float] = []

    def solve(pool: Pool) -> None:
        like = pool.paths[pool.best(multiplier)]
        pool.add(*pool.dp.solve(multiplier, effort.resolution, like))

    while True:
        tried.append(multiplier)
        excess_kwh = _at(pools, multiplier)[1] - budget_kwh
        search.note(multiplier, excess_kwh)
        duals = ((m, *_at(pools, m)) for m in tried)
        lower = max(cost + (m * (kwh - budget_kwh) if m else 0.0) for m, cost, kwh in duals)
        if lower > cutoff:
            return Dual(lower, multiplier, [], False)
        upper, slope = relaxed(pools, budget_kwh)
        if excess_kwh <= 0 and multiplier == 0:
            estimate = upper
            break
        if search.low and search.high:
            estimate, multiplier = (upper + lower) / 2, search.secant()
            if upper - lower <= tolerance / 100 and search.low[0] < slope < search.high[0]:
                multiplier = slope
            if upper - lower <= tolerance or search.narrowings >= effort.rounds:
                break
            multiplier = search.narrowed(slope)
        else:
            # With one side only, the error grows with the square of a small excess.
            wanted = search.extrapolated()
            error = 0.5 * abs(excess_kwh) * max(multiplier, min(wanted, search.first))
            error *= 1.0 if effort.exact else min(1.0, _STIFFNESS * abs(excess_kwh) / budget_kwh)
            estimate = lower + error / 2
            if error <= tolerance and (search.high or not effort.exact):
                break
            if len(tried) > len(_FACTORS):
                return None
            multiplier = wanted
        executor.map(solve, pools)

    paths = [pool.paths[pool.best(multiplier)] for pool in pools]
    if effort.exact:
        if not (paths := _primal(pools, goal, multiplier, search, effort.resolution, executor)):
            return None
        estimate = _cost(pools, paths)
    for pool, path in zip(pools, paths, strict=True):
        estimate -= pool.runs * path.below_min_kwh.sum() * pool.dp.low_load_per_kwh
    return Dual(float(estimate), float(multiplier), paths, effort.exact)


def _primal(
    pools: Sequence[Pool],
    goal: Goal,
    multiplier: float,
    search: "_MultiplierSearch",
    resolution: Resolution,
    executor: Executor,
) -> list[Path]:
    """Paths that keep the budget. Where joining those found loses much, more are made."""
    paths = recover(pools, goal.budget_kwh, multiplier)
    if not (paths and search.low and search.high):
        return paths
    low, high = search.low[0] / _APART, search.high[0] * _APART
    free, sparing = ({p: p.paths[p.best(m)] for p in pools} for m in (low, high))
    over_kwh, under_kwh = (_at(pools, m)[1] - goal.budget_kwh for m in (low, high))
    if not under_kwh <= 0 < over_kwh:
        return paths
    # Shares of the difference that get the higher multiplier, each with its kWh over the budget.
    ends = {True: (0.0, over_kwh), False: (1.0, under_kwh)}

    def capped(pool: Pool) -> None:
        """With its part of the budget as a limit, and labels for each amount drawn."""
        max_kwh = free[pool].drawn_kwh.sum() / (1 + over_kwh / goal.budget_kwh)
        max_kwh = max(max_kwh * (1 - 1e-10), 1e-9)
        wide = replace(
            resolution, width=6 * resolution.width, bins=4, cuts=1 + resolution.cuts // 3
        )
        pool.add(*pool.dp.solve(0.97 * slope, wide, free[pool], max_kwh))

    def blended(pool: Pool) -> float:
        like = pool.paths[pool.best(high)]
        spared_kwh = np.cumsum(free[pool].drawn_kwh - sparing[pool].drawn_kwh)
        later = np.maximum.accumulate(spared_kwh > share * spared_kwh[-1])
        prices = np.where(later, low, high)
        pool.add(*pool.dp.solve(prices, replace(resolution, cuts=min(2, resolution.cuts)), like))
        return float(pool.used_kwh[-1])

    # In a short cycle, the budget allows only a few choices, and a limit finds the best of them.
    short = max(len(p.kwh) for p in free.values() if p.drawn_kwh.any()) <= _SHORT_CYCLE
    for _ in range(1 if short else _BLENDS):
        upper, slope = relaxed(pools, goal.budget_kwh)
        if _cost(pools, paths) - upper <= 2 * goal.tolerance:
            break
        if short:
            executor.map(capped, pools)
        else:
            (begin, over_kwh), (end, under_kwh) = ends[True], ends[False]
            share = begin + (end - begin) * min(1.0, 1.01 * over_kwh / (over_kwh - under_kwh))
            excess_kwh = sum(executor.map(blended, pools)) - goal.budget_kwh
            ends[excess_kwh > 0] = share, excess_kwh
        paths = recover(pools, goal.budget_kwh, multiplier) or paths
    return paths


def _cost(pools: Sequence[Pool], paths: Sequence[Path]) -> float:
    return sum(pool.runs * path.cost.sum() for pool, path in zip(pools, paths, strict=True))


def _at(pools: Sequence[Pool], multiplier: float) -> tuple[float, float]:
    """The yearly cost and throughput of the best paths at a multiplier."""
    picks = [(pool, pool.best(multiplier)) for pool in pools]
    return sum(p.cost[i] for p, i in picks), sum(p.used_kwh[i] for p, i in picks)


class _MultiplierSearch:
    """Brackets the multiplier at which the budget is just used, and then narrows the bracket."""

    def __init__(self, first: float, budget_kwh: float) -> None:
        self.first, self._budget_kwh, self._noted, self.narrowings = first, budget_kwh, 0, 0
        # The last multiplier that was too low, and too high, each with its kWh over the budget.
        self.low: tuple[float, float] | None = None
        self.high: tuple[float, float] | None = None

    def note(self, multiplier: float, excess_kwh: float) -> None:
        self._noted += 1
        if excess_kwh > 0:
            self.low = multiplier, excess_kwh
        else:
            self.high = multiplier, excess_kwh

    def extrapolated(self) -> float:
        multiplier, excess_kwh = self.low or self.high or (0.0, 0.0)
        ratio = max(1e-3, 1 + excess_kwh / self._budget_kwh)
        smallest, largest = _FACTORS[min(self._noted, len(_FACTORS)) - 1]
        factor = min(largest, max(smallest, ratio * ratio, 1 / (ratio * ratio)))
        if self.low:
            return max(multiplier * factor, self.first * min(1.0, 3 * (ratio - 1) + 0.1))
        return multiplier / factor if self._noted < 3 and multiplier > self.first / 5 else 0.0

    def secant(self, margin: float = 0.0) -> float:
        assert self.low and self.high
        (low, over_kwh), (high, under_kwh) = self.low, self.high
        if high > 5 * low > 0:
            return float(np.sqrt(low * high))
        return low + (high - low) * min(1 - margin, max(margin, over_kwh / (over_kwh - under_kwh)))

    def narrowed(self, slope: float) -> float:
        """The secant suits a smooth dual function, and the cutting plane one with a corner."""
        assert self.low and self.high
        self.narrowings += 1
        cutting = self.narrowings % 2 == 0 and self.low[0] < slope < self.high[0]
        return slope if cutting else self.secant(0.15)
