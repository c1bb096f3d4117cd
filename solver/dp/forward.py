"""The forward pass: a beam search with exact energy, minimum times and ramps.

A label is one way to reach the present step. Labels are ranked by their cost so far plus the value
function. Only the best label in each bin is kept, and of these only the best few. If no label can
be extended, the last steps are searched again with a wider beam.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, lean
from solver.dp import transitions as tr
from solver.dp.beam import (
    BEST,
    CANDIDATES,
    CONFIG,
    COST,
    DRAWN_KWH,
    HELD_UNTIL,
    KWH,
    LABELS,
    MARGIN,
    MIX,
    NODE,
    RANK,
    SHARE_TOLERANCE,
    SHARES,
    STAMP,
    Beam,
    copy_labels,
    keep_best,
    place_of,
)
from solver.dp.stages import Stages
from solver.dp.transitions import (
    IMPOSSIBLE,
    Transitions,
    held_until,
    may_switch,
    ramp_range,
    switch,
)
from solver.dp.value_function import (
    INNER_MOVES,
    TINY_KWH,
    Grid,
    ValueFunction,
    hold_level,
    is_wide,
    step_cost,
    value_at,
)

# Labels also differ by the engines' load under ramps, and by the energy drawn under a limit.
_SHARE_BINS, _DRAWN_BINS = 8, 48


@lean
def forward(
    stages: Stages,
    rows: Ints,
    transitions: Transitions,
    grid: Grid,
    position: int,
    function: ValueFunction,
    beam: Beam,
    stop_flag: Ints,
) -> int:
    """Take the labels through a segment. Returns -1, or the place in `rows` where none is left."""
    i, next_copy, wide_until, every = 0, 0, -1, beam.copy_every
    while i < len(rows):
        if i == next_copy:
            copy_labels(beam, position + i, i // every % 2, True)
            next_copy += every
        wide = i <= wide_until
        beam.counts[CANDIDATES], beam.limits[BEST] = 0, IMPOSSIBLE
        beam.counts[STAMP] += 1
        if wide:
            beam.limits[MARGIN] = IMPOSSIBLE
        _take_step(stages, rows, transitions, grid, position + i, i, function, beam, wide)
        if stop_flag[0] or (wide and beam.counts[CANDIDATES] == 0):
            return i
        if beam.counts[CANDIDATES]:
            keep_best(transitions, beam, position + i, wide)
            i += 1
        else:
            wide_until, i = i + 2, max(0, i // every - 1) * every
            copy_labels(beam, position + i, i // every % 2, False)
            next_copy = i + every
    return -1


@helper
def _take_step(
    stages: Stages,
    rows: Ints,
    transitions: Transitions,
    grid: Grid,
    step: int,
    i: int,
    function: ValueFunction,
    beam: Beam,
    wide: bool,
) -> None:
    """Make the candidates of one step. `i` is its row in `function`."""
    configs, size, phase = len(transitions.counts), grid.levels * grid.points, step % grid.block
    spare, high_kwh = beam.free_at[0, -1], function.reach_kwh[i + 1, 1]
    groups, shortest = transitions.groups, beam.steps
    for g in range(len(groups)):
        shortest = min(shortest, groups[g, tr.UP_STEPS], groups[g, tr.DOWN_STEPS])
    for label in range(beam.counts[LABELS]):
        k, free_at = beam.ints[label, CONFIG], beam.free_at[step & 1, label]
        staying = _timer_key(transitions, beam, free_at, k, step)
        # The rank after a change is at least this, with the starts and the value function.
        rank = beam.real[label, COST] + function.offset[i]
        rank += (staying[1] + shortest - 1) * grid.waiting_per_step
        for turn in range(configs):
            # Staying comes first, since it is usually best and so prunes the other moves.
            to = k if turn == 0 else turn - (turn <= k)
            pair = rows[i] * configs + to
            if stages.first[pair] == stages.first[pair + 1]:
                continue
            cost = beam.real[label, COST] + transitions.start_cost[k, to]
            until, (key, waiting) = beam.ints[label, HELD_UNTIL], staying
            if to != k:
                here = (i * configs + to) * size + grid.entry_level[phase, k, to] * grid.points
                to_go = value_at(function.values, here, grid, beam.real[label, KWH])
                if (
                    rank + transitions.start_cost[k, to] + to_go
                    > beam.limits[BEST] + beam.limits[MARGIN]
                ):
                    continue
                for unit in range(len(spare)):
                    spare[unit] = free_at[unit]
                if cost >= IMPOSSIBLE or not switch(transitions, spare, k, to, step):
                    continue
                if not _can_go_on(stages, rows, transitions, spare, to, step, i):
                    continue
                until = held_until(transitions, spare, to)
                key, waiting = _timer_key(transitions, beam, spare, to, step)
            low_kwh = max(stages.floor_kwh[rows[i], to], function.reach_kwh[i + 1, 0])
            after = ((i + 1) * configs + to) * size + hold_level(
                grid, until, step + 1
            ) * grid.points
            _extend(
                stages, transitions, grid, function.values, beam, step, label, to, pair,
                low_kwh, high_kwh, cost, until, key, waiting, after, wide,
            )  # fmt: skip


@helper
def _can_go_on(
    stages: Stages, rows: Ints, transitions: Transitions, free_at: Ints, k: int, step: int, i: int
) -> bool:
    """Whether the minimum times leave some usable configuration at each of the next steps."""
    configs, last = len(transitions.counts), step
    for unit in range(len(free_at)):
        last = max(last, free_at[unit])
    for later in range(step + 1, min(last, step + len(rows) - i)):
        first = rows[i + later - step] * configs
        possible = stages.first[first + k] < stages.first[first + k + 1]
        for to in range(0 if possible else configs):
            if stages.first[first + to] < stages.first[first + to + 1]:
                possible = possible or may_switch(transitions, free_at, k, to, later)
        if not possible:
            return False
    return True


@helper
def _timer_key(
    transitions: Transitions, beam: Beam, free_at: Ints, k: int, step: int
) -> tuple[int, int]:
    """The same key for labels whose minimum times end in the same bins, in any order of the units.

    Also the steps that the units still have to wait, in all.
    """
    key, waiting, groups = k + 1, 0, transitions.groups
    for g in range(len(groups)):
        for unit in range(groups[g, tr.SIZE]):
            until = free_at[groups[g, tr.FIRST] + unit]
            if until > step + 1:
                mixed = (2 * g + (unit < transitions.counts[k, g]) + 1) * MIX
                mixed = (mixed + (until >> beam.timer_shift)) * MIX
                key, waiting = key + (mixed ^ (mixed >> 29)), waiting + until - step - 1
    return key, waiting


@helper
def _extend(
    stages: Stages,
    transitions: Transitions,
    grid: Grid,
    values: Floats,
    beam: Beam,
    step: int,
    label: int,
    to: int,
    pair: int,
    low_kwh: float,
    high_kwh: float,
    cost: float,
    until: int,
    key: int,
    waiting: int,
    after: int,
    wide: bool,
) -> None:
    """Try each breakpoint of one configuration's cost, and the limits that cut them off."""
    first, end, kwh = stages.first[pair], stages.first[pair + 1], beam.real[label, KWH]
    min_kwh = max(stages.change_kwh[first], low_kwh - kwh)
    min_kwh = max(min_kwh, beam.real[label, DRAWN_KWH] - beam.max_drawn_kwh)
    max_kwh = min(stages.change_kwh[end - 1], high_kwh - kwh)
    buses = stages.load_share.shape[1]
    for bus in range(buses if step else 0):
        share = beam.real[label, SHARES + bus]
        low, high = ramp_range(transitions, beam.ints[label, CONFIG], to, bus, share)
        from_kwh, to_kwh = _within_shares(stages, first, end, bus, low, high)
        min_kwh, max_kwh = max(min_kwh, from_kwh), min(max_kwh, to_kwh)
    if min_kwh > max_kwh + 2 * TINY_KWH:
        return
    far = grid.inner_moves and is_wide(grid, max_kwh - min_kwh)
    inner = INNER_MOVES if far or (wide and buses) else 0
    last_kwh, multiplier = np.inf, grid.multipliers[step]
    for n in range(first, end + inner):
        if n < end:
            change_kwh = min(max(stages.change_kwh[n], min_kwh), max_kwh)
        else:
            change_kwh = min_kwh + (max_kwh - min_kwh) * (n - end + 1) / (inner + 1)
        if change_kwh == last_kwh:
            continue
        last_kwh, drawn_kwh = change_kwh, max(0.0, -change_kwh)
        if n < end and change_kwh == stages.change_kwh[n]:
            total = cost + stages.cost[n] + multiplier * drawn_kwh
        else:
            total = cost + step_cost(stages, multiplier, first, end, change_kwh)
        rank = total + value_at(values, after, grid, kwh + change_kwh)
        rank += waiting * grid.waiting_per_step
        if rank > beam.limits[BEST] + beam.limits[MARGIN]:
            continue
        drawn_kwh += beam.real[label, DRAWN_KWH]
        own_key = (key * MIX + int((kwh + change_kwh) * beam.per_kwh + 1e-6)) * MIX
        own_key += int(drawn_kwh / beam.max_drawn_kwh * _DRAWN_BINS)
        for bus in range(buses):
            share = share_at(stages, first, end, bus, change_kwh)
            own_key = own_key * MIX + int(share * _SHARE_BINS)
        place = place_of(beam, own_key, rank)
        if place < 0:
            continue
        beam.limits[BEST] = min(beam.limits[BEST], rank)
        real, ints = beam.new_real, beam.new_ints
        real[place, RANK], real[place, COST] = rank, total
        real[place, KWH], real[place, DRAWN_KWH] = kwh + change_kwh, drawn_kwh
        ints[place, CONFIG], ints[place, HELD_UNTIL], ints[place, NODE] = to, until, label
        for bus in range(buses):
            share = real[place, SHARES + bus] = share_at(stages, first, end, bus, change_kwh)
            at_first = SHARES + buses + bus
            real[place, at_first] = beam.real[label, at_first] if step else share


@helper
def share_at(stages: Stages, first: int, end: int, bus: int, change_kwh: float) -> float:
    if end == first + 1:
        return stages.load_share[first, bus]
    n = first + 1
    while n < end - 1 and stages.change_kwh[n] < change_kwh:
        n += 1
    before_kwh, before = stages.change_kwh[n - 1], stages.load_share[n - 1, bus]
    part = (change_kwh - before_kwh) / (stages.change_kwh[n] - before_kwh)
    return before + part * (stages.load_share[n, bus] - before)


@helper
def _within_shares(
    stages: Stages, first: int, end: int, bus: int, low: float, high: float
) -> tuple[float, float]:
    """The first unbroken range of changes at which a bus's load share is within the limits."""
    from_kwh, to_kwh = np.inf, -np.inf
    for n in range(first, max(first + 1, end - 1)):
        later = min(n + 1, end - 1)
        share, rise = stages.load_share[n, bus], stages.load_share[later, bus]
        rise -= share
        begin, stop = 0.0, 1.0
        if abs(rise) > SHARE_TOLERANCE:
            one, other = (low - share) / rise, (high - share) / rise
            slack = SHARE_TOLERANCE / abs(rise)
            begin, stop = max(0.0, min(one, other) - slack), min(1.0, max(one, other) + slack)
        elif not low - SHARE_TOLERANCE <= share <= high + SHARE_TOLERANCE:
            stop = -1.0
        if begin <= stop:
            kwh = stages.change_kwh[n]
            width_kwh = stages.change_kwh[later] - kwh
            from_kwh = min(from_kwh, kwh + begin * width_kwh)
            to_kwh = stages.change_kwh[later] if stop == 1 else kwh + stop * width_kwh
        if stop < 1 and from_kwh < np.inf:
            break
    return from_kwh, to_kwh
