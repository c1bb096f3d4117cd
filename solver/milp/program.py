"""A Pyomo model that is built one family of variables or constraints at a time.

Pyomo's matrix constraints take a sparse matrix as it is. With an expression for each row, building
the model would take longer than HiGHS takes to solve it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from pyomo.core.expr.numeric_expr import LinearExpression
from pyomo.core.kernel.block import block
from pyomo.core.kernel.constraint import constraint_dict
from pyomo.core.kernel.matrix_constraint import matrix_constraint
from pyomo.core.kernel.objective import objective
from pyomo.core.kernel.set_types import IntegerSet
from pyomo.core.kernel.variable import variable, variable_dict, variable_tuple
from scipy.sparse import csr_matrix

from solver.arrays import Bools, Floats, Ints
from solver.milp.errors import Infeasible
from solver.milp.linear import Linear
from solver.plant.rules import TOLERANCE

# The subscripts of a family by letter, as in {"b": 0, "s": scenarios, "t": steps}. An array has a
# value for each entry. Single numbers make the family's key: `pyomo.energy_balance["b0"]`.
Index = Mapping[str, Ints | int]


class Family(NamedTuple):
    name: str
    subscripts: Index
    # The entries of `subscripts` that exist in the model.
    entries: Ints

    def labels(self) -> list[str]:
        """A name for each member, as in energy_balance(b0,s0,t12)."""
        parts = [
            [f"{letter}{n}" for n in np.take(v, self.entries, mode="clip").tolist()]
            for letter, v in self.subscripts.items()
        ]
        return [f"{self.name}({','.join(p)})" for p in zip(*parts, strict=True)] or [self.name]


class Program:
    def __init__(self) -> None:
        self.pyomo = block()
        # In the order of the columns that `Linear` counts.
        self.columns: tuple[variable, ...] = ()
        self.constraints: list[matrix_constraint] = []
        self.column_families: list[Family] = []
        self.row_families: list[Family] = []

    def variables(
        self,
        name: str,
        index: Index,
        *,
        lb: Floats | float = 0.0,
        ub: Floats | float = np.inf,
        integer: bool = False,
        where: Bools | bool = True,
    ) -> Linear:
        """An entry for each of `index`. Where `where` is false it is 0, and has no column."""
        count = np.broadcast(0, *index.values()).size
        entries, first = np.flatnonzero(np.broadcast_to(where, count)), len(self.columns)
        if len(entries):
            lower, upper = (np.broadcast_to(b, count)[entries].tolist() for b in (lb, ub))
            added = variable_tuple(variable(lb=a, ub=b) for a, b in zip(lower, upper, strict=True))
            for column in added if integer else ():
                column.domain_type = IntegerSet
            self._attach(name, index, added, variable_dict)
            self.column_families.append(Family(name, index, entries))
            self.columns += tuple(added)
        columns = first + np.arange(len(entries))
        return Linear(entries, columns, np.ones(len(entries)), np.zeros(count))

    def constrain(
        self,
        name: str,
        index: Index,
        body: Linear,
        *,
        lb: Floats | float = -np.inf,
        ub: Floats | float = np.inf,
        where: Bools | bool = True,
    ) -> None:
        """lb <= body <= ub, at the entries marked by `where`."""
        if not np.any(where):
            return
        shape = len(body), len(self.columns)
        matrix = csr_matrix((body.factors, (body.rows, body.columns)), shape=shape)
        matrix.eliminate_zeros()
        lower, upper = lb - body.constant, ub - body.constant
        empty = np.diff(matrix.indptr) == 0
        if (where & empty & ((lower > TOLERANCE) | (upper < -TOLERANCE))).any():
            raise Infeasible(name)
        kept = np.flatnonzero(where & ~empty)
        if len(kept):
            matrix = matrix if len(kept) == len(body) else matrix[kept]
            rows = matrix_constraint(matrix, lb=lower[kept], ub=upper[kept], x=self.columns)
            self._attach(name, index, rows, constraint_dict)
            self.row_families.append(Family(name, index, kept))
            self.constraints.append(rows)

    def equate(self, name: str, index: Index, body: Linear, where: Bools | bool = True) -> None:
        """body = 0"""
        self.constrain(name, index, body, lb=0.0, ub=0.0, where=where)

    def minimise(self, cost: Linear) -> None:
        coefficients = cost.coefficients(len(self.columns))
        used = np.flatnonzero(coefficients)
        self.pyomo.lifetime_cost = objective(
            LinearExpression(
                constant=float(cost.constant.sum()),
                linear_coefs=coefficients[used].tolist(),
                linear_vars=[self.columns[i] for i in used.tolist()],
            )
        )

    def _attach(self, name: str, index: Index, family: object, keyed: type) -> None:
        if key := ",".join(f"{letter}{n}" for letter, n in index.items() if not np.ndim(n)):
            if not hasattr(self.pyomo, name):
                setattr(self.pyomo, name, keyed())
            getattr(self.pyomo, name)[key] = family
        else:
            setattr(self.pyomo, name, family)
