"""The lower bound from the LP relaxation."""

from typing import NamedTuple

import numpy as np

from solver.executor import Executor
from solver.milp.battery import affordable_kwh
from solver.milp.errors import Infeasible, TooLarge
from solver.milp.highs import Highs
from solver.milp.model import Model
from solver.milp.options import Options
from solver.milp.snapshots import Snapshots
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios

_MAX_COLUMNS = 150_000
# Simplex iterations times the size of the matrix.
_MAX_WORK = 1.9e10
# An LP takes about this many or more. One that cannot have them is not begun.
_ITERATIONS_PER_ROW = 0.5


class Bound(NamedTuple):
    # No design with a battery has a lower lifetime cost.
    value: float


def relaxation_bound(
    scenarios: Scenarios,
    space: DesignSpace | None,
    cutoff: float,
    target: float,
    executor: Executor,
) -> Bound | None:
    """None if the model is too large. The bound may lie above `cutoff`, and above `target`.

    The LP covers the capacities that could cost less than `cutoff`, since a narrower range gives
    a higher bound. If none of them does, a second LP covers every capacity.
    """
    snapshots = Snapshots(scenarios)
    max_kwh, limit_kwh = affordable_kwh(space, cutoff), affordable_kwh(space, np.inf)
    try:
        cost = _optimum(snapshots, space, max_kwh, executor)
        if cost > cutoff and max_kwh < limit_kwh:
            cost = max(cutoff, _optimum(snapshots, space, limit_kwh, executor))
    except TooLarge:
        return None
    return Bound(cost)


def _optimum(
    snapshots: Snapshots, space: DesignSpace | None, max_kwh: float, executor: Executor
) -> float:
    try:
        model = Model(snapshots, space, Options(_MAX_COLUMNS, max_kwh=max_kwh))
        highs = Highs(model.program, executor)
        max_iterations = _MAX_WORK / (highs.nonzeros + 10 * highs.rows)
        if max_iterations < _ITERATIONS_PER_ROW * highs.rows:
            raise TooLarge
        return highs.solve(max_iterations)[1]
    except Infeasible:
        return np.inf
