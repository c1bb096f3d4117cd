"""Minimum running and resting times, and which of several identical units runs."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from solver.arrays import Bools, Ints

# How often the cycle is repeated, so that the order of the units can become periodic.
_LAPS = 4
# Two units may exchange the rest of their schedules at this many of the last starts and stops.
_MAX_EXCHANGES = 60


def min_steps(minutes: float, step_s: float) -> int:
    return math.ceil(minutes * 60 / step_s - 1e-9)


def keeps_min_times(on: Bools, up_steps: int, down_steps: int) -> bool:
    """For one unit over a cycle."""
    return not _short(on, up_steps, down_steps)


def disaggregate(count: Ints, units: int, up_steps: int, down_steps: int) -> Bools | None:
    """From how many identical units run at each step of a cycle, to a row of on/off for each.

    Each unit keeps its minimum times across the end of the cycle, and no start is added. None if
    no such assignment is found.
    """
    on = np.arange(units)[:, None] < count
    if all(keeps_min_times(row, up_steps, down_steps) for row in on):
        return on
    for longest_first in (False, True):
        for lap in _laps(count, units, up_steps, down_steps, longest_first):
            closed = _closed(lap, count, up_steps, down_steps)
            if closed is not None:
                return closed
    return None


def in_turns(count: Ints, units: int, up_steps: int, down_steps: int) -> Bools | None:
    """As `disaggregate`, but the unit that has waited longest always starts or stops next."""
    # The first lap starts from an arbitrary order, and so may not close.
    for lap in islice(_laps(count, units, up_steps, down_steps, longest_first=True), 2):
        if (closed := _closed(lap, count, up_steps, down_steps)) is not None:
            return closed
    return None


def _laps(count: Ints, units: int, up: int, down: int, longest_first: bool) -> Iterator[Bools]:
    """Of the units that may switch, take the one that has waited longest, or else go by order."""
    steps, changes = len(count), np.flatnonzero(count != np.roll(count, 1))
    running, since = [unit < count[-1] for unit in range(units)], [-steps] * units
    for lap in range(_LAPS):
        states = [running.copy()]
        for t, wanted in zip(changes.tolist(), count[changes].tolist(), strict=True):
            now = lap * steps + t
            while more := wanted - sum(running):
                able = [unit for unit in range(units) if running[unit] == (more < 0)]
                free = [unit for unit in able if now - since[unit] >= (up if more < 0 else down)]
                unit = min(able, key=since.__getitem__)
                unit = free[-1 if more < 0 else 0] if free and not longest_first else unit
                running[unit], since[unit] = more > 0, now
            states.append(running.copy())
        yield np.repeat(np.array(states).T, np.diff(changes, prepend=0, append=steps), axis=1)


def _closed(on: Bools, count: Ints, up: int, down: int) -> Bools | None:
    """Exchange the later parts of two units' schedules, until each ends as it must begin."""
    changes = np.flatnonzero(count != np.roll(count, 1))
    faults = _faults(on, up, down)
    starts = np.maximum(0, count - np.roll(count, 1)).sum()
    for t in changes[changes > 0][::-1][:_MAX_EXCHANGES]:
        for a, b in zip(*np.triu_indices(len(on), 1), strict=True):
            if faults <= starts:
                return on
            if on[a, t - 1] == on[b, t - 1]:
                other = on.copy()
                other[[a, b], t:] = on[[b, a], t:]
                if (fewer := _faults(other, up, down)) < faults:
                    on, faults = other, fewer
    return on if faults <= starts else None


def _faults(on: Bools, up: int, down: int) -> int:
    """The starts, and the periods that are too short."""
    return int((on & ~np.roll(on, 1, axis=1)).sum()) + sum(_short(row, up, down) for row in on)


def _short(on: Bools, up: int, down: int) -> int:
    changes = np.flatnonzero(on != np.roll(on, 1))
    lengths = np.diff(changes, append=changes[:1] + len(on))
    return int((lengths < np.where(on[changes], up, down)).sum())
