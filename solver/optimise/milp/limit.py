"""The proved limit: the relaxation, made tighter by splitting the range of capacity."""

import heapq
from dataclasses import dataclass, replace

import numpy as np

from solver.optimise.milp.highs import Highs
from solver.optimise.milp.model import Model
from solver.optimise.milp.offers import largest_kwh, offers_of
from solver.optimise.milp.program import Infeasible
from solver.optimise.milp.scope import Form, Scope
from solver.optimise.milp.timeline import Timeline
from solver.plant.fuel import fuel_points

# A range that ends within this factor of what it chose gains little from another cut.
_NARROW = 1.1


def worthwhile_sizes(line: Timeline, batteries: tuple[str, ...], cutoff: float) -> Scope:
    """Leaves out no battery, and any that costs over `cutoff` with the least conceivable fuel."""
    offers = offers_of(line, Scope(Form.RELAXED, batteries))
    if not offers:
        return Scope(Form.RELAXED, batteries, most_kwh=0.0, low_load=True)
    most_kwh = largest_kwh(line, offers)
    per_kwh = min(offer.costs.per_kwh for offer in offers)
    if per_kwh > 0:
        most_kwh = min(most_kwh, max(0.0, cutoff - _least_running_cost(line)) / per_kwh)
    least_kwh = min(
        (offer.battery.fixed_capacity_kwh is None and offer.battery.module_kwh) or 0.0
        for offer in offers
    )
    return Scope(Form.RELAXED, batteries, least_kwh, most_kwh)


def _least_running_cost(line: Timeline) -> float:
    """Every kWh from the source that is cheapest anywhere in its loop, at its best point."""
    cost = 0.0
    for loop in line.loops:
        t, shore = loop.steps.start, line.shore_kw[loop.steps] > 0
        prices = line.shore_per_kwh[loop.steps][shore].tolist()
        for genset in line.study.gensets:
            kw, kg_h = fuel_points(genset)
            prices += (
                (kg_h * line.fuel_per_kg[t] + genset.maintenance_per_h)[1:] / kw[1:]
            ).tolist()
        kwh = max(0.0, loop.load.load_kw.sum() * loop.load.step_h)
        cost += line.worth[t] * kwh * min(prices, default=0.0)
    return cost


@dataclass(frozen=True, order=True)
class _Range:
    bound: float
    least_kwh: float
    most_kwh: float
    # What the relaxation chose.
    kwh: float


class Limit:
    """Ranges of capacity, each with the least that a design in it can cost.

    A fraction of a running set may use the battery only as hard as the range's largest allows, so
    a narrower range proves more.
    """

    def __init__(self, line: Timeline, scope: Scope, cutoff: float, deadline: float) -> None:
        self._line, self._scope, self._cutoff = line, scope, cutoff
        self._ranges = [self._relaxed(scope.least_kwh, scope.most_kwh, -np.inf, deadline)]

    @property
    def bound(self) -> float:
        return self._ranges[0].bound

    def sizes_under(self, cost: float) -> Scope:
        """The capacities at which a design might cost less."""
        left = [r for r in self._ranges if r.bound < cost] or self._ranges
        least_kwh, most_kwh = min(r.least_kwh for r in left), max(r.most_kwh for r in left)
        return replace(self._scope, least_kwh=least_kwh, most_kwh=most_kwh)

    @property
    def can_split(self) -> bool:
        weakest = self._ranges[0]
        return 0 < weakest.kwh * _NARROW < weakest.most_kwh < np.inf

    def split(self, deadline: float) -> None:
        """Cut the weakest range a little above what it chose."""
        weakest = self._ranges[0]
        at_kwh = min((weakest.kwh + weakest.most_kwh) / 2, 1.3 * weakest.kwh)
        halves = [
            self._relaxed(least, most, weakest.bound, deadline)
            for least, most in ((weakest.least_kwh, at_kwh), (at_kwh, weakest.most_kwh))
        ]
        heapq.heapreplace(self._ranges, halves[0])
        heapq.heappush(self._ranges, halves[1])

    def _relaxed(self, least_kwh: float, most_kwh: float, known: float, deadline: float) -> _Range:
        try:
            model = Model(self._line, replace(self._scope, least_kwh=least_kwh, most_kwh=most_kwh))
            solution, bound = Highs(model.program).solve(deadline)
        except Infeasible:
            return _Range(self._cutoff, least_kwh, most_kwh, least_kwh)
        kwh = sum(store.capacity_kwh.at(solution)[0] for store in model.stores)
        return _Range(min(self._cutoff, max(known, bound)), least_kwh, most_kwh, kwh)
