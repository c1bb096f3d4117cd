"""Branch and bound on the MILP, within a limit on the work."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.executor import Executor
from solver.milp.battery import affordable_kwh
from solver.milp.dispatch import dispatch, low_load_steps
from solver.milp.errors import Infeasible, TooLarge
from solver.milp.highs import Highs
from solver.milp.model import Model
from solver.milp.options import Options
from solver.milp.relaxation import Bound
from solver.milp.snapshots import Snapshots
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.schedule import Schedule

# Costs this close, as a share, are the same.
_SAME = 1e-7
_MAX_COLUMNS = 6_000
# Nodes times the size of the matrix.
_MAX_WORK = 3.5e6
_NODE_OVERHEAD = 200


@dataclass(frozen=True)
class Branched:
    # On the designs that keep the minimum load. It is never above the cutoff.
    bound: float | None
    # None unless they cost less than the cutoff.
    schedules: list[Schedule] | None
    # No design costs less than these schedules, or than the cutoff if there are none.
    optimal: bool


def branch_and_bound(
    scenarios: Scenarios,
    space: DesignSpace | None,
    incumbent: Sequence[Schedule],
    cutoff: float,
    target: float,
    executor: Executor,
    *,
    start: Bound | None = None,
) -> Branched | None:
    """Search for a design that costs less than `cutoff`; None if the model is too large.

    It ends when the bound reaches `target` or the work is used up. `start` is a known bound.
    `incumbent` says where units may run at low load. It may be empty, and `cutoff` infinite.
    """
    snapshots, best = Snapshots(scenarios), None
    low_load, max_kwh = low_load_steps(snapshots, space, incumbent), affordable_kwh(space, cutoff)
    options = Options(_MAX_COLUMNS, integer=True, max_kwh=max_kwh, low_load=low_load)
    bound = start.value if start else -np.inf
    # Binaries for the direction of packs and shaft machines slow the search, so add them only if a
    # solution needs them.
    for one_direction in (False, True):
        try:
            model = Model(snapshots, space, replace(options, one_direction=one_direction))
        except TooLarge:
            return None
        except Infeasible:
            bound = max(bound, cutoff)
            break
        highs = Highs(model.program, executor)
        max_nodes = int(_MAX_WORK / (highs.nonzeros + _NODE_OVERHEAD)) + 1
        values, proved = highs.branch(cutoff * (1 + _SAME), target, max_nodes)
        bound = max(bound, min(proved, cutoff))
        if values is None or (solution := model.solution(values)).cost >= cutoff * (1 - _SAME):
            break
        found = dispatch(snapshots, space, solution.schedules(snapshots), executor, low_load)
        if found and found.cost < cutoff * (1 - _SAME):
            best, cutoff = found.schedules(snapshots), found.cost
        # The binaries can raise the bound only if this solution is the optimum without them.
        if not solution.simultaneous or proved < solution.cost * (1 - 10 * _SAME):
            break
    # A design that had to run at low load was allowed to only at those steps.
    if bound == -np.inf or (space and np.any(low_load)):
        return Branched(None, best, False)
    return Branched(float(bound), best, bool(bound >= cutoff * (1 - 10 * _SAME)))
