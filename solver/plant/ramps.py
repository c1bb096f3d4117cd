"""How far a running genset's load may move in one step."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.compiled import inline
from solver.plant.model import Plant

# Columns of `ramps_of`, in kW per step. The last is half the rating, in kW.
UP_KW, UP_ABOVE_HALF_KW, DOWN_KW, HALF_KW = range(4)
NO_LIMIT_KW = 1e12


def ramps_of(plant: Plant, step_s: float) -> Floats:
    """A row for each unit."""
    table = np.empty((len(plant.units), 4))
    for row, unit in zip(table, plant.units, strict=True):
        rates = unit.ramp_up_kw_min, unit.ramp_up_above_half_kw_min, unit.ramp_down_kw_min
        row[:] = *(min(rate * step_s / 60, NO_LIMIT_KW) for rate in rates), unit.rated_kw / 2
    return table


def ramp_limited(plant: Plant, step_s: float) -> Bools:
    """By unit: a ramp limit can bind within one step."""
    slowest_kw = ramps_of(plant, step_s)[:, :HALF_KW].min(axis=1)
    return np.asarray(slowest_kw < [unit.max_kw for unit in plant.units])


@inline
def ramp_top_kw(ramps: Floats, g: int, before_kw: float) -> float:
    """The maximum power of genset `g`, one step after it gave `before_kw`.

    It rises at the rate `up` until half load, and at `up_above_half` for the rest of the step:

        f = min(1, max(0, half_kw - before_kw) / up)
        maximum kW = before_kw + f * up + (1 - f) * up_above_half

    Rates are in kW per step. The two rates follow the engine model of Stokke 2020.
    """
    to_half_kw = max(0.0, ramps[g, HALF_KW] - before_kw)
    if to_half_kw >= ramps[g, UP_KW]:
        return before_kw + ramps[g, UP_KW]
    step_left = 1 - to_half_kw / ramps[g, UP_KW]
    return before_kw + to_half_kw + step_left * ramps[g, UP_ABOVE_HALF_KW]
