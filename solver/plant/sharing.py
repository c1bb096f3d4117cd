"""How the units that run in one island divide its load, and what they cost together."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from solver.arrays import Floats
from solver.plant.model import Unit

# "lower_envelope" is for lower bounds: a convex curve below every possible split.
Policy = Literal["by_rating", "least_fuel", "lower_envelope"]
Prices = tuple[float, ...]

_MAX_COMBINATIONS = 300
_EVEN_POINTS = 16
_CHUNK = 2048


def power_range_kw(units: Sequence[Unit], policy: Policy) -> tuple[float, float]:
    """Minimum and maximum total power. By rating, the first unit at a limit limits them all."""
    if policy != "by_rating":
        return sum(unit.min_kw for unit in units), sum(unit.max_kw for unit in units)
    rated_kw = sum(unit.rated_kw for unit in units)
    return (
        rated_kw * max((unit.min_kw / unit.rated_kw for unit in units), default=0.0),
        rated_kw * min((unit.max_kw / unit.rated_kw for unit in units), default=0.0),
    )


class Sharing:
    """Load sharing in proportion to rating, as with equal speed droop.

    Of a total of P kW, unit u gives p[u] = P * rated_kw[u] / sum(rated_kw). The joint cost per hour
    is sum(cost[u](p[u])), and `kw` and `cost_per_h` are its breakpoints.
    """

    policy: Policy = "by_rating"

    def __init__(self, units: Sequence[Unit], fuel_per_kg: Prices) -> None:
        self._units, self._prices = units, fuel_per_kg
        self.min_kw, self.max_kw = power_range_kw(units, self.policy)
        kw, cost_per_h = self._curve() if units else (np.zeros(1), np.zeros(1))
        bent = np.abs(np.diff(np.diff(cost_per_h) / np.diff(kw))) > 1e-9
        ends = [0.0, min(self.min_kw, self.max_kw), self.max_kw]
        inner = kw[1:-1][bent & (np.abs(kw[1:-1, None] - ends).min(axis=1) > 1e-6)]
        self.kw: Floats = np.unique(np.r_[ends, inner[inner < self.max_kw]])
        self.cost_per_h: Floats = np.asarray(np.interp(self.kw, kw, cost_per_h))

    def split(self, total_kw: Floats) -> Floats:
        """A row for each unit."""
        rated_kw = np.array([unit.rated_kw for unit in self._units])
        return np.outer(rated_kw / rated_kw.sum(), total_kw)

    def _curve(self) -> tuple[Floats, Floats]:
        shares = np.concatenate([np.array(u.curve_kw) / u.rated_kw for u in self._units])
        kw = np.unique(shares.round(12)) * sum(unit.rated_kw for unit in self._units)
        return kw, self._cost(self.split(kw))

    def _cost(self, unit_kw: Floats) -> Floats:
        pairs = zip(self._units, unit_kw, strict=True)
        return np.sum([unit.cost_per_h(kw, self._prices) for unit, kw in pairs], axis=0)

    def _corners_kw(self, unit: Unit, min_kw: float) -> Floats:
        return np.unique(np.clip(unit.curve_kw, min_kw, unit.max_kw))


class _LeastCost(Sharing):
    """Economic dispatch: minimise sum(cost[u](p[u])) with sum(p) = P and min_kw <= p <= max_kw.

    On piecewise linear curves, some optimum has at most one unit between two breakpoints. Such
    splits are enumerated, and thinned out where there are more than `_MAX_COMBINATIONS`.
    """

    policy = "least_fuel"

    def _curve(self) -> tuple[Floats, Floats]:
        kinds = {unit: place for place, unit in enumerate(self._units)}.values()
        self._others = {free: self._on_corners(free) for free in kinds}
        unit_kw, cost = self._on_corners(None)
        corners_kw = unit_kw.sum(axis=1)[lower_hull(unit_kw.sum(axis=1), cost)]
        even_kw = np.linspace(self.min_kw, self.max_kw, _EVEN_POINTS)
        kw = np.unique(np.r_[0.0, corners_kw, even_kw].round(9))
        return kw, self._cost(self.split(kw))

    def split(self, total_kw: Floats) -> Floats:
        within_kw = total_kw.clip(self.min_kw, self.max_kw)
        chunks = np.array_split(within_kw, len(total_kw) // _CHUNK + 1)
        kw = np.concatenate([self._cheapest(chunk) for chunk in chunks]).T
        under = total_kw < self.min_kw
        shares = [unit.min_kw / (self.min_kw or 1) for unit in self._units]
        kw[:, under] = np.outer(shares, total_kw[under])
        return kw

    def _cheapest(self, total_kw: Floats) -> Floats:
        # Start from a split that always fits, because not every combination of corners is kept.
        min_kw = np.array([unit.min_kw for unit in self._units])
        room_kw = np.array([unit.max_kw for unit in self._units]) - min_kw
        best = min_kw + np.outer(total_kw - self.min_kw, room_kw / (room_kw.sum() or 1))
        best_cost, steps = self._cost(best.T), np.arange(len(total_kw))
        for free, (kw, others_cost) in self._others.items():
            unit = self._units[free]
            rest_kw = total_kw[:, None] - kw.sum(axis=1)
            fits = (rest_kw >= unit.min_kw - 1e-7) & (rest_kw <= unit.max_kw + 1e-7)
            cost = np.where(fits, others_cost + unit.cost_per_h(rest_kw, self._prices), np.inf)
            pick = cost.argmin(axis=1)
            better = cost[steps, pick] < best_cost - 1e-9
            best_cost[better] = cost[steps, pick][better]
            best[better] = kw[pick[better]]
            best[better, free] = rest_kw[steps, pick][better]
        return best

    def _on_corners(self, free: int | None) -> tuple[Floats, Floats]:
        """Splits with every unit but `free` on a corner: the kW of each, and their cost."""
        kw, cost = np.zeros((1, len(self._units))), np.zeros(1)
        for place, unit in enumerate(self._units):
            if place == free:
                continue
            corners_kw = self._corners_kw(unit, unit.min_kw)
            cost = np.add.outer(cost, unit.cost_per_h(corners_kw, self._prices)).ravel()
            kw = np.repeat(kw, len(corners_kw), axis=0)
            kw[:, place] = np.tile(corners_kw, len(kw) // len(corners_kw))
            total_kw = kw.sum(axis=1)
            bins = total_kw.round(6)
            if len(np.unique(bins)) > _MAX_COMBINATIONS:
                bins = np.ceil((bins - bins.min()) / np.ptp(bins) * _MAX_COMBINATIONS)
            slope = np.ptp(cost) / (np.ptp(total_kw) or 1)
            order = np.lexsort((cost - slope * total_kw, bins))
            keep = order[np.r_[True, np.diff(bins[order]) > 0]]
            kw, cost = kw[keep], cost[keep]
        return kw, cost


class _LowerEnvelope(Sharing):
    """For lower bounds: the segments of the units' convex hulls, in order of rising slope.

    No split of the load costs less than this curve. There may be no split that costs as little.
    """

    policy = "lower_envelope"

    def _curve(self) -> tuple[Floats, Floats]:
        widths_kw, slopes, idle_cost = [], [], 0.0
        for unit in self._units:
            kw = self._corners_kw(unit, 0.0)
            cost = unit.cost_per_h(kw, self._prices)
            hull = lower_hull(kw, cost)
            widths_kw += np.diff(kw[hull]).tolist()
            slopes += (np.diff(cost[hull]) / np.diff(kw[hull])).tolist()
            idle_cost += cost[0]
        order = np.argsort(slopes, kind="stable")
        width_kw, slope = np.array(widths_kw)[order], np.array(slopes)[order]
        return np.r_[0.0, width_kw.cumsum()], idle_cost + np.r_[0.0, (width_kw * slope).cumsum()]


@lru_cache(maxsize=4096)
def share(units: tuple[Unit, ...], fuel_per_kg: Prices, policy: Policy) -> Sharing:
    kinds = {"by_rating": Sharing, "least_fuel": _LeastCost, "lower_envelope": _LowerEnvelope}
    return (kinds[policy] if len(units) > 1 else Sharing)(units, fuel_per_kg)


def lower_hull(x: Floats, y: Floats) -> list[int]:
    """For points by rising x."""
    hull: list[int] = []
    for c in range(len(x)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (y[b] - y[a]) * (x[c] - x[a]) < (y[c] - y[a]) * (x[b] - x[a]):
                break
            hull.pop()
        hull.append(c)
    return hull
