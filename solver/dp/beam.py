"""The labels of the forward pass: how they are kept, pruned and traced back."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, lean, rare
from solver.dp import transitions as tr
from solver.dp.buffers import reused
from solver.dp.transitions import IMPOSSIBLE, Transitions, ramp_range, switch

# Real columns of a label. Under ramp limits, each bus's load share follows: now, then at first.
RANK, COST, KWH, DRAWN_KWH, SHARES = range(5)
# Its integer columns. A candidate has its parent's place among the labels instead of a node.
CONFIG, HELD_UNTIL, NODE, KEY = range(4)
# Places in `Beam.counts`. The stamp rises with every step that is tried.
LABELS, NODES, CANDIDATES, STAMP = range(4)
# Places in `Beam.limits`: the best rank of this step, and how far above it a label is kept.
BEST, MARGIN = range(2)
SHARE_TOLERANCE = 1e-8
# Spreads the bits of a hash key.
MIX = 0x2545F4914F6CDD1D
_WIDE = 96


class Beam(NamedTuple):
    steps: int
    width: int
    # Labels are alike if they share these bins of stored energy and of time.
    per_kwh: float
    timer_shift: int
    # The most that a path may draw from the cells.
    max_drawn_kwh: float
    counts: Ints
    limits: Floats
    real: Floats
    ints: Ints
    # By the step's parity, label and unit: see `switch`. The last label's row is scratch.
    free_at: Ints
    # The two latest copies of the labels, with their timers after their integer columns.
    copy_every: int
    copied_counts: Ints
    copied_real: Floats
    copied_ints: Ints
    # The candidates for the next step.
    new_real: Floats
    new_ints: Ints
    order: Ints
    # A hash table of candidates: the stamp of an entry, and the candidate's place.
    table: Ints
    # Every label that was kept: its parent node and configuration, and its stored energy.
    nodes: Ints
    node_kwh: Floats


def new_beam(
    steps: int, width: int, bins: tuple[float, int], hold: int, units: int, ramped_buses: int
) -> Beam:
    """It has one label, with no parent. `hold` is the longest minimum time, in steps."""
    labels, columns = max(width, _WIDE), SHARES + 2 * ramped_buses
    candidates, nodes = 8 * labels, steps * width + min(steps, 20_000) * _WIDE
    return Beam(
        steps,
        width,
        *bins,
        np.inf,
        np.array([1, 0, 0, 0], dtype=np.int64),
        np.array([0.0, IMPOSSIBLE]),
        np.zeros((labels, columns)),
        np.full((labels, KEY), -1, dtype=np.int64),
        np.zeros((2, labels + 1, units), dtype=np.int64),
        hold + 4,
        np.empty((2, 2), dtype=np.int64),
        np.empty((2, labels, columns)),
        np.empty((2, labels, KEY + units), dtype=np.int64),
        np.empty((candidates, columns)),
        np.empty((candidates, KEY + 1), dtype=np.int64),
        np.empty(candidates, dtype=np.int64),
        np.zeros((2 << candidates.bit_length(), 2), dtype=np.int64),
        reused("nodes", 2 * nodes, np.int32).reshape(nodes, 2),
        reused("node_kwh", nodes, float),
    )


@rare
def copy_labels(beam: Beam, step: int, copy: int, save: bool) -> None:
    """Save the labels at the start of a step, or go back to them."""
    _copy(beam.counts, beam.copied_counts[copy], 0, NODES + 1, save)
    for label in range(beam.counts[LABELS]):
        ints, free_at = beam.copied_ints[copy, label], beam.free_at[step & 1, label]
        _copy(beam.real[label], beam.copied_real[copy, label], 0, beam.real.shape[1], save)
        _copy(beam.ints[label], ints, 0, KEY, save)
        _copy(free_at, ints, KEY, len(free_at), save)


@helper
def _copy(live: np.ndarray, copied: np.ndarray, first: int, count: int, save: bool) -> None:
    for n in range(count):
        if save:
            copied[first + n] = live[n]
        else:
            live[n] = copied[first + n]


@helper
def place_of(beam: Beam, key: int, rank: float) -> int:
    """Where a candidate goes; -1 if one like it is as good, or if there is no room."""
    mask, stamp = len(beam.table) - 1, beam.counts[STAMP]
    entry = ((key * MIX) >> 40) & mask
    while beam.table[entry, 0] == stamp:
        place = beam.table[entry, 1]
        if beam.new_ints[place, KEY] == key:
            return place if rank < beam.new_real[place, RANK] else -1
        entry = (entry + 1) & mask
    place = beam.counts[CANDIDATES]
    if place == len(beam.order):
        return -1
    beam.table[entry, 0], beam.table[entry, 1] = stamp, place
    beam.new_ints[place, KEY], beam.counts[CANDIDATES] = key, place + 1
    return place


@helper
def keep_best(transitions: Transitions, beam: Beam, step: int, wide: bool) -> None:
    """Make the best candidates the labels, best first."""
    count, order, real, ints = beam.counts[CANDIDATES], beam.order, beam.new_real, beam.new_ints
    for n in range(count):
        order[n] = n
    gap = count
    while gap > 1:
        # Shell sort: the library's sort would make an array at every step.
        gap = max(1, gap * 5 // 13)
        for n in range(gap, count):
            place, at = order[n], n
            while at >= gap and real[order[at - gap], RANK] > real[place, RANK]:
                order[at], at = order[at - gap], at - gap
            order[at] = place
    node = beam.counts[NODES]
    # A wide step must leave enough nodes for all later steps.
    room = len(beam.nodes) - node - (beam.steps - step - 1) * beam.width
    kept = min(count, min(room, len(beam.real)) if wide else beam.width)
    # The margin follows the spread of the labels, so that few useless candidates are made.
    spread = real[order[kept - 1], RANK] - real[order[0], RANK]
    widened = min(IMPOSSIBLE, 1.4 * beam.limits[MARGIN])
    beam.limits[MARGIN] = 1.15 * spread + 1e-4 if count >= kept >= beam.width else widened
    for n in range(kept):
        parent, free_at = ints[order[n], NODE], beam.free_at[(step + 1) & 1, n]
        for unit in range(len(free_at)):
            free_at[unit] = beam.free_at[step & 1, parent, unit]
        to = ints[order[n], CONFIG]
        if to != beam.ints[parent, CONFIG]:
            switch(transitions, free_at, beam.ints[parent, CONFIG], to, step)
        beam.nodes[node + n, 0], beam.nodes[node + n, 1] = beam.ints[parent, NODE], to
        beam.node_kwh[node + n] = real[order[n], KWH]
    for n in range(kept):
        for column in range(real.shape[1]):
            beam.real[n, column] = real[order[n], column]
        beam.ints[n, CONFIG] = ints[order[n], CONFIG]
        beam.ints[n, HELD_UNTIL], beam.ints[n, NODE] = ints[order[n], HELD_UNTIL], node + n
    beam.counts[LABELS], beam.counts[NODES] = kept, node + kept


@lean
def trace(transitions: Transitions, beam: Beam, label: int, config: Ints, kwh: Floats) -> bool:
    """Write a last label's path. Returns whether its end may be followed by its own start."""
    node, steps = beam.ints[label, NODE], len(config)
    for step in range(steps - 1, -1, -1):
        config[step], kwh[step], node = (
            beam.nodes[node, 1],
            beam.node_kwh[node],
            beam.nodes[node, 0],
        )
    buses = (beam.real.shape[1] - SHARES) // 2
    for bus in range(buses):
        share, first = beam.real[label, SHARES + bus], beam.real[label, SHARES + buses + bus]
        low, high = ramp_range(transitions, config[-1], config[0], bus, share)
        if not low - 2 * SHARE_TOLERANCE <= first <= high + 2 * SHARE_TOLERANCE:
            return False
    free_at, groups = beam.free_at[steps & 1, label], transitions.groups
    longest = 1
    for g in range(len(transitions.groups)):
        longest = max(longest, groups[g, tr.UP_STEPS], groups[g, tr.DOWN_STEPS])
    for step in range(min(steps, longest)):
        if not switch(transitions, free_at, config[step - 1], config[step], steps + step):
            return False
    return transitions.start_cost[config[-1], config[0]] < IMPOSSIBLE
