"""Ramp limits. They hold between two steps in which a unit runs; p[t] is its power."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.milp.linear import Linear
from solver.milp.units import Units
from solver.plant.ramps import DOWN_KW, HALF_KW, UP_ABOVE_HALF_KW, UP_KW, ramps_of


def ramp_limits(units: Units, g: int, u: int, limits: Floats) -> None:
    """-down <= p[t] - p[t-1] <= up, with the faster of the two rates up.

    Also p[t] - p[t-1] <= the slower rate, or <= above + (1 - above/below) (half - p[t-1]). The
    second is the line that joins the rates below and above half load. A binary says which.
    """
    program, snapshots, given = units.program, units.snapshots, units.options.commitment
    index, previous = {"u": u, **snapshots.index}, snapshots.previous
    max_kw, kw, off = snapshots.plant.units[u].max_kw, units.unit_kw[u], 1.0 - units.running(g)
    rise_kw, was_off = kw - kw[previous], off[previous]
    applies = given.on[u] & given.on[u, previous] if given else np.ones(len(kw), dtype=np.bool_)

    def limit(name: str, change_kw: Linear, ub: Floats, unless: Linear, where: Bools) -> None:
        body = change_kw - unless * np.maximum(max_kw - ub, 0.0)
        program.constrain(name, index, body, ub=ub, where=where & (ub < max_kw))

    below_kw, above_kw, half_kw = limits[[UP_KW, UP_ABOVE_HALF_KW, HALF_KW]]
    limit("ramp_up", rise_kw, np.maximum(below_kw, above_kw), was_off, applies)
    limit("ramp_down", rise_kw * -1.0, limits[DOWN_KW], off, applies)

    slow_kw, slope = np.minimum(below_kw, above_kw), 1 - above_kw / below_kw
    where = applies & (below_kw != above_kw) & (slow_kw < max_kw)
    if given:
        slow = Linear.of((above_kw + slope * (half_kw - given.kw[u, previous]) < slow_kw) * 1.0)
    else:
        slow = program.variables("slow_ramp", index, ub=1, integer=True, where=where)
    limit("ramp_up_slow", rise_kw, slow_kw, was_off + 1.0 - slow, where)
    beyond_kw = rise_kw - above_kw - (half_kw - kw[previous]) * slope
    body = beyond_kw - (was_off + slow) * (max_kw + np.abs(slope) * 2 * half_kw)
    program.constrain("ramp_up_across_half_load", index, body, ub=0.0, where=where)


def add_ramps(units: Units) -> None:
    snapshots, plant = units.snapshots, units.snapshots.plant
    limits = np.array([ramps_of(plant, s.load.step_s) for s in snapshots.scenarios.all])
    for g, (u, *_) in enumerate(units.candidates.configurations.groups):
        if limits[:, u, :HALF_KW].min() < plant.units[u].max_kw:
            ramp_limits(units, g, u, limits[snapshots.scenario, u].T)
