"""Hands a Pyomo model to HiGHS as whole matrices, and solves it in the calling thread.

Pyomo's own interface walks every row, and its capture of HiGHS's output can deadlock. No limit here
is a time, so a result does not depend on the machine or its load.
"""

from pathlib import Path
from typing import Any, cast

import highspy
import numpy as np
from pyomo.core.kernel.set_types import IntegerSet

from solver.arrays import Floats, Ints
from solver.executor import Executor
from solver.milp.errors import Infeasible, SolverError, TooLarge
from solver.milp.linear import Linear
from solver.milp.program import Program

Status = highspy.HighsModelStatus
# No cost is negative, so the model is never unbounded.
_INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible, Status.kObjectiveBound)
# A reduced cost below this, in the scaled objective, counts as a tie.
_TIE = 1e-7
# Steepest-edge pricing halves the iterations where starts link the steps. Else Devex is faster.
DEVEX, STEEPEST_EDGE = 1, 2
_MAX_INT = 2**31 - 1
# A round of cuts at the root is about as much work as this many nodes.
_NODES_PER_ROOT_CHECK = 10
# These take seconds with no check of the limits between, so they can be neither counted nor
# stopped. The dynamic program's incumbent replaces these heuristics.
_UNCOUNTED_WORK = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


class Highs:
    """Costs that go in and come out are in the study's currency."""

    def __init__(
        self,
        program: Program,
        executor: Executor,
        pricing: int = STEEPEST_EDGE,
        scaled: bool = True,
    ) -> None:
        executor.check()
        self._program, self._executor = program, executor
        columns, families = program.columns, program.constraints
        matrices = [family.A for family in families]
        starts = np.concatenate([[0], *(np.diff(a.indptr) for a in matrices)]).cumsum()
        objective = program.pyomo.lifetime_cost.expr
        place = {id(column): i for i, column in enumerate(columns)}
        cost = np.zeros(len(columns))
        cost[[place[id(v)] for v in objective.linear_vars]] = objective.linear_coefs
        integer = np.array([column.domain_type is IntegerSet for column in columns], dtype=np.int32)
        self.integers: Ints = np.flatnonzero(integer)
        self.rows, self.nonzeros = len(starts) - 1, int(starts[-1])
        # HiGHS's tolerances are absolute, and suit costs of about 100.
        self._unit = float(np.median(abs(cost[cost != 0]))) / 100 if scaled and cost.any() else 1.0
        # highspy's type stubs lack several of its methods.
        self._highs = cast(Any, highspy.Highs())
        self._set(output_flag=False, threads=1, mip_rel_gap=0.0, mip_abs_gap=0.0)
        self._set(simplex_dual_edge_weight_strategy=pricing)
        status = self._highs.passModel(
            len(columns),
            self.rows,
            self.nonzeros,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            objective.constant / self._unit,
            cost / self._unit,
            np.array([column.lower for column in columns], dtype=float),
            np.array([column.upper for column in columns], dtype=float),
            np.concatenate([family.lb for family in families]),
            np.concatenate([family.ub for family in families]),
            starts.astype(np.int32),
            np.concatenate([a.indices for a in matrices]).astype(np.int32),
            np.concatenate([a.data for a in matrices]),
            integer,
        )
        _require(status, "accept the model")
        for callback in (self._highs.cbSimplexInterrupt, self._highs.cbMipInterrupt):
            callback.subscribe(lambda event: event.interrupt(bool(executor.stop_flag[0])))

    def solve(self, max_iterations: float = _MAX_INT) -> tuple[Floats, float]:
        """The optimum and its cost, for an LP or a model with very few integers."""
        self._set(simplex_iteration_limit=int(min(max_iterations, _MAX_INT)))
        status = self._run(Status.kOptimal, Status.kIterationLimit, *_INFEASIBLE)
        if status in _INFEASIBLE:
            raise Infeasible
        if status == Status.kIterationLimit:
            raise TooLarge
        values = np.array(self._highs.getSolution().col_value)
        return values, self._highs.getObjectiveValue() * self._unit

    def fix(self, columns: Ints, values: Floats) -> None:
        """They become continuous, so that the model is an LP once every integer is fixed."""
        count, places = len(columns), columns.astype(np.int32)
        _require(self._highs.changeColsBounds(count, places, values, values), "fix variables")
        self._highs.changeColsIntegrality(count, places, np.zeros(count, dtype=np.uint8))

    def break_ties(self, by: Linear) -> Floats:
        """Of all optima of the LP just solved, the one with the smallest `by`.

        They are the points that keep each variable and row with a nonzero dual where it is.
        Presolve removes those, which is far quicker than a row that limits the cost.
        """
        found = self._highs.getSolution()
        for duals, values, change in (
            (found.col_dual, found.col_value, self._highs.changeColsBounds),
            (found.row_dual, found.row_value, self._highs.changeRowsBounds),
        ):
            held = np.flatnonzero(np.abs(duals) > _TIE).astype(np.int32)
            change(len(held), held, np.array(values)[held], np.array(values)[held])
        count = self._highs.getNumCol()
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), by.coefficients(count))
        self._highs.changeObjectiveOffset(0.0)
        self._highs.clearSolver()
        return self.solve()[0]

    def branch(self, cutoff: float, target: float, max_nodes: int) -> tuple[Floats | None, float]:
        """The best solution below `cutoff`, and the bound. It ends at `target` or `max_nodes`.

        HiGHS checks its limits after each node and each round of cuts, at points that do not depend
        on time. So counting the checks limits the work at the root too.
        """
        highs, unit = self._highs, self._unit
        self._set(mip_rel_gap=1e-9, objective_bound=cutoff / unit, mip_max_nodes=max_nodes)
        self._set(**_UNCOUNTED_WORK)
        nodes = 0

        def check(event: highspy.HighsCallbackEvent) -> None:
            nonlocal nodes
            nodes += 1 if event.data_out.mip_node_count else _NODES_PER_ROOT_CHECK
            if nodes > max_nodes or event.data_out.mip_dual_bound * unit >= target:
                event.interrupt()

        highs.cbMipInterrupt.subscribe(check)
        status = self._run(Status.kOptimal, Status.kInterrupt, Status.kSolutionLimit, *_INFEASIBLE)
        if status in _INFEASIBLE:
            return None, cutoff
        found = highs.getSolution()
        values = np.array(found.col_value) if found.value_valid else None
        # Nothing above the cutoff was searched, so the bound cannot be above it.
        return values, min(cutoff, highs.getInfo().mip_dual_bound * unit)

    def write(self, path: Path) -> None:
        """In the format that the suffix names."""
        for families, pass_name in (
            (self._program.column_families, self._highs.passColName),
            (self._program.row_families, self._highs.passRowName),
        ):
            for place, label in enumerate(label for one in families for label in one.labels()):
                pass_name(place, label)
        _require(self._highs.writeModel(str(path)), "write the model")

    def _run(self, *expected: Status) -> Status:
        # HiGHS refuses to run if other code in this thread has asked it for more threads.
        highspy.Highs.resetGlobalScheduler(True)
        outcome = self._highs.run()
        self._executor.check()
        status = self._highs.getModelStatus()
        _require(outcome, f"solve the model ({status.name})")
        if status not in expected:
            raise SolverError(f"HiGHS ended with the status {status.name}.")
        return status

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            _require(self._highs.setOptionValue(name, value), f"set {name}")


def _require(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {action}.")
