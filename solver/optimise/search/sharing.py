"""How the gensets that run on one bus divide its load, and what they burn together."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from solver.arrays import Floats
from solver.plant.fuel import fuel_kg_h, fuel_points, shared_fuel_points, shared_range_kw
from solver.study.gensets import Genset

_MOST_COMBINATIONS = 300
_EVEN_KNOTS = 16
_CHUNK = 2048


class Sharing(Protocol):
    range_kw: tuple[float, float]
    # (kW, kg/h) from no load upwards, straight between the points.
    points: tuple[Floats, Floats]

    def split(self, total_kw: Floats) -> Floats:
        """A row for each genset."""


class ByRating:
    def __init__(self, running: Sequence[Genset]) -> None:
        self._rated_kw = np.array([genset.rated_kw for genset in running])
        self.range_kw = shared_range_kw(running)
        self.points = shared_fuel_points(running)

    def split(self, total_kw: Floats) -> Floats:
        return np.outer(self._rated_kw / self._rated_kw.sum(), total_kw)


class LeastFuel:
    """On curves made of straight pieces, a cheapest split has at most one genset off a corner."""

    def __init__(self, running: Sequence[Genset]) -> None:
        self._running = running
        self._min_kw = np.array([genset.min_kw for genset in running])
        self.range_kw = low_kw, top_kw = self._min_kw.sum(), sum(g.top_kw for g in running)
        kinds = {
            g.model_dump_json(exclude={"name", "section"}): i for i, g in enumerate(running)
        }.values()
        self._others = {free: _on_corners(running, free) for free in kinds}
        kw, kg_h = _on_corners(running, None)
        corners_kw = kw.sum(axis=1)[_lower_hull(kw.sum(axis=1), kg_h)]
        knots = np.unique(np.r_[0.0, corners_kw, np.linspace(low_kw, top_kw, _EVEN_KNOTS)].round(9))
        flows = [fuel_kg_h(g, row) for g, row in zip(running, self.split(knots), strict=True)]
        self.points = _without_straight(knots, np.sum(flows, axis=0))

    def split(self, total_kw: Floats) -> Floats:
        low_kw, top_kw = self.range_kw
        chunks = np.array_split(total_kw.clip(low_kw, top_kw), len(total_kw) // _CHUNK + 1)
        kw = np.concatenate([self._cheapest(chunk) for chunk in chunks]).T
        under = total_kw < low_kw
        kw[:, under] = np.outer(self._min_kw / (low_kw or 1), total_kw[under])
        return kw

    def _cheapest(self, total_kw: Floats) -> Floats:
        # Start from a split that always fits, in case thinning has left a gap.
        room_kw = np.array([g.top_kw for g in self._running]) - self._min_kw
        best = self._min_kw + np.outer(total_kw - self.range_kw[0], room_kw / (room_kw.sum() or 1))
        least = np.sum([fuel_kg_h(g, best[:, i]) for i, g in enumerate(self._running)], axis=0)
        steps = np.arange(len(total_kw))
        for free, (kw, kg_h) in self._others.items():
            genset = self._running[free]
            rest_kw = total_kw[:, None] - kw.sum(axis=1)
            fits = (rest_kw >= genset.min_kw - 1e-7) & (rest_kw <= genset.top_kw + 1e-7)
            flow = np.where(fits, kg_h + fuel_kg_h(genset, rest_kw), np.inf)
            pick = flow.argmin(axis=1)
            better = flow[steps, pick] < least - 1e-9
            least[better] = flow[steps, pick][better]
            best[better] = kw[pick[better]]
            best[better, free] = rest_kw[steps, pick][better]
        return best


def _on_corners(running: Sequence[Genset], free: int | None) -> tuple[Floats, Floats]:
    """Splits with every genset but `free` on a corner: the kW of each, and their fuel flow."""
    kw, kg_h = np.zeros((1, len(running))), np.zeros(1)
    for i, genset in enumerate(running):
        if i == free:
            continue
        corners = np.unique(np.r_[fuel_points(genset)[0]].clip(genset.min_kw, genset.top_kw))
        kg_h = np.add.outer(kg_h, fuel_kg_h(genset, corners)).ravel()
        kw = np.repeat(kw, len(corners), axis=0)
        kw[:, i] = np.tile(corners, len(kw) // len(corners))
        total_kw = kw.sum(axis=1)
        bins = total_kw.round(6)
        if len(np.unique(bins)) > _MOST_COMBINATIONS:
            bins = np.ceil((bins - bins.min()) / np.ptp(bins) * _MOST_COMBINATIONS)
        slope = np.ptp(kg_h) / (np.ptp(total_kw) or 1)
        order = np.lexsort((kg_h - slope * total_kw, bins))
        keep = order[np.r_[True, np.diff(bins[order]) > 0]]
        kw, kg_h = kw[keep], kg_h[keep]
    return kw, kg_h


def _lower_hull(x: Floats, y: Floats) -> list[int]:
    """For points by rising x."""
    hull: list[int] = []
    for c in range(len(x)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (y[b] - y[a]) * (x[c] - x[a]) < (y[c] - y[a]) * (x[b] - x[a]) - 1e-6:
                break
            hull.pop()
        hull.append(c)
    return hull


def _without_straight(kw: Floats, kg_h: Floats) -> tuple[Floats, Floats]:
    bends = np.r_[True, np.abs(np.diff(np.diff(kg_h) / np.diff(kw))) > 1e-7, True]
    return kw[bends], kg_h[bends]
