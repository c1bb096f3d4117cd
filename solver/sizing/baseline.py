"""The same plant under the same rules with no battery. It gets no lower bound."""

import math
from collections.abc import Sequence

import numpy as np

from solver.dp.evaluation import MAX_CONFIGURATIONS, Evaluator, problems_of
from solver.errors import Problem
from solver.executor import Executor
from solver.loads.profile import LoadProfile
from solver.plant.model import plant_of
from solver.plant.ramps import ramp_limited
from solver.plant.scenarios import Scenarios, optimised_step_s
from solver.sizing.connections import priced, without_battery
from solver.sizing.efforts import SHORT_STEPS, TINY_STEPS, efforts_for
from solver.sizing.incumbent import Incumbent, audited, better, evaluate_and_audit
from solver.sizing.shortfall import Shortfall, shortfall
from solver.study.model import Study

# The maximum steps for which the LP is solved: normally, and where only the LP finds the optimum.
_LP_STEPS, MAX_LP_STEPS = 2000, 20_000
# Steps times configurations squared.
_MAX_TRANSITIONS = 20_000_000


def ramp_problems(study: Study, loads: Sequence[LoadProfile]) -> list[Problem]:
    """With shafts, the dynamic program does not follow each engine's load from step to step."""
    if not study.shafts:
        return []
    step_s = min(optimised_step_s(load) for load in loads)
    paths = [
        (key, i) for key in ("gensets", "main_engines") for i, _ in enumerate(getattr(study, key))
    ]
    return [
        Problem(
            f"{study.engines[u].name} cannot go from no load to full load within one step of "
            f"{step_s:g} s. For a ship with shafts, the optimiser cannot keep such a ramp limit. "
            "Remove the limit, or use the simulator, which keeps it.",
            (*paths[u], "ramp_kw_min"),
        )
        for u in np.flatnonzero(ramp_limited(plant_of(study), step_s)).tolist()
    ]


class Baseline:
    def __init__(self, scenarios: Scenarios, executor: Executor) -> None:
        self.scenarios, self._executor = scenarios, executor
        self.problems = problems_of(scenarios)
        self.efforts = efforts_for(self.problems)
        self.incumbent: Incumbent | None = None
        # Why there is none.
        self.shortfall: Shortfall | None = None
        self._ramped = any(problem.ramped for problem in self.problems)
        # Under ramp limits, the dynamic program shares the load by rating.
        self._needs_lp = self._ramped and scenarios.study.load_sharing == "least_fuel"
        self.uses_lp = scenarios.step_count <= (MAX_LP_STEPS if self._needs_lp else _LP_STEPS)

    @property
    def cost(self) -> float | None:
        return self.incumbent.cost if self.incumbent else None

    def solve(self) -> None:
        scenarios, executor = self.scenarios, self._executor
        connected = without_battery(scenarios, self.efforts.baseline, executor)
        # With no energy grid, there is time for more of a large plant's configurations.
        limit = max(
            MAX_CONFIGURATIONS, min(128, math.isqrt(_MAX_TRANSITIONS // scenarios.step_count))
        )
        problems = problems_of(connected, limit=limit)
        found = self._scheduled(Evaluator(connected, problems, None, executor))
        if not found and self._ramped:
            # A unit that has just started has no ramp limit, so one may take over from another.
            named = problems_of(connected, "named")
            found = self._scheduled(Evaluator(connected, named, None, executor))
            self.problems = problems_of(scenarios, "named") if found else self.problems
        sizes_connection = found and priced(scenarios) and any(found.connections_kw)
        if found and (self._needs_lp or sizes_connection) and self.uses_lp:
            from solver.milp.solve import solve_dispatch

            schedules = solve_dispatch(scenarios, None, found.schedules, executor)
            found = better(found, audited(scenarios, None, schedules))
        self.incumbent = found
        if not found:
            self.shortfall = shortfall(scenarios, self.problems, (), executor)
        if not found or scenarios.step_count <= TINY_STEPS:
            self.branch()

    def _scheduled(self, first: Evaluator) -> Incumbent | None:
        return evaluate_and_audit(first, lambda by: by.evaluate((), self.efforts.baseline, 0.0))[0]

    def branch(self) -> None:
        """Branch and bound, on the logs that are short enough for a battery design to get it."""
        if self.scenarios.step_count > SHORT_STEPS or (self.shortfall and self.shortfall.certain):
            return
        from solver.milp.solve import branch_and_bound

        old, cost = self.incumbent, self.cost or float("inf")
        known = old.schedules if old else ()
        found = branch_and_bound(
            self.scenarios, None, known, cost, cost * (1 - 1e-7), self._executor
        )
        self.incumbent = better(
            old, audited(self.scenarios, None, found.schedules if found else None)
        )
        self.shortfall = None if self.incumbent else self.shortfall
