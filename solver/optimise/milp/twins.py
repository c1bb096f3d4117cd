"""From how many of a group of twins run, to which ones."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.optimise.milp.engines import window_steps
from solver.optimise.milp.timeline import Timeline
from solver.plant.sets import twin_groups

_LAPS = 4


def name_twins(line: Timeline, on: Bools, kw: Floats) -> tuple[Bools, Floats] | None:
    """Takes a schedule in which the first twins run, and makes each keep its own minimum times.

    None if no order is found in which each ends the loop as it began.
    """
    named_on, named_kw = on.copy(), np.zeros_like(kw)
    for group in twin_groups(line.study):
        genset = line.study.gensets[group[0]]
        up, down = (window_steps(line, m) for m in (genset.min_up_min, genset.min_down_min))
        for steps in (loop.steps for loop in line.loops):
            rows = _take_turns(on[group, steps], up[steps.start], down[steps.start])
            if rows is None:
                return None
            named_on[group, steps] = rows
            rank = np.maximum(rows.cumsum(axis=0) - 1, 0)
            named_kw[group, steps] = np.take_along_axis(kw[group, steps], rank, axis=0) * rows
    return named_on, named_kw


def _take_turns(on: Bools, up: int, down: int) -> Bools | None:
    if _keeps_times(on, up, down):
        return on
    count = on.sum(axis=0)
    for longest_first in (False, True):
        for lap in np.split(_laps(count, len(on), up, down, longest_first), _LAPS, axis=1):
            if _keeps_times(lap, up, down):
                return lap
    return None


def _laps(count: Ints, twins: int, up: int, down: int, longest_first: bool) -> Bools:
    """Of the twins that may switch, take the one that has waited longest, or else by rank."""
    running = np.arange(twins) < count[-1]
    since = np.full(twins, -len(count))
    on = np.empty((twins, len(count) * _LAPS), dtype=np.bool_)
    for t, wanted in enumerate(np.tile(count, _LAPS)):
        while (more := wanted - running.sum()) != 0:
            able = np.flatnonzero(running == (more < 0))
            free = able[t - since[able] >= (up if more < 0 else down)]
            if longest_first or not len(free):
                twin = able[np.argmin(since[able])]
            else:
                twin = free[-1 if more < 0 else 0]
            running[twin], since[twin] = more > 0, t
        on[:, t] = running
    return on


def _keeps_times(on: Bools, up: int, down: int) -> bool:
    for row in on:
        changes = np.flatnonzero(row != np.roll(row, 1))
        spells = np.diff(changes, append=changes[:1] + len(row))
        if (spells < np.where(row[changes], up, down)).any():
            return False
    return True
