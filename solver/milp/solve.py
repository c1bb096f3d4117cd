"""The public functions. Each may run in any thread, and raises `Stopped` if the executor stops.

`space` is None for the baseline, which has no battery. Schedules come one for each scenario, in the
order of `Scenarios.all`. A failure of HiGHS raises `SolverError`.
"""

from solver.milp.branching import branch_and_bound
from solver.milp.dispatch import snapshots_without_engines, solve_dispatch, solve_without_engines
from solver.milp.errors import SolverError
from solver.milp.export import write_model
from solver.milp.relaxation import relaxation_bound

__all__ = [
    "SolverError",
    "branch_and_bound",
    "relaxation_bound",
    "snapshots_without_engines",
    "solve_dispatch",
    "solve_without_engines",
    "write_model",
]
