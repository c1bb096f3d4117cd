"""How designs of one battery option are evaluated and compared."""

from dataclasses import dataclass, replace

import numpy as np

from solver.audit.shore import SHORT_KWH, missed_charge_short_kwh
from solver.dp.evaluation import Evaluation, Evaluator
from solver.dp.lagrangian import Effort
from solver.plant.design_space import DesignSpace, Packs, capacity_kwh, sizes_of
from solver.plant.missed import margin_applies
from solver.plant.prices import fuel_eu_is_linear
from solver.sizing.penalty import with_exact_penalty
from solver.sizing.requirements import (
    Required,
    required_by,
    smallest_converter,
    with_smallest_converter,
)

# No battery is smaller than what holds the peak load for this long.
_SMALLEST_H = 5 / 3600
# With losses by load, a converter that is used to less than this share is tried at that size.
_WELL_USED = 0.99


@dataclass(frozen=True, eq=False)
class Point:
    """An evaluated design. `tried` is the design before its converter was cut to what it uses."""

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


def without_paths(evaluation: Evaluation) -> Evaluation:
    """With only its multipliers as the start of the next evaluation."""
    starts = (evaluation.starts or {}).items()
    return replace(evaluation, starts={buses: (start[0], []) for buses, start in starts})


class Objective:
    def __init__(self, space: DesignSpace, evaluator: Evaluator, baseline_cost: float | None):
        self.space, self.evaluator, self.baseline_cost = space, evaluator, baseline_cost
        self.min_running_cost = space.scenarios.min_running_cost()
        self._linear = fuel_eu_is_linear(space.study, space.scenarios.plant)
        self._needs_margin = margin_applies(space.study, space.scenarios.loads)
        # Beyond this, a battery costs more than it could conceivably save.
        self.max_kwh, per_kwh = space.max_useful_kwh(), min(cost.per_kwh for cost in space.costs)
        if baseline_cost is not None and per_kwh > 0:
            on_sale_kwh = max(2 * space.module_kwh.sum(), space.min_kwh)
            at_least_kwh = max(space.scenarios.peak_kw / 20, on_sale_kwh, 1e-3)
            paying_kwh = (baseline_cost - self.min_running_cost) / per_kwh
            self.max_kwh = min(self.max_kwh, max(paying_kwh, at_least_kwh))
        for _, limit, per in space.limits():
            self.max_kwh = min(self.max_kwh, limit / (space.shares * per).sum())
        self._min_kwh = 0.99 * min(space.scenarios.peak_kw * _SMALLEST_H, self.max_kwh / 50)

    def too_small(self, packs: Packs) -> bool:
        return capacity_kwh(packs) <= (0.0 if self.space.fixed else self._min_kwh)

    def has_margin(self, packs: Packs) -> bool:
        """Whether these packs survive the missed charges, if they charge as fast as they can."""
        study, scenarios = self.space.study, self.space.scenarios
        return not self._needs_margin or all(
            missed_charge_short_kwh(study, load, packs, scenarios.connections_kw) <= SHORT_KWH
            for load in scenarios.loads
        )

    def _by_kwh(self, cost: float) -> bool:
        """Of designs that do not pay, the best loses least per kWh: it is the first to pay."""
        return self.baseline_cost is not None and cost > self.baseline_cost and not self.space.fixed

    def rank_of(self, low_load: int, cost: float, kwh: float) -> tuple[float, float, float]:
        """Lower is better."""
        if not np.isfinite(cost):
            return np.inf, np.inf, -kwh
        loss = cost - (self.baseline_cost or 0.0)
        return low_load, loss / kwh if self._by_kwh(cost) else loss, kwh

    def rank(self, point: Point) -> tuple[float, float, float]:
        return self.rank_of(point.evaluation.low_load, point.cost, point.kwh)

    def best(self, *points: Point | None) -> Point:
        return min(filter(None, points), key=self.rank)

    def cutoff(self, other: Point, kwh: float) -> float:
        """The cost at which a design of this capacity ranks as the other does."""
        if self._by_kwh(other.cost):
            return (self.baseline_cost or 0.0) + self.rank(other)[1] * kwh
        return other.cost

    def difference(self, one: Point, other: Point) -> float:
        """In money, on the measure by which they are ranked."""
        if self.rank(one)[0] < self.rank(other)[0] or not np.isfinite(one.cost + other.cost):
            return np.inf
        return abs(one.cost - self.cutoff(other, one.kwh))

    def cost_scale(self, point: Point | None) -> float:
        """The amount that tolerances are a share of: the saving, or part of the investment."""
        if point is None or not np.isfinite(point.cost):
            return 0.02 * self.min_running_cost
        saving = (self.baseline_cost or 0.0) - point.cost
        return max(saving, 0.1 * self.space.price(point.packs), 1e-6 * point.cost)

    def evaluate(
        self,
        packs: Packs,
        effort: Effort,
        near: Point | None,
        cost_scale: float,
        margin: float = np.inf,
    ) -> Point:
        """The evaluation stops as soon as it cannot come within `margin` of `near`."""
        if self.too_small(packs) or not self.has_margin(packs):
            return Point(Evaluation(packs, np.inf), packs)
        start, cutoff = near.evaluation if near else None, np.inf
        if near and not self.rank(near)[0]:
            cutoff = self.cutoff(near, capacity_kwh(packs)) + margin
        point = self.point_of(self.evaluator.evaluate(packs, effort, cost_scale, start, cutoff))
        if self.space.losses_by_load and point.need:
            smaller = smallest_converter(self.space, point.evaluation, point.need)
            if sizes_of(smaller)[1].sum() < _WELL_USED * sizes_of(packs)[1].sum():
                again = self.evaluator.evaluate(smaller, effort, cost_scale, point.evaluation)
                return self.best(point, self.point_of(again))
        return point

    def point_of(self, found: Evaluation) -> Point:
        if not found.operations:
            return Point(found, found.packs)
        if not self._linear:
            found = with_exact_penalty(self.space.scenarios, found)
        need = required_by(self.space, found)
        return Point(with_smallest_converter(self.space, found, need), found.packs, need)
