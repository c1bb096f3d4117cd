"""Ramp limits. They hold between two steps in which a unit runs; p[t] is its power."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.milp.linear import Linear
from solver.milp.units import Units
from solver.plant.ramps import DOWN_KW, HALF_KW, UP_ABOVE_HALF_KW, UP_KW, ramps_of


class _Ramps:
    def __init__(self, units: Units, g: int, u: int, limits: Floats) -> None:
        self.program, self.previous = units.program, units.snapshots.previous
        self.limits, self.max_kw = limits, units.snapshots.plant.units[u].max_kw
        self.index = {"u": u, **units.snapshots.index}
        self.previous_kw = units.unit_kw[u][self.previous]
        self.rise_kw, self.off = units.unit_kw[u] - self.previous_kw, 1.0 - units.running(g)
        self.was_off = self.off[self.previous]
        given = units.options.commitment
        self.near_kw = given.kw[u] if given else None
        self.applies = given.on[u] & given.on[u, self.previous] if given else np.True_

    def limit(self, name: str, kw: Linear, max_kw: Floats, unless: Linear, where: Bools) -> None:
        room_kw = np.maximum(self.max_kw - max_kw, 0.0)
        where = where & self.applies & (room_kw > 0)
        self.program.constrain(name, self.index, kw - unless * room_kw, ub=max_kw, where=where)

    def one_rate(self) -> None:
        """-down <= p[t] - p[t-1] <= up, with the faster of the two rates up."""
        up_kw = np.maximum(self.limits[UP_KW], self.limits[UP_ABOVE_HALF_KW])
        self.limit("ramp_up", self.rise_kw, up_kw, self.was_off, up_kw > 0)
        self.limit("ramp_down", self.rise_kw * -1.0, self.limits[DOWN_KW], self.off, up_kw > 0)

    def two_rates(self) -> None:
        """p[t] - p[t-1] <= the slower rate, or <= above + (1 - above/below) (half - p[t-1]).

        The second is the line that joins the rates below and above half load. A binary says which.
        """
        below_kw, above_kw, half_kw = self.limits[[UP_KW, UP_ABOVE_HALF_KW, HALF_KW]]
        slow_kw, tilt = np.minimum(below_kw, above_kw), 1 - above_kw / below_kw
        where = self.applies & (below_kw != above_kw) & (slow_kw < self.max_kw)
        if self.near_kw is None:
            slow = self.program.variables("slow_ramp", self.index, ub=1, integer=True, where=where)
        else:
            joining_kw = above_kw + tilt * (half_kw - self.near_kw[self.previous])
            slow = Linear.of((joining_kw < slow_kw) * 1.0)
        self.limit("ramp_up_slow", self.rise_kw, slow_kw, self.was_off + 1.0 - slow, where)
        beyond_kw = self.rise_kw - above_kw - (half_kw - self.previous_kw) * tilt
        body = beyond_kw - (self.was_off + slow) * (self.max_kw + np.abs(tilt) * 2 * half_kw)
        self.program.constrain("ramp_up_across_half_load", self.index, body, ub=0.0, where=where)


def add_ramps(units: Units) -> None:
    snapshots, plant = units.snapshots, units.snapshots.plant
    limits = np.array([ramps_of(plant, s.load.step_s) for s in snapshots.scenarios.all])
    for g, (u, *others) in enumerate(units.candidates.configurations.groups):
        if not others and limits[:, u, :HALF_KW].min() < plant.units[u].max_kw:
            ramps = _Ramps(units, g, u, limits[snapshots.scenario, u].T)
            ramps.one_rate()
            ramps.two_rates()
