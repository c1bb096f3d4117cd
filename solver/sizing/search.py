"""The search over sizes: a scan of the whole range, then a pattern search around its peaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.dp.evaluation import Evaluation, Evaluator
from solver.dp.lagrangian import Effort
from solver.plant.design_space import DesignSpace, Packs, capacity_kwh, sizes_of
from solver.sizing.efforts import Efforts
from solver.sizing.moves import Move, capacity_moves, converter_moves, split_moves
from solver.sizing.requirements import Required, required_by, with_smallest_converter

# Neighbours in the scan differ by this factor. It starts this many below the largest useful size.
_RATIO, _START = 1.5, 4
# It takes at least this many sizes below its start. The other two are safety limits.
_BELOW_START, _MAX_POINTS, _ABOVE_TOP = 4, 30, 9
# No battery is smaller than what holds the peak load for this long.
_SMALLEST_H = 5 / 3600
_MAX_MOVES = 12
# Differences that do not count, as shares of the sum at stake: in the scan, and near the best.
_SCAN_FLAT, _REFINE_FLAT, _FREE_CONVERTER_LOSS = 0.02, 0.004, 0.001


@dataclass(frozen=True, eq=False)
class Point:
    """An evaluated design. `tried` is the design as it was before its converter was made smaller."""

    evaluation: Evaluation
    tried: Packs
    need: Required | None = None

    @property
    def packs(self) -> Packs:
        return self.evaluation.packs

    @property
    def cost(self) -> float:
        return self.evaluation.cost

    @property
    def kwh(self) -> float:
        return capacity_kwh(self.packs)


class SizeSearch:
    """Another thread may read `scanned`, whose order can vary from run to run."""

    def __init__(
        self,
        space: DesignSpace,
        evaluator: Evaluator,
        efforts: Efforts,
        baseline_cost: float | None,
    ) -> None:
        self.space, self.evaluator, self.efforts = space, evaluator, efforts
        self.baseline_cost, self.scan_done = baseline_cost, False
        # Each has the best converter that was found for its capacity.
        self.scanned: list[Point] = []
        self._min_running_cost = space.scenarios.min_running_cost()
        self._top_kwh = self._largest_kwh()
        self._smallest_kwh = min(space.scenarios.peak_kw * _SMALLEST_H, self._top_kwh / 50)

    def _largest_kwh(self) -> float:
        """Beyond this, a battery costs more than it could conceivably save."""
        space = self.space
        max_kwh, per_kwh = space.ample_kwh(), min(cost.per_kwh for cost in space.costs)
        if self.baseline_cost is not None and per_kwh > 0:
            room = self.baseline_cost - self._min_running_cost
            min_kwh = max(space.scenarios.peak_kw / 20, 2 * space.module_kwh.sum(), 1e-3)
            max_kwh = min(max_kwh, max(room / per_kwh, min_kwh))
        for _, limit, per in space.limits():
            max_kwh = min(max_kwh, limit / (space.shares * per).sum())
        return max_kwh

    def rank(self, point: Point) -> tuple[float, float, float]:
        """Lower is better. Of designs that do not pay, the best loses least for each kWh."""
        if not np.isfinite(point.cost):
            return np.inf, np.inf, -point.kwh
        loss = point.cost - (self.baseline_cost or 0.0)
        if loss > 0 and self.baseline_cost is not None and not self.space.fixed:
            loss /= point.kwh
        return point.evaluation.low_load, loss, point.kwh

    def at_stake(self, point: Point | None) -> float:
        """The sum that differences are small against: the saving, or part of the investment."""
        if point is None or not np.isfinite(point.cost):
            return 0.02 * self._min_running_cost
        saving = (self.baseline_cost or 0.0) - point.cost
        return max(saving, 0.2 * self.space.price(point.packs), 1e-6 * point.cost)

    def evaluate(self, packs: Packs, effort: Effort, near: Point | None, at_stake: float) -> Point:
        if capacity_kwh(packs) <= 0 or (not self.space.fixed and self._too_small(packs)):
            return Point(Evaluation(packs, np.inf), packs)
        start = near.evaluation if near else None
        return self.point_of(self.evaluator.evaluate(packs, effort, at_stake, start))

    def point_of(self, found: Evaluation) -> Point:
        if not found.operations:
            return Point(found, found.packs)
        need = required_by(self.space, found)
        return Point(with_smallest_converter(self.space, found, need), found.packs, need)

    def smallest_free_converter(self, point: Point) -> Point:
        """For a converter with no price: bisect to the smallest that costs no more to run."""
        space, (kwh, kw), at_stake = self.space, sizes_of(point.packs), self.at_stake(point)
        low, high, limit = 0.0, 1.0, point.cost + _FREE_CONVERTER_LOSS * at_stake
        while (
            high - low > 0.02 * high
            and (packs := space.packs(kwh, kw * (low + high) / 2)) != point.packs
        ):
            found = self.evaluate(packs, self.efforts.refine, point, at_stake)
            if found.cost <= limit and self.rank(found)[0] <= self.rank(point)[0]:
                high, point = (low + high) / 2, found
            else:
                low = (low + high) / 2
        return point

    def _too_small(self, packs: Packs) -> bool:
        return capacity_kwh(packs) < 0.99 * self._smallest_kwh

    def scan(self) -> None:
        """Two chains of sizes, down and up from the middle, each point starting from the last."""
        executor = self.evaluator.executor
        if self.space.all_fixed:
            self._at_capacity(self._top_kwh, None, None)
            return
        executor.map(lambda chain: chain(), (self._scan_down, self._scan_up))
        # Between two points may lie the size at which the larger first stands in for a unit.
        curve = self.curve()
        best = min(curve, key=self.rank, default=None)
        pairs = zip([0.0, *(point.kwh for point in curve)], curve, strict=False)
        executor.map(lambda pair: self._at_requirement(*pair, best), pairs)

    def _grid_kwh(self, place: int) -> float:
        kwh = self._top_kwh
        for _ in range(abs(place)):
            kwh = kwh / _RATIO if place > 0 else kwh * _RATIO
        return max(float(f"{kwh:.3g}") if place else kwh, self.space.module_kwh.min())

    def _grid(self, places: range) -> Iterator[tuple[int, float, Packs]]:
        """Each design once: whole modules and limits can make two places the same."""
        last: Packs = ()
        for place in places:
            packs = self.space.packs(self.space.shares * self._grid_kwh(place))
            if packs != last and not self._too_small(packs):
                yield place, self._grid_kwh(place), (last := packs)

    def _scan_down(self) -> None:
        best = last = None
        for place, kwh, _ in self._grid(range(_START + 1, _MAX_POINTS)):
            if best and last and place > _START + _BELOW_START and best.kwh > 1.2 * last.kwh:
                return
            last = self._at_capacity(kwh, last, best)
            best = min(best or last, last, key=self.rank)
            # A size that keeps no schedule leaves no hope for a smaller one.
            if not np.isfinite(last.cost):
                return

    def _scan_up(self) -> None:
        space, best, last = self.space, None, None
        for place, kwh, packs in self._grid(range(_START, -_ABOVE_TOP, -1)):
            if best and last and np.isfinite(best.cost):
                if place < 0 and not self._may_beat(best, packs, self._min_running_cost):
                    return
                # Well past the peak, a size is worth a point only if its converter could make it one.
                if last is not best and last.cost - best.cost > self.at_stake(best):
                    if not self._may_beat(best, packs, self._min_running_cost):
                        return
                    probe = self.evaluate(packs, self.efforts.scan, last, 5 * self.at_stake(best))
                    smallest = self._at_least(probe, capacity_kwh(packs) / _RATIO)
                    if not self._may_beat(best, smallest, probe.cost - space.price(probe.packs)):
                        continue
            last = self._at_capacity(kwh, last, best)
            best = min(best or last, last, key=self.rank)

    def _may_beat(self, best: Point, packs: Packs, running_cost: float) -> bool:
        """Whether these cells could rank above the best, at this running cost and no converter."""
        space, kwh = self.space, capacity_kwh(packs)
        cells = space.packs(sizes_of(packs)[0], 0 * space.shares)
        hope = Point(Evaluation(cells, space.price(cells) + running_cost), cells)
        return kwh <= _RATIO * space.ample_kwh() and self.rank(hope) < self.rank(best)

    def _at_least(self, point: Point, above_kwh: float) -> Packs:
        """The capacity that a point's configurations require, if that is above `above_kwh`."""
        kwh = self.space.rounded_up(point.need.kwh.max(axis=0)) if point.need else np.zeros(1)
        within = 1.02 * above_kwh < kwh.sum() < 0.98 * point.kwh
        return self.space.packs(kwh, sizes_of(point.packs)[1]) if within else point.packs

    def _at_requirement(self, above_kwh: float, point: Point, best: Point | None) -> None:
        packs, price = self._at_least(point, above_kwh), self.space.price
        if best and packs != point.packs:
            running_cost = point.cost - price(point.packs) - self.at_stake(best) / 2
            if self._may_beat(best, packs, running_cost):
                self._tuned(self._try(packs, point, best), best)

    def _try(self, packs: Packs, near: Point | None, best: Point | None) -> Point:
        return self.evaluate(packs, self.efforts.scan, near, self.at_stake(best))

    def _at_capacity(self, total_kwh: float, near: Point | None, best: Point | None) -> Point:
        """Try a converter like the neighbour's, and the largest that a rule could use."""
        space, tried = self.space, []
        if near is None or not np.isfinite(near.cost):
            kwh = sizes_of(space.packs(space.shares * total_kwh))[0]
        else:
            near_kwh, near_kw = sizes_of(near.packs)
            shares = (
                (3 * near_kwh / near.kwh + space.shares) / 4 if space.separate else space.shares
            )
            kwh = sizes_of(space.packs(shares * total_kwh))[0]
            kw = kwh * near_kw.sum() / np.sqrt(near.kwh * kwh.sum())
            if space.priced_converter:
                tried.append(self._try(space.packs(kwh, kw), near, best))
        largest = space.packs(kwh)
        doubtful = not tried or space.has_reserve or self.rank(tried[0])[0] > 0
        if doubtful and largest not in [point.tried for point in tried]:
            tried.append(self._try(largest, tried[0] if tried else near, best))
        return self._tuned(min(tried, key=self.rank), best, tried[-1])

    def _tuned(self, point: Point, best: Point | None, *others: Point) -> Point:
        """The best converter, and the best split between the buses, for one total capacity."""
        space, effort = self.space, self.efforts.scan
        at_stake = self.at_stake(min(best or point, point, key=self.rank))
        for one in dict.fromkeys((point, *others)):
            point = min(point, self._snapped(one, effort, at_stake, False, 0.0), key=self.rank)
        moves = [*converter_moves(space, False), *split_moves(space)]
        point = self._descend(point, moves, (0.28, 0.12, 0.05), effort, at_stake, _SCAN_FLAT, False)
        self.scanned.append(point)
        return point

    def _snapped(
        self, point: Point, effort: Effort, at_stake: float, capacity: bool, nearness: float
    ) -> Point:
        """The point, or a better one whose size is just what its configurations require."""
        if point.need is None:
            return point
        space, (kwh, kw) = self.space, sizes_of(point.packs)
        min_kwh, min_kw = (
            self.space.rounded_up(point.need.kwh.max(axis=0)),
            point.need.kw.max(axis=0),
        )
        if capacity and min_kwh.sum() > nearness * kwh.sum():
            kwh = min_kwh
        if space.priced_converter and min_kw.sum() > nearness * kw.sum():
            kw = min_kw
        packs = space.packs(kwh, kw)
        if space.price(point.packs) - space.price(packs) <= 1e-4 * at_stake:
            return point
        return min(point, self.evaluate(packs, effort, point, at_stake), key=self.rank)

    def _descend(
        self,
        point: Point,
        moves: Sequence[Move],
        steps: Sequence[float],
        effort: Effort,
        at_stake: float,
        flat: float,
        side_by_side: bool,
    ) -> Point:
        """Move while that gains, in ever smaller steps. A direction that has become flat is left."""
        known = {point.packs: point, point.tried: point}

        def at(packs: Packs) -> Point:
            return known.get(packs) or self.evaluate(packs, effort, point, at_stake)

        for step in steps:
            steep = []
            for move in moves if np.isfinite(point.cost) else ():
                ways, differences = [-step, step], [0.0]
                for _ in range(_MAX_MOVES):
                    designs = [move(*sizes_of(point.packs), way) for way in ways]
                    if side_by_side:
                        found = self.evaluator.executor.map(at, designs)
                    else:
                        found = [at(designs[0])]
                        # Near a smooth peak, one side gains no more than the other loses.
                        worse = self.rank(found[0]) >= self.rank(point)
                        steep_side = self._difference(found[0], point) > flat * at_stake / 2
                        if worse and (steep_side or found[0] is point):
                            found += map(at, designs[1:])
                    known |= {packs: one for one in found for packs in (one.packs, one.tried)}
                    differences += [self._difference(one, point) for one in found]
                    better = min(found, key=self.rank)
                    if self.rank(better) >= self.rank(point):
                        break
                    ways, gain, point = (
                        [ways[found.index(better)]],
                        self._difference(better, point),
                        better,
                    )
                    if gain < flat * at_stake / 4:
                        break
                if max(differences[-2:]) > 3 * flat * at_stake:
                    steep.append(move)
            moves = steep
        return point

    def _difference(self, one: Point, other: Point) -> float:
        """In money, on the measure by which they are ranked."""
        (low_load, loss, kwh), (other_low_load, other_loss, _) = self.rank(one), self.rank(other)
        if low_load != other_low_load:
            return np.inf
        if min(loss, other_loss) > 0 and self.baseline_cost is not None and not self.space.fixed:
            return abs(loss - other_loss) * kwh * 5
        return abs(one.cost - other.cost)

    def curve(self) -> list[Point]:
        """The best scanned point at each capacity, by rising capacity."""
        by_size: dict[float, Point] = {}
        for point in sorted(self.scanned.copy(), key=self.rank):
            by_size.setdefault(round(point.kwh, 2), point)
        return [by_size[kwh] for kwh in sorted(by_size) if kwh]

    def refine(self) -> list[Point]:
        """The designs that are worth the final effort, best first."""
        self.scan_done = True
        curve, worst = self.curve(), (np.inf, np.inf, np.inf)
        ranks = [worst, *map(self.rank, curve), worst]
        peaks = [p for i, p in enumerate(curve) if ranks[i] > ranks[i + 1] <= ranks[i + 2]]
        peaks = sorted((peak for peak in peaks if np.isfinite(peak.cost)), key=self.rank)
        if not peaks:
            return []
        at_stake = self.at_stake(peaks[0])
        peaks = [peak for peak in peaks[:2] if self._difference(peak, peaks[0]) <= 0.1 * at_stake]
        found = self.evaluator.executor.map(lambda peak: self._climb(peak, at_stake), peaks)
        ranked = sorted((point for points in found for point in points), key=self.rank)
        close = [p for p in ranked if self._difference(p, ranked[0]) <= 0.03 * at_stake]
        return list({point.packs: point for point in close}.values())

    def _climb(self, peak: Point, at_stake: float) -> list[Point]:
        space, effort, start = self.space, self.efforts.refine, peak
        if effort != self.efforts.scan:
            again = self.evaluate(peak.packs, effort, peak, at_stake)
            start = again if self.rank(again)[0] <= self.rank(peak)[0] else peak
        moves = [*capacity_moves(space), *converter_moves(space, True), *split_moves(space)]
        steps = (0.2, 0.09, 0.04, 0.015, 0.005)
        point = self._descend(start, moves, steps, effort, at_stake, _REFINE_FLAT, True)
        return [self._snapped(point, effort, at_stake, True, 0.8), point, start]
