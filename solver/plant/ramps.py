"""How far a running genset's load may move in one step."""

import numpy as np

from solver.arrays import Floats
from solver.compiled import inline
from solver.study.model import Study

# Columns of `ramp_table`, in kW a step but for the last.
UP_KW, UP_ABOVE_HALF_KW, DOWN_KW, HALF_KW = range(4)
NO_LIMIT_KW = 1e12


def ramp_table(study: Study, step_s: float) -> Floats:
    """A row for each genset."""
    table = np.empty((len(study.gensets), 4))
    for row, genset in zip(table, study.gensets, strict=True):
        up_kw = genset.ramp_kw_min * step_s / 60 if genset.ramp_kw_min else NO_LIMIT_KW
        above = genset.ramp_above_half_kw_min
        above_kw = above * step_s / 60 if above else up_kw
        row[:] = up_kw, above_kw, up_kw * genset.ramp_down_factor, genset.rated_kw / 2
    return table


@inline
def ramp_top_kw(ramps: Floats, g: int, before_kw: float) -> float:
    """The most genset `g` can give one step after giving `before_kw`."""
    to_half_kw = max(0.0, ramps[g, HALF_KW] - before_kw)
    if to_half_kw >= ramps[g, UP_KW]:
        return before_kw + ramps[g, UP_KW]
    step_left = 1 - to_half_kw / ramps[g, UP_KW]
    return before_kw + to_half_kw + step_left * ramps[g, UP_ABOVE_HALF_KW]
