"""From paths found at several multipliers, to the cheapest that keep the lifetime throughput.

Two paths can be cut and joined at any step where they are in the same state. Choosing between
their parts is a knapsack problem.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.dp.cycle import CyclicDP
from solver.dp.paths import Path, previous
from solver.plant.sharing import lower_hull

_MAX_MERGED, _MAX_COMBINATIONS, _CORE = 5, 600, 12
_SAME_KWH = 1e-7


class Pool:
    """The paths of one scenario, with their yearly cost and throughput."""

    def __init__(self, dp: CyclicDP, wear_kwh: Callable[[Path], float]) -> None:
        self.dp, self.runs, self._wear_kwh = dp, dp.problem.scenario.runs_per_year, wear_kwh
        self.paths: list[Path] = []
        self.cost, self.used_kwh = np.zeros(0), np.zeros(0)

    def add(self, *paths: Path) -> None:
        self.paths += paths
        self.cost = np.append(self.cost, [self.runs * path.cost.sum() for path in paths])
        self.used_kwh = np.append(self.used_kwh, [self.runs * self._wear_kwh(p) for p in paths])

    def best(self, multiplier: float) -> int:
        return int(np.lexsort((self.used_kwh, self.cost + multiplier * self.used_kwh))[0])

    def merged(self, multiplier: float) -> Path:
        """The parts of the best paths that are cheapest at this multiplier."""
        order = np.argsort(self.cost + multiplier * self.used_kwh, kind="stable")
        path = self.paths[order[0]]
        for other in (self.paths[place] for place in order[1:_MAX_MERGED]):
            part, cost, kwh = self.parts(path, other)
            path = _joined(path, other, (cost + multiplier * kwh < -1e-9)[part])
        return path

    def parts(self, a: Path, b: Path) -> tuple[Ints, Floats, Floats]:
        """Each step's part; and by part, the yearly cost and throughput of `b` less that of `a`."""
        problem, same = self.dp.problem, np.abs(a.kwh - b.kwh) < _SAME_KWH
        if problem.ramped:
            same &= previous(same)
        # The minimum times are the same once the configurations have agreed for long enough.
        differed = np.cumsum(np.concatenate([a.config != b.config] * 2))
        recent = min(problem.hold_steps, len(same))
        same &= (differed[recent:] == differed[:-recent])[-len(same) :]
        part = np.asarray((np.cumsum(same) - same) % max(1, same.sum()))
        kwh = [p.drawn_kwh * (self._wear_kwh(p) / (p.drawn_kwh.sum() or 1)) for p in (a, b)]
        cost = self.runs * np.bincount(part, b.cost - a.cost)
        return part, cost, self.runs * np.bincount(part, kwh[1] - kwh[0])


def relaxed(pools: Sequence[Pool], budget_kwh: float) -> tuple[float, float]:
    """The cost if paths could be mixed in any proportion, and the multiplier there.

    The cost is infinite if no choice keeps the budget.
    """
    cost, over_kwh, savings = 0.0, -budget_kwh, []
    for pool in pools:
        order = np.lexsort((pool.cost, pool.used_kwh))
        order = order[pool.used_kwh[order] <= pool.used_kwh[pool.best(0.0)]]
        hull = order[lower_hull(pool.used_kwh[order], pool.cost[order])]
        kwh, costs = pool.used_kwh[hull], pool.cost[hull]
        cost, over_kwh = cost + pool.cost.min(), over_kwh + kwh[-1]
        savings += [(-c / k, k) for c, k in zip(np.diff(costs), np.diff(kwh), strict=True) if k > 0]
    multiplier = 0.0
    for slope, kwh in sorted(savings):
        if over_kwh > 0:
            multiplier, cost, over_kwh = slope, cost + slope * min(kwh, over_kwh), over_kwh - kwh
    return (cost if over_kwh <= 0 else np.inf), float(multiplier)


def recover(pools: Sequence[Pool], budget_kwh: float, multiplier: float) -> list[Path]:
    """A path for each scenario; none if no choice keeps the budget."""
    slope = relaxed(pools, budget_kwh)[1]
    low, high = sorted((multiplier or slope, slope or multiplier))
    for factor in (1.3, 3.0, 1e6) if high else (1.0,):
        for pool in pools:
            pool.add(pool.merged(low / factor), pool.merged(high * factor))
        free_kwh, sparing_kwh = np.sum([pool.used_kwh[-2:] for pool in pools], axis=0)
        if sparing_kwh <= budget_kwh < free_kwh:
            _splice(pools, budget_kwh - sparing_kwh)
            break
    picks = cheapest_within([np.c_[pool.cost, pool.used_kwh] for pool in pools], budget_kwh)
    return [pool.paths[pick] for pool, pick in zip(pools, picks, strict=False)]


def _splice(pools: Sequence[Pool], spare_kwh: float) -> None:
    """Add to each pool its last path, with the parts of the one before that gain the most."""
    pairs = [(pool.paths[-1], pool.paths[-2]) for pool in pools]
    parts = [pool.parts(*pair) for pool, pair in zip(pools, pairs, strict=True)]
    cost, kwh = (np.concatenate([one[column] for one in parts]) for column in (1, 2))
    taken = ((cost < 0) & (kwh <= 0)).astype(float)
    spare_kwh -= (kwh * taken).sum()
    order = np.flatnonzero((cost < 0) & (kwh > 0))
    order = order[np.argsort(cost[order] / kwh[order], kind="stable")]
    # Only the parts near the end of the budget need an exact choice.
    fitting = int(np.searchsorted(kwh[order].cumsum(), spare_kwh))
    sure, core = order[: max(0, fitting - _CORE)], order[max(0, fitting - _CORE) : fitting + _CORE]
    options = [np.array([[0.0, 0.0], [cost[i], kwh[i]]]) for i in core]
    taken[sure], taken[core] = 1, cheapest_within(options, spare_kwh - kwh[sure].sum())
    # Where both paths run the same units, any mix of the two is a path too.
    mixable = np.concatenate(
        [
            np.bincount(part, (a.config != b.config) | pool.dp.problem.ramped) == 0
            for pool, (a, b), (part, _, _) in zip(pools, pairs, parts, strict=True)
        ]
    )
    for i in order[(mixable & (taken == 0))[order]][:1]:
        taken[i] = np.clip((spare_kwh - (kwh * taken)[order].sum()) / kwh[i] - 1e-9, 0, 1)
    for pool, (a, b), (part, own, _) in zip(pools, pairs, parts, strict=True):
        share, taken = taken[: len(own)][part], taken[len(own) :]
        config = np.where(share == 1, b.config, a.config)
        pool.add(pool.dp.path(config, np.where(share == 1, b.kwh, a.kwh + share * (b.kwh - a.kwh))))


def _joined(a: Path, b: Path, from_b: Bools) -> Path:
    if not from_b.any():
        return a
    names = "config", "kwh", "cost", "below_min_kwh"
    return replace(a, **{n: np.where(from_b, getattr(b, n), getattr(a, n)) for n in names})


def cheapest_within(options: Sequence[Floats], budget_kwh: float) -> list[int]:
    """The multiple-choice knapsack: one row of (cost, kWh) from each table. Empty if none fits."""
    later_kwh = np.cumsum([0.0, *(table[:, 1].min() for table in options[::-1])])[-2::-1]
    sums, picks = np.zeros((1, 2)), np.zeros((1, 0), dtype=np.int64)
    for table, kwh in zip(options, later_kwh, strict=True):
        sums = (sums[:, None] + table).reshape(-1, 2)
        keep = np.lexsort(sums.T)
        keep = keep[sums[keep, 1] + kwh <= budget_kwh]
        if not len(keep):
            return []
        keep = keep[np.r_[True, np.diff(np.minimum.accumulate(sums[keep, 0])) < 0]]
        if len(keep) > _MAX_COMBINATIONS:
            keep = keep[np.linspace(0, len(keep) - 1, _MAX_COMBINATIONS).astype(int)]
        sums, picks = sums[keep], np.c_[picks[keep // len(table)], keep % len(table)]
    return [int(pick) for pick in picks[-1]]
