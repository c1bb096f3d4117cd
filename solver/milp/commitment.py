"""Starts and minimum times. n[g,t] of the G units of group g run, and v[g,t] of them start.

A unit with a minimum time is alone in its group.
"""

import numpy as np

from solver.arrays import Ints
from solver.milp.errors import TooLarge
from solver.milp.linear import Linear, add_up, ranges
from solver.milp.units import Units

# The terms of one family of minimum times, for each column that the model may have.
_TERMS_PER_COLUMN = 20


def start_up(units: Units, g: int, running: Linear, size: int) -> Linear:
    """v[g,t] >= n[g,t] - n[g,t-1]"""
    rise, index = running - running[units.snapshots.previous], {"g": g, **units.snapshots.index}
    if units.options.commitment:
        return Linear.of(np.maximum(rise.constant, 0.0))
    starts = units.program.variables("starts", index, ub=size)
    units.program.constrain("start_up", index, starts - rise, lb=0.0)
    return starts


def min_up_time(units: Units, g: int, running: Linear, starts: Linear, steps: Ints) -> None:
    """sum_{i<U} v[g,t-i] <= n[g,t]"""
    body, index = _recent(units, starts, steps) - running, {"g": g, **units.snapshots.index}
    units.program.constrain("min_up_time", index, body, ub=0.0, where=steps > 1)


def min_down_time(units: Units, g: int, running: Linear, starts: Linear, steps: Ints) -> None:
    """sum_{i<D} v[g,t-i] <= 1 - n[g,t-D]: a unit that ran then has not started again."""
    snapshots = units.snapshots
    earlier = running[snapshots.earlier(np.arange(snapshots.count), steps)]
    body, index = _recent(units, starts, steps) + earlier, {"g": g, **snapshots.index}
    units.program.constrain("min_down_time", index, body, ub=1.0, where=steps > 1)


def _recent(units: Units, values: Linear, steps: Ints) -> Linear:
    if steps.sum() > _TERMS_PER_COLUMN * units.options.max_columns:
        raise TooLarge
    t = np.repeat(np.arange(len(steps)), steps)
    return values[units.snapshots.earlier(t, ranges(steps))].sum_into(t, len(steps))


def add_commitment(units: Units) -> Linear:
    """Returns the cost of starts at each snapshot."""
    snapshots, costs = units.snapshots, []
    for g, group in enumerate(units.candidates.configurations.groups):
        unit = snapshots.plant.units[group[0]]
        up, down = snapshots.steps_in(unit.min_up_min), snapshots.steps_in(unit.min_down_min)
        timed = units.options.integer and max(up.max(), down.max()) > 1
        if timed or unit.start_cost:
            running = units.running(g)
            starts = start_up(units, g, running, len(group))
            costs.append(starts * unit.start_cost)
        if timed:
            min_up_time(units, g, running, starts, up)
            min_down_time(units, g, running, starts, down)
    return add_up(costs, snapshots.count)
