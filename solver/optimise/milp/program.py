"""A Pyomo model, built a whole family of variables or constraints at a time.

Pyomo's matrix constraints take a sparse matrix as it is. With an expression for each row, building
the model and handing it over would take longer than HiGHS takes to solve it.
"""

import numpy as np
from pyomo.core.expr.numeric_expr import LinearExpression
from pyomo.core.kernel.block import block
from pyomo.core.kernel.matrix_constraint import matrix_constraint
from pyomo.core.kernel.objective import objective
from pyomo.core.kernel.set_types import IntegerSet, RealSet
from pyomo.core.kernel.variable import variable, variable_tuple

from solver.arrays import Bools, Floats
from solver.optimise.milp.linear import Linear

# A row with no variable in it may miss its bound by this much, in kW or kWh.
TOLERANCE = 1e-6


class Infeasible(Exception):
    """No schedule fits the model."""


class Program:
    def __init__(self) -> None:
        self.pyomo = block()
        # In the order of the columns that `Linear` counts.
        self.columns: tuple[variable, ...] = ()

    def variables(
        self,
        name: str,
        count: int,
        *,
        least: Floats | float = 0.0,
        most: Floats | float = np.inf,
        whole: bool = False,
    ) -> Linear:
        domain = IntegerSet if whole else RealSet
        bounds = zip(*(np.broadcast_to(b, count).tolist() for b in (least, most)), strict=True)
        added = variable_tuple(variable(domain_type=domain, lb=lb, ub=ub) for lb, ub in bounds)
        self._attach(name, added)
        rows, first = np.arange(count), len(self.columns)
        self.columns += tuple(added)
        return Linear(rows, first + rows, np.ones(count), np.zeros(count))

    def variables_at(
        self, name: str, where: Bools, *, most: Floats | float = np.inf, whole: bool = False
    ) -> Linear:
        """As long as `where`, and 0 where it is false."""
        places = np.flatnonzero(where)
        most = np.broadcast_to(most, where.shape)[places]
        added = self.variables(name, len(places), most=most, whole=whole)
        return added.sum_into(places, len(where))

    def require(
        self,
        name: str,
        body: Linear,
        *,
        least: Floats | float = -np.inf,
        most: Floats | float = np.inf,
        where: Bools | bool = True,
    ) -> None:
        """least <= body <= most, at the entries marked by `where`."""
        matrix = body.matrix(len(self.columns))
        matrix.eliminate_zeros()
        lower, upper = least - body.constant, most - body.constant
        empty = np.diff(matrix.indptr) == 0
        if (where & empty & ((lower > TOLERANCE) | (upper < -TOLERANCE))).any():
            raise Infeasible(name)
        if (kept := where & ~empty).any():
            rows = matrix_constraint(matrix[kept], lb=lower[kept], ub=upper[kept], x=self.columns)
            self._attach(name, rows)

    def equate(self, name: str, left: Linear, right: Linear | Floats | float) -> None:
        self.require(name, left - right, least=0.0, most=0.0)

    def minimise(self, cost: Linear) -> None:
        terms = cost.matrix(len(self.columns))
        self.pyomo.objective = objective(
            LinearExpression(
                constant=float(cost.constant[0]),
                linear_coefs=terms.data.tolist(),
                linear_vars=[self.columns[i] for i in terms.indices.tolist()],
            )
        )

    def _attach(self, name: str, component: object) -> None:
        """A family that comes once for each pack or bus is numbered from its second time."""
        unique, number = name, 1
        while hasattr(self.pyomo, unique):
            number += 1
            unique = f"{name}_{number}"
        setattr(self.pyomo, unique, component)
