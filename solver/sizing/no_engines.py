"""The best design in which no engine runs. With no unit to start or stop, one LP finds it."""

from solver.executor import Executor
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.sizing.incumbent import Incumbent, audited

# The largest such LP: where it is the answer, and where it is only a candidate.
MAX_SNAPSHOTS, _MAX_CANDIDATE_SNAPSHOTS = 6000, 1500


def engines_never_run(scenarios: Scenarios) -> bool:
    """Whether that design is the optimum, because the ship has no engine or may not use one."""
    if scenarios.study.runs_on_battery:
        return True
    may_run = any(unit.allowed[m] for unit in scenarios.plant.units for m in scenarios.modes_used)
    # Under FuelEU, the prices of a plant with engines are only approximate.
    return not (may_run or scenarios.study.fuel.fuel_eu)


def snapshots(scenarios: Scenarios) -> int:
    from solver.milp.solve import snapshots_without_engines

    return snapshots_without_engines(scenarios)


def design_without_engines(space: DesignSpace, executor: Executor) -> Incumbent | None:
    """None if there is none, or the study does not suit the LP."""
    scenarios, study = space.scenarios, space.study
    if space.losses_by_load or not (study.shores or study.runs_on_battery):
        return None
    limit = MAX_SNAPSHOTS if engines_never_run(scenarios) else _MAX_CANDIDATE_SNAPSHOTS
    if snapshots(scenarios) > limit:
        return None
    from solver.milp.solve import solve_without_engines

    return audited(scenarios, space, solve_without_engines(scenarios, space, executor))
