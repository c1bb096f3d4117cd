"""The scan over capacity, which is the Size plot. Each point has its own best converter."""

from collections.abc import Iterator

import numpy as np

from solver.plant.design_space import Packs, capacity_kwh, sizes_of
from solver.sizing.efforts import Efforts
from solver.sizing.moves import converter_moves, split_moves
from solver.sizing.objective import Objective, Point
from solver.sizing.pattern import PatternSearch

# Neighbours differ by this factor. Place 0 is the largest size that could pay.
_RATIO = 1.5
# The scan begins at the first place, and goes at least to the second. The others are its limits.
_START, _SMALL, _SMALLEST, _LARGEST = 4, 8, 30, -9
# A negligible difference, as a share of the cost scale.
_FLAT = 0.02
_STEPS = (0.28, 0.12, 0.05, 0.02)


class Scan:
    """Another thread may read the curve at any time."""

    def __init__(self, objective: Objective, efforts: Efforts) -> None:
        self._objective, self._space, self._effort = objective, objective.space, efforts.scan
        self._plot_effort = efforts.plot
        self._points: list[Point] = []
        self.done = False

    def curve(self) -> list[Point]:
        """The best point at each capacity, by rising capacity."""
        by_size: dict[float, Point] = {}
        for point in sorted(self._points.copy(), key=self._objective.rank):
            by_size.setdefault(round(point.kwh, 2), point)
        return [by_size[kwh] for kwh in sorted(by_size) if kwh]

    def run(self) -> None:
        """Two chains of sizes, down and up from the middle, each point starting from the last."""
        executor = self._objective.evaluator.executor
        if self._space.all_fixed:
            self._at_capacity(self._objective.max_kwh, None, None)
        else:
            executor.map(lambda chain: chain(), (self._down, self._up))
            # Between two points may lie the size at which the larger first replaces a unit.
            curve = self.curve()
            pairs = zip([0.0, *(point.kwh for point in curve)], curve, strict=False)
            executor.map(lambda pair: self._between(*pair, self._objective.best(*curve)), pairs)
        self.done = True

    def _grid(self, places: range) -> Iterator[tuple[int, float, Packs]]:
        """Each design once: whole modules and limits can make two places the same."""
        last: Packs = ()
        for place in places:
            kwh = self._objective.max_kwh
            for _ in range(abs(place)):
                kwh = float(f"{kwh / _RATIO if place > 0 else kwh * _RATIO:.3g}")
            kwh = max(kwh, self._space.module_kwh.min(), self._space.min_kwh)
            packs = self._space.packs(self._space.shares * kwh)
            if packs != last and not self._objective.too_small(packs):
                yield place, kwh, (last := packs)

    def _down(self) -> None:
        best = last = None
        for place, kwh, _ in self._grid(range(_START + 1, _SMALLEST)):
            if best and last and place > _SMALL and best.kwh > 1.2 * last.kwh:
                return
            last = self._at_capacity(kwh, last, best)
            best = self._objective.best(best, last)
            # If the plant needs a battery and this one is too small, smaller ones fail too.
            if self._objective.baseline_cost is None and not np.isfinite(last.cost):
                return

    def _up(self) -> None:
        objective, price, best, last = self._objective, self._space.price, None, None
        for place, kwh, packs in self._grid(range(_START, _LARGEST, -1)):
            if best and last and np.isfinite(best.cost):
                cost_scale = objective.cost_scale(best)
                past_peak = last is not best and last.cost - best.cost > cost_scale
                if (past_peak or place < 0) and not self._may_beat(best, packs):
                    return
                if past_peak:
                    # Such a size gets a point only if the largest converter could make it the best.
                    probe = objective.evaluate(
                        packs, self._effort, last, cost_scale, price(packs) / 2
                    )
                    needed = self._needed(probe, capacity_kwh(packs) / _RATIO)
                    if not self._may_beat(best, needed, probe.cost - price(probe.packs)):
                        continue
            last = self._at_capacity(kwh, last, best)
            best = objective.best(best, last)

    def _may_beat(self, best: Point, packs: Packs, running_cost: float | None = None) -> bool:
        """Whether this capacity could rank above the best, if its converter were free."""
        objective, space, kwh = self._objective, self._space, capacity_kwh(packs)
        cost = space.price(space.packs(sizes_of(packs)[0], 0 * space.shares))
        cost += objective.min_running_cost if running_cost is None else running_cost
        better = objective.rank_of(0, cost, kwh) < objective.rank(best)
        return better and kwh <= _RATIO * space.max_useful_kwh()

    def _needed(self, point: Point, above_kwh: float) -> Packs:
        """The capacity that a point's configurations require, if that is above `above_kwh`."""
        kwh = self._space.rounded_up(point.need.kwh.max(axis=0)) if point.need else np.zeros(1)
        within = 1.02 * above_kwh < kwh.sum() < 0.98 * point.kwh
        return self._space.packs(kwh, sizes_of(point.packs)[1]) if within else point.packs

    def _between(self, above_kwh: float, point: Point, best: Point) -> None:
        objective, packs = self._objective, self._needed(point, above_kwh)
        cost_scale = objective.cost_scale(best)
        best_case = point.cost - self._space.price(point.packs) - cost_scale / 4
        if packs != point.packs and self._may_beat(best, packs, best_case):
            self._tune([objective.evaluate(packs, self._effort, point, cost_scale)], best)

    def _at_capacity(self, total_kwh: float, near: Point | None, best: Point | None) -> Point:
        """Start from a design like the neighbour's, and from one with the largest converter."""
        objective, space, tried = self._objective, self._space, []
        largest, cost_scale = space.packs(space.shares * total_kwh), objective.cost_scale(best)
        if near and np.isfinite(near.cost) and (space.priced_converter or space.separate):
            near_kwh, near_kw = sizes_of(near.packs)
            shares = (
                (3 * near_kwh / near.kwh + space.shares) / 4 if space.separate else space.shares
            )
            kwh = sizes_of(space.packs(shares * total_kwh))[0]
            kw = kwh * near_kw.sum() / np.sqrt(near.kwh * kwh.sum())
            if near.need and near.need.kw.max(axis=0).sum() > 0.999 * near_kw.sum():
                # A rule sets it, and requires no more of a larger battery.
                kw = near_kw * min(1.0, kwh.sum() / near.kwh)
            like = space.packs(kwh, kw if space.priced_converter else None)
            tried.append(objective.evaluate(like, self._effort, near, cost_scale))
            # A larger battery can replace a unit where its neighbour could not.
            upwards = total_kwh > near.kwh or space.separate or self._plot_effort
            if largest != like and (upwards or objective.rank(tried[0])[0]):
                tried += self._with_more_power(tried[0], largest, cost_scale)
        else:
            tried.append(objective.evaluate(largest, self._effort, near, cost_scale))
        return self._tune(tried, best)

    def _with_more_power(self, like: Point, largest: Packs, cost_scale: float) -> list[Point]:
        """With the largest converter; and a medium one, if only its price makes it worse."""
        objective, space = self._objective, self._space
        margin = max(0.0, space.price(largest) - space.price(like.packs))
        found = objective.evaluate(largest, self._effort, like, cost_scale, margin)
        (kwh, kw), like_kw = sizes_of(found.packs), sizes_of(like.packs)[1]
        middle = space.packs(kwh, np.maximum(np.sqrt(kw * like_kw), kw / 3))
        best_case = found.cost - space.price(found.packs) + space.price(middle) + _FLAT * cost_scale
        if not found.need or kw.sum() < 2 * like_kw.sum() or not best_case < like.cost < found.cost:
            return [found]
        return [found, objective.evaluate(middle, self._effort, like, cost_scale, 0.0)]

    def _tune(self, tried: list[Point], best: Point | None) -> Point:
        """The best converter, and the best split between the buses, for one total capacity."""
        objective, space = self._objective, self._space
        cost_scale = objective.cost_scale(objective.best(best, *tried))
        # On a short log, each step's load makes a corner in the cost, and trials are quick.
        flat = _FLAT / 5 if self._plot_effort and not space.separate else _FLAT
        search = PatternSearch(objective, self._effort, cost_scale, flat, False)
        # Two designs whose configurations require the same converter need only one more trial.
        needs = {
            one.need and one.need.kw.tobytes(): one
            for one in sorted(tried, key=objective.rank)[::-1]
        }
        point = objective.best(*(search.snapped(one, False, 0.2) for one in needs.values()))
        point = search.descend(point, [*converter_moves(space, False), *split_moves(space)], _STEPS)
        if self._plot_effort and point.need and not point.evaluation.exact:
            point = objective.evaluate(point.tried, self._plot_effort, point, cost_scale)
        self._points.append(point)
        return point
