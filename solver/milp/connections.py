"""The size X[q] of each shore connection. s[t] is the share of a step that is connected."""

import numpy as np

from solver.economics.costs import connection_rates
from solver.milp.linear import Linear, add_up
from solver.milp.storage import Storage
from solver.milp.units import Units
from solver.plant import rules as r


class Connections:
    def __init__(self, units: Units) -> None:
        program, snapshots = units.program, units.snapshots
        self.units, self.index = units, {"q": np.arange(len(snapshots.plant.shores))}
        self.max_kw = np.array(snapshots.scenarios.connections_kw)
        self.fixed, self.per_kw = connection_rates(snapshots.scenarios.study)
        given = units.options.built
        # Whether a binary decides that it is built.
        self.undecided = (self.fixed > 0) & (given is None)
        if given is not None:
            self.max_kw = self.max_kw * (given | (self.fixed == 0))
        self.size_kw = program.variables("connection_kw", self.index, ub=self.max_kw)
        self.built = program.variables(
            "built", self.index, ub=1.0, integer=not units.options.relaxed, where=self.undecided
        ) + (0.0 if given is None else given * 1.0)
        self.cost = (self.size_kw * self.per_kw + self.built * self.fixed).total()
        self.sized = snapshots.quay >= 0
        # By snapshot. A mode's own `shore_kw` is given, and has no variable.
        sized_kw = self.size_kw[np.maximum(snapshots.quay, 0)] * (snapshots.connected * self.sized)
        self.offered_kw = sized_kw + snapshots.shore_kw * ~self.sized


def built(connections: Connections) -> None:
    """X[q] <= max_kw built[q], where there is a fixed cost."""
    body = connections.size_kw - connections.built * connections.max_kw
    constrain = connections.units.program.constrain
    constrain("connection_built", connections.index, body, ub=0.0, where=connections.undecided)


def connection_limit(connections: Connections, shore_kw: Linear) -> None:
    """sum_i x[i,t] <= s[t] X[q]"""
    units, body = connections.units, shore_kw - connections.offered_kw
    where = connections.sized & (units.snapshots.shore_kw > 0)
    units.program.constrain("connection_limit", units.snapshots.index, body, ub=0.0, where=where)


def peaks_at_the_quay(connections: Connections, packs: list[Storage]) -> None:
    """s[t] X[q] + the packs' maximum discharge >= the step's peak beyond the running units."""
    units, snapshots = connections.units, connections.units.snapshots
    where = connections.sized & (snapshots.held_kw > snapshots.load_kw).any(axis=1)
    if not where.any():
        return
    own, no_shore_kw = units.candidates, np.zeros(snapshots.count)
    given = snapshots.mode, snapshots.held_kw, snapshots.shaft_held_kw, no_shore_kw
    need = r.requirement_table(own.configurations.table, *given, own.snapshot, own.configuration)
    body = connections.offered_kw + add_up((p.max_discharge_kw for p in packs), snapshots.count)
    body -= units.of_candidates(need[:, -1, r.DISCHARGE])
    units.program.constrain("peak_at_quay", snapshots.index, body, lb=0.0, where=where)


def add_connections(units: Units, packs: list[Storage], shore_kw: Linear) -> Connections:
    connections = Connections(units)
    built(connections)
    connection_limit(connections, shore_kw)
    peaks_at_the_quay(connections, packs)
    return connections
