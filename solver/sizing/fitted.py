"""The fixed-commitment LP of one battery option, solved once for each operation of the plant."""

from collections.abc import Hashable, Sequence

import numpy as np

from solver.executor import Executor
from solver.plant.design_space import DesignSpace
from solver.schedule import Schedule
from solver.sizing.incumbent import Incumbent, audited

# The LP chooses these anew. They count only where cycle life depends on the depth of a cycle.
_FOLLOW_FROM_SIZE = ("packs", "stored_kwh", "stored_start_kwh")


class FittedDesigns:
    """On a short log, neighbouring sizes often run the plant in exactly the same way."""

    def __init__(self, space: DesignSpace, executor: Executor) -> None:
        self._space, self._executor = space, executor
        by_depth = any(battery.cycle_curve for battery in space.batteries)
        self._ignored = ("load",) if by_depth else ("load", *_FOLLOW_FROM_SIZE)
        self._known: dict[Hashable, Incumbent | None] = {}

    def to(self, start: Sequence[Schedule] | None) -> Incumbent | None:
        """The audited best size and power for the units that run in `start`, if there is one."""
        from solver.milp.solve import solve_dispatch

        if not start:
            return None
        if (key := tuple(map(self._key, start))) not in self._known:
            scenarios = self._space.scenarios
            schedules = solve_dispatch(scenarios, self._space, start, self._executor)
            self._known[key] = audited(scenarios, self._space, schedules)
        return self._known[key]

    def _key(self, schedule: Schedule) -> Hashable:
        values = (value for name, value in vars(schedule).items() if name not in self._ignored)
        return (
            tuple((pack.battery, pack.section) for pack in schedule.packs),
            *(value.tobytes() if isinstance(value, np.ndarray) else value for value in values),
        )
