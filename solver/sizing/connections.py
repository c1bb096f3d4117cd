"""The search for the size of each shore connection, where the size costs money.

The dynamic program takes the sizes as given. A compass search around it finds them roughly, and
on a short log the LP then moves them to their best values for the running units.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from solver.arrays import Floats
from solver.dp.cycle import Resolution
from solver.dp.evaluation import Evaluator, problems_of
from solver.dp.lagrangian import Effort
from solver.executor import Executor
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.plant.shore import connected_share, quay_at
from solver.sizing.objective import Objective, Point, without_paths

# The kW of each connection, and last the kWh of the battery.
Sizes = tuple[float, ...]

_FACTORS = (2.0, 1.4, 1.15)
_MAX_MOVES = 6
_ROUGH = Effort(Resolution(20, 2, 2, 4, prune=True), 2, 0.03, exact=False)
# Of the load at the quay: with no battery, a connection is tried at these quantiles.
_QUANTILES = (0.1, 0.5, 0.9, 1.0)


def priced(scenarios: Scenarios) -> list[int]:
    """The places of the connections whose size matters."""
    used = {scenarios.plant.shore.quay[mode] for mode in scenarios.modes_used}
    shores = enumerate(scenarios.plant.shores)
    return [q for q, shore in shores if shore.has_cost and shore.max_kw and q in used]


def with_free_at_limit(scenarios: Scenarios, sizes_kw: Sequence[float]) -> Sizes:
    """These sizes where they cost money. Any other connection may be used up to its limit."""
    places, shores = priced(scenarios), enumerate(scenarios.plant.shores)
    return tuple(
        float(sizes_kw[q]) if q in places else 0.0 if shore.has_cost else shore.max_kw
        for q, shore in shores
    )


def _loads_at(scenarios: Scenarios, q: int) -> Floats:
    """The connection that would carry the load alone, for each step at this quay."""
    plant, parts = scenarios.plant, []
    for load in scenarios.loads:
        share = connected_share(plant, load)
        own = (quay_at(plant, load) == q) & (share > 0)
        parts.append(np.maximum(load.held_kw.sum(axis=0)[own], 0.0) / share[own])
    return np.concatenate(parts) if any(map(len, parts)) else np.zeros(1)


def without_battery(scenarios: Scenarios, effort: Effort, executor: Executor) -> Scenarios:
    """The year with the best connections for the plant alone, by coordinate descent."""
    if not (places := priced(scenarios)):
        return scenarios

    @cache
    def cost(sizes_kw: Sizes) -> float:
        own = scenarios.connected(sizes_kw)
        return Evaluator(own, problems_of(own), None, executor).evaluate((), effort, 0.0).cost

    levels = {}
    for q in places:
        kw = np.quantile(_loads_at(scenarios, q), _QUANTILES, method="higher")
        levels[q] = np.unique(np.minimum([0.0, *kw], scenarios.connections_kw[q])).tolist()
    count = len(scenarios.connections_kw)
    best = with_free_at_limit(scenarios, [levels.get(q, [0.0])[-1] for q in range(count)])
    for q in places * min(2, len(places)):
        tried = [(*best[:q], kw, *best[q + 1 :]) for kw in levels[q]]
        costs = executor.map(cost, tried)
        best = tried[int(np.argmin(costs))] if np.isfinite(costs).any() else best
    return scenarios.connected(best)


class Connected:
    """One battery option's objective at any sizes of the connections."""

    def __init__(self, space: DesignSpace, rival_cost: float | None, executor: Executor) -> None:
        self._space, self._rival_cost, self._executor = space, rival_cost, executor
        self._known: dict[Sizes, Objective] = {}

    def objective(self, sizes_kw: Sequence[float]) -> Objective:
        return self.exactly(with_free_at_limit(self._space.scenarios, sizes_kw))

    def exactly(self, sizes_kw: Sequence[float] | Floats) -> Objective:
        """With these sizes also where a larger connection would cost nothing."""
        if (key := tuple(map(float, sizes_kw))) not in self._known:
            own = self._space.scenarios.connected(key)
            space = DesignSpace(own, self._space.names)
            evaluator = Evaluator(own, problems_of(own), space, self._executor)
            self._known[key] = Objective(space, evaluator, self._rival_cost)
        return self._known[key]

    def search(self, starts: Sequence[Sizes], effort: Effort, rough: bool) -> Sizes:
        """The best sizes of the connections, from these designs and from a grid of its own.

        With `rough`, it uses coarser steps and stops sooner, since the LP will finish the work.
        """
        scenarios, effort = self._space.scenarios, _ROUGH if rough else effort
        limits = (*scenarios.connections_kw, np.inf)
        useful_kw = with_free_at_limit(scenarios, list(_useful_kw(scenarios)))
        widest = self.objective(useful_kw)

        points: dict[Sizes, Point] = {}

        def evaluate(sizes: Sizes, near: Point | None) -> Point:
            objective = self.objective(sizes[:-1])
            packs = objective.space.packs(objective.space.shares * sizes[-1])
            near = near and Point(without_paths(near.evaluation), near.tried)
            return objective.evaluate(packs, effort, near, widest.cost_scale(near), 0.0)

        def best_of(candidates: Iterable[Sizes], best: Sizes | None) -> Sizes:
            within = (np.minimum(sizes, limits).tolist() for sizes in candidates)
            own = ((*with_free_at_limit(scenarios, sizes), sizes[-1]) for sizes in within)
            new = [sizes for sizes in dict.fromkeys(own) if sizes not in points]
            near = points[best] if best else None
            found = self._executor.map(lambda sizes: evaluate(sizes, near), new)
            points.update(zip(new, found, strict=True))
            return min([best, *new] if best else new, key=lambda sizes: widest.rank(points[sizes]))

        grid = [(*useful_kw, widest.max_kwh / 3**n) for n in range(5)]
        grid += [(*(kw / 4 for kw in useful_kw), widest.max_kwh / 3**n) for n in range(1, 5)]
        best = best_of([*starts, *grid, (*limits[:-1], widest.max_kwh)], None)
        for factor in _FACTORS[: -1 if rough else None]:
            for _ in range(_MAX_MOVES):
                moved = best_of(_moves(best, priced(scenarios), factor, useful_kw), best)
                if moved == best:
                    break
                best = moved
        return best[:-1]


def _useful_kw(scenarios: Scenarios) -> Iterator[float]:
    """For each connection: enough to give a profile's whole energy in half the time connected."""
    plant = scenarios.plant
    for q, max_kw in enumerate(scenarios.connections_kw):
        needs_kw = [float(_loads_at(scenarios, q).max())]
        for load in scenarios.loads:
            steps = connected_share(plant, load)[quay_at(plant, load) == q].sum()
            kw = np.abs(load.load_kw).sum() + load.propeller_kw.sum()
            needs_kw += [2 * float(kw / steps)] if steps else []
        yield min(max_kw, max(needs_kw))


def _moves(sizes: Sizes, places: list[int], factor: float, useful_kw: Sizes) -> Iterator[Sizes]:
    def scaled(group: Sequence[int], own: float, others: float = 1.0) -> Sizes:
        factors = (own if i in group else others for i in range(len(sizes)))
        return tuple(float(f"{size * by:.6g}") for size, by in zip(sizes, factors, strict=True))

    battery = len(sizes) - 1
    groups = [*([q] for q in places), [battery], places, [*places, battery]]
    for group in groups:
        for own in (factor, 1 / factor):
            yield scaled(group, own)
    # A fixed cost can make it best to leave a quay out, and to charge more at the others.
    for q in places if factor == _FACTORS[0] else ():
        if not sizes[q]:
            yield (*sizes[:q], max(useful_kw[q] / 4, *sizes[:-1]), *sizes[q + 1 :])
            continue
        for others in (1.0, factor):
            yield scaled([q], 0.0, others)
