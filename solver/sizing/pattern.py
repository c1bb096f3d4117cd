"""Pattern search: move to a better neighbour while there is one, in ever smaller steps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.dp.lagrangian import Effort
from solver.plant.design_space import Packs, sizes_of
from solver.sizing.moves import Move, capacity_moves, converter_moves, split_moves
from solver.sizing.objective import Objective, Point

_MAX_MOVES = 12
# Steps, as shares of the size. The last ones find a corner, such as the smallest feasible size.
_STEPS, _CORNER_STEPS = (0.2, 0.09, 0.04), (0.015, 0.005)
# A long step, because the best design may have most of its capacity in one section.
_FAR_STEP = 0.55
# As shares of the cost scale: a negligible difference; how far below the best a peak is still
# refined, and a design still gets the final effort; what a smaller free converter may lose.
_FLAT, _NEAR_PEAK, _NEAR_BEST, _FREE_CONVERTER_LOSS = 0.0025, 0.1, 0.03, 0.003


@dataclass(frozen=True)
class PatternSearch:
    objective: Objective
    effort: Effort
    cost_scale: float
    # A negligible difference, as a share of `cost_scale`.
    flat: float
    # Whether both directions of a move are evaluated at once.
    side_by_side: bool

    def descend(self, point: Point, moves: Sequence[Move], steps: Sequence[float]) -> Point:
        """A move is left out of the smaller steps once the cost is flat along it."""
        known = {point.packs: point, point.tried: point}
        for step in steps:
            steep = []
            for move in moves if np.isfinite(point.cost) else ():
                point, difference = self._along(point, move, step, known)
                steep += [move] if difference > 3 * self.flat * self.cost_scale else []
            moves = steep
        return point

    def _along(
        self, point: Point, move: Move, step: float, known: dict[Packs, Point]
    ) -> tuple[Point, float]:
        """The best point along one move, and the largest difference to its last neighbours."""
        objective, price = self.objective, self.objective.space.price
        flat = self.flat * self.cost_scale

        def at(way: float) -> Point:
            packs = move(*sizes_of(point.packs), way)
            return known.get(packs) or objective.evaluate(
                packs, self.effort, point, self.cost_scale, 0
            )

        ways, differences = [-step, step], [0.0]
        for _ in range(_MAX_MOVES):
            if self.side_by_side:
                found = objective.evaluator.executor.map(at, ways)
            else:
                # At a constant efficiency, a smaller converter cannot gain more than its price.
                saved = price(point.packs) - price(move(*sizes_of(point.packs), ways[0]))
                futile = 0 < saved < flat / 2 and not objective.space.losses_by_load
                found = [point if futile else at(ways[0])]
                # Near a smooth optimum, one side gains no more than the other loses.
                steep = found[0] is point or objective.difference(found[0], point) > flat / 2
                if steep and objective.best(point, found[0]) is point:
                    found += map(at, ways[1:])
            known |= {packs: one for one in found for packs in (one.packs, one.tried)}
            differences += [objective.difference(one, point) for one in found]
            if (better := objective.best(point, *found)) is point:
                break
            gain, point = objective.difference(better, point), better
            ways = [ways[found.index(better)]]
            if gain < flat / 4:
                break
        return point, max(differences[-2:])

    def snapped(self, point: Point, capacity: bool, at_least: float = 0.0) -> Point:
        """The point, or a better one whose size is just what its configurations require.

        A size is kept if the requirement is less than `at_least` of it.
        """
        if point.need is None:
            return point
        space, (kwh, kw) = self.objective.space, sizes_of(point.packs)
        min_kwh, min_kw = space.rounded_up(point.need.kwh.max(axis=0)), point.need.kw.max(axis=0)
        if capacity and min_kwh.sum() > at_least * kwh.sum():
            kwh = min_kwh
        if space.priced_converter and min_kw.sum() > at_least * kw.sum():
            kw = min_kw
        packs = space.packs(kwh, kw)
        saved = space.price(point.packs) - space.price(packs)
        loses_less = space.losses_by_load and kw.sum() < 0.99 * sizes_of(point.packs)[1].sum()
        if saved <= self.flat * self.cost_scale / 20 and not loses_less:
            return point
        found = self.objective.evaluate(packs, self.effort, point, self.cost_scale, 0.0)
        return self.objective.best(point, found)


def refine(
    objective: Objective, curve: Sequence[Point], effort: Effort, again: bool
) -> list[Point]:
    """From the peaks of the scan to the designs that are worth the final effort, best first.

    With `again`, a peak is first evaluated at this effort.
    """
    space, worst = objective.space, (np.inf, np.inf, np.inf)
    ranks = [worst, *map(objective.rank, curve), worst]
    peaks = [point for i, point in enumerate(curve) if ranks[i] > ranks[i + 1] <= ranks[i + 2]]
    if not (peaks := sorted((p for p in peaks if np.isfinite(p.cost)), key=objective.rank)):
        return []
    search = PatternSearch(objective, effort, objective.cost_scale(peaks[0]), _FLAT, True)

    def near(points: list[Point], share: float) -> list[Point]:
        alike = [p for p in points if objective.rank(p)[0] == objective.rank(points[0])[0]]
        return [p for p in alike if objective.difference(p, points[0]) <= share * search.cost_scale]

    def tied(point: Point) -> bool:
        """At the size that a rule requires, capacity and converter must change together."""
        needed_kwh = point.need.kwh.max(axis=0).sum() if point.need else 0.0
        return bool(needed_kwh > 0.98 * point.kwh) and not space.separate

    def refine_peak(peak: Point) -> list[Point]:
        start = objective.evaluate(peak.packs, effort, peak, search.cost_scale) if again else peak
        start = start if objective.rank(start)[0] <= objective.rank(peak)[0] else peak
        resizing, others = (
            capacity_moves(space),
            [*converter_moves(space, True), *split_moves(space)],
        )
        # Where a plant needs a battery, one of its two sizes may be the smallest feasible.
        if objective.baseline_cost is not None and space.priced_converter:
            resizing = resizing[:-1]
        point = search.descend(start, resizing + others, _STEPS[:2])
        point = search.descend(point, split_moves(space), [_FAR_STEP])
        snapped = search.snapped(point, True, 0.8)
        if tied(snapped):
            finest = search.descend(snapped, resizing[:1], _STEPS[2:])
        else:
            finest = search.descend(snapped, resizing + others, _STEPS[2:] + _CORNER_STEPS)
        return [
            search.snapped(finest, True, 0.8) if finest is not snapped else finest,
            point,
            start,
        ]

    found = objective.evaluator.executor.map(refine_peak, near(peaks[:2], _NEAR_PEAK))
    ranked = sorted((point for points in found for point in points), key=objective.rank)
    return list({point.packs: point for point in near(ranked, _NEAR_BEST)}.values())


def smallest_free_converter(objective: Objective, point: Point, effort: Effort) -> Point:
    """For a converter with no price: bisect to the smallest that costs no more to run."""
    (kwh, kw), cost_scale = sizes_of(point.packs), objective.cost_scale(point)
    low, high, limit = 0.0, 1.0, point.cost + _FREE_CONVERTER_LOSS * cost_scale
    while high - low > 0.02 * high > 1e-5:
        share = (low + high) / 2
        if (packs := objective.space.packs(kwh, kw * share)) == point.packs:
            break
        found = objective.evaluate(packs, effort, point, cost_scale, limit - point.cost + 1e-6)
        if (
            found.need
            and found.cost <= limit
            and objective.rank(found)[0] <= objective.rank(point)[0]
        ):
            high, point = share, found
        else:
            low = share
    return point
