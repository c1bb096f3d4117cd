"""The lower bound: the LP relaxation, made tighter by splitting the range of capacity.

A fraction of a configuration may use the battery only as hard as the range's largest size allows,
so a narrower range proves more.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from solver.executor import Executor
from solver.milp.battery import max_capacity_kwh
from solver.milp.errors import Infeasible, TooLarge
from solver.milp.highs import Highs
from solver.milp.model import Model
from solver.milp.options import Options
from solver.milp.snapshots import Snapshots
from solver.plant.design_space import DesignSpace

_MAX_COLUMNS = 150_000
# Simplex iterations times the size of the matrix, over all the LPs of one bound.
_MAX_WORK = 1.9e10
# An LP takes about this many or more. One that cannot have them is not begun.
_ITERATIONS_PER_ROW = 0.5
_MAX_SPLITS = 8
# A range that ends within this factor of the capacity that it chose gains little from a split.
_NARROW = 1.1
# Splitting goes on while each split closes this share of what is left to the target.
_MIN_GAIN = 0.03


@dataclass(frozen=True)
class Bound:
    """No design with a battery costs less than `value`.

    None whose capacity in all is outside `min_kwh` to `max_kwh` costs less than `cutoff`.
    """

    value: float
    min_kwh: float
    max_kwh: float
    cutoff: float


@dataclass(frozen=True, order=True)
class _Range:
    bound: float
    min_kwh: float
    max_kwh: float
    # The capacity that the relaxation chose; NaN until it is solved.
    kwh: float = np.nan


def affordable_kwh(space: DesignSpace | None, cutoff: float) -> float:
    """A larger battery costs more than `cutoff`, even with the lowest conceivable running cost."""
    if space is None:
        return 0.0
    per_kwh = min(cost.per_kwh for cost in space.min_costs)
    budget = max(0.0, cutoff - space.scenarios.min_running_cost())
    return min(max_capacity_kwh(space), budget / per_kwh if per_kwh > 0 else np.inf)


class Relaxation:
    def __init__(self, snapshots: Snapshots, space: DesignSpace | None, executor: Executor) -> None:
        self._snapshots, self._space, self._executor = snapshots, space, executor
        self._work = self._last_work = 0.0

    def bound(self, cutoff: float, target: float) -> Bound:
        """Raises `TooLarge` if even the first LP is beyond the limits."""
        max_kwh = affordable_kwh(self._space, cutoff)
        ranges = [self._solved(0.0, max_kwh, -np.inf)]
        if self._space and max_kwh < (limit_kwh := max_capacity_kwh(self._space)):
            # Known to cost the cutoff or more. It is solved only if it becomes the weakest.
            ranges = sorted([*ranges, _Range(cutoff, max_kwh, limit_kwh)])
        with suppress(TooLarge):
            for _ in range(_MAX_SPLITS):
                if not self._split(ranges, target):
                    break
            if np.isnan((weakest := ranges[0]).kwh):
                ranges[0] = self._solved(weakest.min_kwh, weakest.max_kwh, cutoff)
                ranges.sort()
        left = [r for r in ranges if r.bound < cutoff] or ranges[:1]
        min_kwh, max_kwh = min(r.min_kwh for r in left), max(r.max_kwh for r in left)
        return Bound(float(ranges[0].bound), float(min_kwh), float(max_kwh), cutoff)

    def _split(self, ranges: list[_Range], target: float) -> bool:
        """Split the weakest range a little above what it chose. Returns whether to go on."""
        weakest = ranges[0]
        if weakest.bound >= target or not 0 < weakest.kwh * _NARROW < weakest.max_kwh:
            return False
        if self._work + 2 * self._last_work > _MAX_WORK:
            return False
        at_kwh = min((weakest.kwh + weakest.max_kwh) / 2, 1.3 * weakest.kwh)
        below = self._solved(weakest.min_kwh, at_kwh, weakest.bound)
        ranges[:1] = below, self._solved(at_kwh, weakest.max_kwh, weakest.bound)
        ranges.sort()
        left = target - weakest.bound if np.isfinite(target) else 0.0
        return ranges[0].bound - weakest.bound > _MIN_GAIN * left

    def _solved(self, min_kwh: float, max_kwh: float, known: float) -> _Range:
        options = Options(_MAX_COLUMNS, min_kwh=min_kwh, max_kwh=max_kwh)
        try:
            model = Model(self._snapshots, self._space, options)
            highs = Highs(model.program, self._executor)
            size = highs.nonzeros + 10 * highs.rows
            max_iterations = (_MAX_WORK - self._work) / size
            if max_iterations < _ITERATIONS_PER_ROW * highs.rows:
                raise TooLarge
            values, cost = highs.solve(max_iterations)
            self._last_work = highs.iterations * size
            self._work += self._last_work
        except Infeasible:
            return _Range(np.inf, min_kwh, max_kwh, 0.0)
        kwh = float(model.sizes.capacity_kwh.at(values).sum()) if model.sizes else 0.0
        return _Range(max(known, cost), min_kwh, max_kwh, kwh)
