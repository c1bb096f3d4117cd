"""What a change of configuration costs, and the minimum times and ramps that limit it."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import helper
from solver.loads.profile import LoadProfile
from solver.plant.configurations import Configurations
from solver.plant.min_times import min_steps
from solver.plant.ramps import DOWN_KW, ramp_limited, ramp_top_kw, ramps_of

# Columns of `Transitions.groups`. A group's timers lie from `FIRST` on, the running units first.
FIRST, SIZE, UP_STEPS, DOWN_STEPS, BUS, RAMPED = range(6)
# The cost of what cannot be done. It is finite, so that interpolation gives no NaN.
IMPOSSIBLE = 1e20


class Transitions(NamedTuple):
    # By configuration and group.
    counts: Ints
    # By group. `ramps` is as in `ramps_of`.
    groups: Ints
    rated_kw: Floats
    ramps: Floats
    # From one configuration to another: the cost of starts; the steps for which a minimum time
    # then restricts the plant; and whether it only starts units of which one more is in reserve.
    start_cost: Floats
    hold_steps: Ints
    only_adds: Bools


def transitions_of(configurations: Configurations, load: LoadProfile) -> Transitions:
    plant, counts = configurations.plant, configurations.counts
    places = [group[0] for group in configurations.groups]
    units = [plant.units[place] for place in places]
    size = np.array([len(group) for group in configurations.groups])
    up = np.array([max(1, min_steps(unit.min_up_min, load.step_s)) for unit in units])
    down = np.array([max(1, min_steps(unit.min_down_min, load.step_s)) for unit in units])
    # A unit whose minimum times do not fit in the cycle never switches.
    frozen = up + down > load.steps
    up[frozen] = down[frozen] = 1
    more = counts[None] - counts[:, None]
    start_cost = (np.maximum(more, 0) * [unit.start_cost for unit in units]).sum(axis=2)
    start_cost[(more[:, :, frozen] != 0).any(axis=2)] = IMPOSSIBLE
    # A minimum time restricts nothing while an identical unit is free to switch instead.
    first_starts = (more > 0) & (counts == 0)[:, None]
    first_stops = (more < 0) & (counts == size)[:, None]
    hold_steps = np.maximum(first_starts * up, first_stops * down).max(axis=2, initial=0)
    only_adds = ((more == 0) | ((more > 0) & ((counts < size)[None] | (down == 1)))).all(axis=2)
    buses, ramped = [unit.bus for unit in units], ramp_limited(plant, load.step_s)[places]
    return Transitions(
        counts,
        np.stack([size.cumsum() - size, size, up, down, buses, ramped], axis=1).astype(np.int64),
        np.array([unit.rated_kw for unit in units], dtype=float),
        ramps_of(plant, load.step_s)[places],
        start_cost.astype(float),
        hold_steps.astype(np.int64),
        only_adds,
    )


@helper
def may_switch(transitions: Transitions, free_at: Ints, k: int, to: int, now: int) -> bool:
    """Whether enough units are free. `free_at` has the step from which each may switch."""
    groups, counts = transitions.groups, transitions.counts
    for g in range(len(groups)):
        held_on = held_off = 0
        for unit in range(groups[g, SIZE]):
            held = free_at[groups[g, FIRST] + unit] > now
            held_on += held and unit < counts[k, g]
            held_off += held and unit >= counts[k, g]
        if not held_on <= counts[to, g] <= groups[g, SIZE] - held_off:
            return False
    return True


@helper
def switch(transitions: Transitions, free_at: Ints, k: int, to: int, now: int) -> bool:
    """Restart the timers of the units that switch. False if a minimum time forbids it."""
    groups, counts = transitions.groups, transitions.counts
    for g in range(len(groups)):
        first, running = groups[g, FIRST], counts[k, g]
        while running != counts[to, g]:
            starts = running < counts[to, g]
            place = first + running - (not starts)
            end, way = (first + groups[g, SIZE], 1) if starts else (first - 1, -1)
            free = place
            while free != end and free_at[free] > now:
                free += way
            if free == end:
                return False
            free_at[free] = free_at[place]
            free_at[place] = now + groups[g, UP_STEPS if starts else DOWN_STEPS]
            running += way
    return True


@helper
def held_until(transitions: Transitions, free_at: Ints, k: int) -> int:
    """The step from which each group may stop one of its running units, and start another."""
    groups, until = transitions.groups, 0
    for g in range(len(groups)):
        first, resting = groups[g, FIRST], groups[g, FIRST] + transitions.counts[k, g]
        for begin, end in ((first, resting), (resting, first + groups[g, SIZE])):
            earliest = free_at[begin] if begin < end else 0
            for place in range(begin, end):
                earliest = min(earliest, free_at[place])
            until = max(until, earliest)
    return until


@helper
def ramp_range(
    transitions: Transitions, k: int, to: int, bus: int, share: float
) -> tuple[float, float]:
    """The load, as a share of rating, that the units on a bus can reach from `share`."""
    groups, counts, low, high = transitions.groups, transitions.counts, 0.0, np.inf
    for g in range(len(groups)):
        if groups[g, RAMPED] and groups[g, BUS] == bus and counts[k, g] and counts[to, g]:
            rated_kw = transitions.rated_kw[g]
            low = max(low, share - transitions.ramps[g, DOWN_KW] / rated_kw)
            high = min(high, ramp_top_kw(transitions.ramps, g, share * rated_kw) / rated_kw)
    return low, high
