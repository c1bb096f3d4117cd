"""What the mode rules ask of the battery, for each running set at each step."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import kernel
from solver.optimise.milp.timeline import Timeline
from solver.plant.rules import (
    gensets_short,
    may_run,
    online_need_kw,
    reserve_need_kw,
    stored_need_kwh,
)
from solver.plant.sets import set_facts

_ROUNDING_KW = 1e-6


class Needs(NamedTuple):
    # Whether any battery could make the set do.
    allowed: Bools
    online_kw: Floats
    stored_kwh: Floats
    # Three rows: from all packs together, from section 0's, and from section 1's.
    reserve_kw: Floats


def needs_of(line: Timeline, sets: Bools, step: Ints, set_: Ints) -> Needs:
    """For set `set_[i]` at step `step[i]`."""
    held_kw = np.zeros((2, line.steps))
    held_kw[: len(line.section_held_kw)] = line.section_held_kw
    table = _table(line.rules, line.mode, set_facts(line.study, sets), held_kw, step, set_)
    barred = (~may_run(line.study) @ sets.T)[line.mode[step], set_]
    table[table < _ROUNDING_KW] = 0
    return Needs(~barred & (table[0] == 0), table[1], table[2], table[3:])


@kernel
def _table(
    rules: Floats, mode: Ints, facts: Floats, held_kw: Floats, step: Ints, set_: Ints
) -> Floats:
    table = np.empty((6, len(step)))
    for i in range(len(step)):
        t, s = step[i], set_[i]
        m = mode[t]
        short_kw, table[3, i], table[4, i], table[5, i] = reserve_need_kw(
            rules, m, facts, s, held_kw[0, t], held_kw[1, t]
        )
        table[0, i] = short_kw + gensets_short(rules, m, facts, s)
        table[1, i] = online_need_kw(rules, m, facts, s)
        table[2, i] = stored_need_kwh(rules, m, facts, s)
    return table
