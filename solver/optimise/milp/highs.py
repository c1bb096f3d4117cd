"""Hands a Pyomo model to HiGHS as whole matrices.

Pyomo's own interface walks every row, and its capture of HiGHS's output can deadlock.
"""

import time
from collections.abc import Callable
from typing import Any, cast

import highspy
import numpy as np
from pyomo.core.kernel.matrix_constraint import matrix_constraint
from scipy import sparse

from solver.arrays import Floats
from solver.optimise.milp.linear import Linear
from solver.optimise.milp.program import Infeasible, Program

Status = highspy.HighsModelStatus
_NOTHING_FITS = (Status.kInfeasible, Status.kUnboundedOrInfeasible, Status.kObjectiveBound)
# A reduced cost below this, in the scaled objective, counts as a tie.
_TIE = 1e-7
_DEVEX = 1


class Unsolved(Exception):
    """HiGHS ran out of time, or gave up."""


class Highs:
    """Deadlines are on `time.monotonic`. Costs going in and out are in money."""

    def __init__(self, program: Program) -> None:
        columns = program.columns
        families = [c for c in program.pyomo.children() if isinstance(c, matrix_constraint)]
        matrix = sparse.vstack([_widened(f.A, len(columns)) for f in families], format="csr")
        self._row_bounds = (
            np.concatenate([f.lb for f in families]),
            np.concatenate([f.ub for f in families]),
        )
        objective = program.pyomo.objective.expr
        place = {id(column): i for i, column in enumerate(columns)}
        cost = np.zeros(len(columns))
        cost[[place[id(v)] for v in objective.linear_vars]] = objective.linear_coefs
        # HiGHS's tolerances are absolute, and suit costs of about 100.
        self._unit = float(np.median(np.abs(cost[cost != 0]))) / 100 if cost.any() else 1.0
        # highspy's type stubs lack several of its methods.
        self._highs = cast(Any, highspy.Highs())
        # Devex pricing solves these long, thin LPs in half the time of the default.
        self._set(output_flag=False, threads=1, simplex_dual_edge_weight_strategy=_DEVEX)
        self._highs.passModel(
            *matrix.shape[::-1],
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            objective.constant / self._unit,
            cost / self._unit,
            np.array([column.lower for column in columns]),
            np.array([column.upper for column in columns]),
            *self._row_bounds,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            np.array([column.is_integer() for column in columns], dtype=np.int32),
        )

    def solve(self, deadline: float, **options: object) -> tuple[Floats, float]:
        """The optimum and its cost."""
        self._set(mip_rel_gap=0.0, **options)
        status = self._run(deadline)
        if status in _NOTHING_FITS:
            raise Infeasible
        if status != Status.kOptimal:
            raise Unsolved(status.name)
        solution = np.array(self._highs.getSolution().col_value)
        return solution, self._highs.getObjectiveValue() * self._unit

    def hold(self, variables: Linear, values: Floats) -> None:
        """Fix them, as continuous variables, so that the next solve is an LP."""
        count, columns = len(variables), variables.columns.astype(np.int32)
        self._highs.changeColsBounds(count, columns, values, values)
        self._highs.changeColsIntegrality(count, columns, np.zeros(count, dtype=np.uint8))

    def break_ties(self, by: Linear, deadline: float) -> Floats:
        """Of all optima of the LP just solved, the one with the least `by`.

        They are the points that keep each variable and row with a nonzero dual where it is.
        Presolve removes those, which is far quicker than a row that caps the cost.
        """
        found = self._highs.getSolution()
        for duals, values, change in (
            (found.col_dual, found.col_value, self._highs.changeColsBounds),
            (found.row_dual, found.row_value, self._highs.changeRowsBounds),
        ):
            held = np.flatnonzero(np.abs(duals) > _TIE).astype(np.int32)
            change(len(held), held, np.array(values)[held], np.array(values)[held])
        count = self._highs.getNumCol()
        costs = by.matrix(count).toarray()[0]
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
        self._highs.clearSolver()
        return self.solve(deadline)[0]

    def branch(
        self,
        deadline: float,
        *,
        known: Floats | None,
        cutoff: float,
        on_solution: Callable[[Floats], None],
        enough: Callable[[float], bool],
    ) -> tuple[float, bool]:
        """The bound that was proved, and whether the tree was searched to its end.

        `enough` gets each new bound, and may stop it. `known` must be a whole solution: HiGHS would
        complete a partial one in a search of its own, and report that search's bounds as ours.
        """
        highs = self._highs
        self._set(mip_rel_gap=1e-9, mip_abs_gap=0.0, objective_bound=cutoff / self._unit)
        if known is not None:
            highs.setSolution(len(known), np.arange(len(known), dtype=np.int32), known)

        def check(event: highspy.HighsCallbackEvent) -> None:
            bound = min(cutoff, event.data_out.mip_dual_bound * self._unit)
            event.interrupt(enough(bound) or time.monotonic() > deadline)

        highs.cbMipInterrupt.subscribe(check)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: on_solution(np.array(event.data_out.mip_solution))
        )
        status = self._run(deadline)
        if status in _NOTHING_FITS:
            return cutoff, True
        if status == Status.kOptimal:
            on_solution(np.array(highs.getSolution().col_value))
        elif status not in (Status.kTimeLimit, Status.kInterrupt):
            raise Unsolved(status.name)
        return min(cutoff, highs.getInfo().mip_dual_bound * self._unit), status == Status.kOptimal

    def _run(self, deadline: float) -> Status:
        left_s = deadline - time.monotonic()
        if left_s <= 0:
            raise Unsolved(Status.kTimeLimit.name)
        # The limit is on the sum of this instance's runs.
        self._set(time_limit=self._highs.getRunTime() + left_s)
        self._highs.run()
        return self._highs.getModelStatus()

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


def _widened(matrix: sparse.csr_matrix, columns: int) -> sparse.csr_array:
    """A family knows only the variables that were declared before it."""
    parts = (matrix.data, matrix.indices, matrix.indptr)
    return sparse.csr_array(parts, shape=(matrix.shape[0], columns))
