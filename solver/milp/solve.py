"""The public functions. Each may run in any thread, and raises `Stopped` if the executor stops.

`space` is None for the baseline, which has no battery. Schedules come one for each scenario, in the
order of `Scenarios.all`. A failure of HiGHS raises `SolverError`.
"""

from collections.abc import Sequence
from pathlib import Path

from solver.executor import Executor
from solver.milp.branching import Branched, Search
from solver.milp.dispatch import dispatch, low_load_steps
from solver.milp.errors import SolverError, TooLarge
from solver.milp.export import export
from solver.milp.relaxation import Bound, Relaxation
from solver.milp.snapshots import Snapshots
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.schedule import Schedule

__all__ = [
    "Bound",
    "Branched",
    "SolverError",
    "branch_and_bound",
    "relaxation_bound",
    "solve_dispatch",
    "write_model",
]


def solve_dispatch(
    scenarios: Scenarios,
    space: DesignSpace | None,
    schedules: Sequence[Schedule],
    executor: Executor,
    *,
    smooth: bool = True,
) -> list[Schedule] | None:
    """The best size and power for the units that run in `schedules`; None if there is none.

    Cells or a converter that cost nothing are the smallest that serve. With `smooth`, the units'
    power changes as little as it can at that cost. A unit may be below its minimum load only at
    the steps where one is in `schedules`. The capacity may come out as 0.
    """
    snapshots = Snapshots(scenarios)
    low_load = low_load_steps(snapshots, space, schedules)
    solution = dispatch(snapshots, space, schedules, executor, smooth, low_load)
    return solution.schedules(snapshots) if solution else None


def relaxation_bound(
    scenarios: Scenarios,
    space: DesignSpace | None,
    cutoff: float,
    target: float,
    executor: Executor,
) -> Bound | None:
    """A lower bound on lifetime cost from the LP relaxation; None if the model is too large.

    `cutoff` only selects the capacities to look at first: the bound may lie above it. The range of
    capacity is split until the bound reaches `target`, or stops rising.
    """
    try:
        return Relaxation(Snapshots(scenarios), space, executor).bound(cutoff, target)
    except TooLarge:
        return None


def branch_and_bound(
    scenarios: Scenarios,
    space: DesignSpace | None,
    incumbent: Sequence[Schedule],
    cutoff: float,
    target: float,
    executor: Executor,
    *,
    effort: float = 1.0,
    start: Bound | None = None,
) -> Branched | None:
    """Search for a design that costs less than `cutoff`; None if the model is too large.

    It ends when the bound reaches `target`, or the work allowed by `effort` is used up.
    `incumbent` may be empty, and `cutoff` infinite. `start` narrows the range of capacity.
    """
    search = Search(Snapshots(scenarios), space, incumbent, cutoff, executor)
    try:
        return search.run(target, effort, start)
    except TooLarge:
        return None


def write_model(scenarios: Scenarios, space: DesignSpace | None, path: str | Path) -> None:
    """Write the exact MILP in CPLEX LP format, or in MPS format if the suffix is .mps.

    Its optimum is the lowest lifetime cost, with or without a battery unless the size is fixed.
    """
    export(Snapshots(scenarios), space, Path(path))
