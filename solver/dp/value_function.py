"""The backward pass: the cost to go, on a grid of stored energy.

A state is the configuration, the blocks of steps for which a minimum time still holds it, and the
stored energy. Minimum times are rounded to blocks and may be broken at a price; ramps are left
out. So the values only guide the forward pass, which keeps every rule exactly.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, lean
from solver.dp.buffers import reused
from solver.dp.stages import Stages
from solver.dp.transitions import IMPOSSIBLE, Transitions

# Unsigned indices need no check for wrapping, so their loops run on many points at once.
f32, u64 = np.float32, np.uint64
# Energies this close are the same.
TINY_KWH = 1e-7
# Evenly spaced moves that are tried between the breakpoints.
INNER_MOVES = 8


class Grid(NamedTuple):
    points: int
    cell_kwh: float
    # Steps in a block, and the number of hold levels, of which 0 is free.
    block: int
    levels: int
    # By step within a block, and two configurations: the level at the end of a change between them.
    entry_level: Ints
    # The prices of ending a step outside the allowed energy, and of breaking a hold, per block.
    outside_per_kwh: tuple[float, float]
    hold_per_block: float
    # For the forward pass: the price of minimum times that the value function does not see.
    waiting_per_step: float
    # By step of the pass: the Lagrange multiplier on each kWh that leaves the cells.
    multipliers: Floats
    inner_moves: bool


class ValueFunction(NamedTuple):
    """A row for the start of each step of a segment, and one for its end."""

    # Flat, by row, configuration, hold level and grid point; less `offset` of this and later rows.
    values: Floats
    offset: Floats
    # The lowest and highest stored energy from which the end can be reached.
    reach_kwh: Floats


def new_value_function(grid: Grid, configs: int, steps: int) -> ValueFunction:
    values = reused("values", (steps + 1) * configs * grid.levels * grid.points + 1, f32)
    values[-1] = 0
    return ValueFunction(values, np.zeros(steps + 1), np.zeros((steps + 1, 2)))


def entry_levels(hold_steps: Ints, block: int) -> Ints:
    """`hold_level` after a change, at each step of a block."""
    step = np.arange(block)[:, None, None]
    level = (2 * (step + hold_steps) + block) // (2 * block) - (step + 1) // block
    return np.where(hold_steps > 1, np.maximum(level, 0), 0)


@helper
def hold_level(grid: Grid, until: int, step: int) -> int:
    """The level at the start of `step`, of a hold that lasts until another."""
    if until <= step:
        return 0
    level = (2 * until + grid.block) // (2 * grid.block) - step // grid.block
    return max(0, min(level, grid.levels - 1))


@helper
def is_wide(grid: Grid, range_kwh: float) -> bool:
    """Whether one step can move the energy so far that its breakpoints alone are too few."""
    return range_kwh > grid.cell_kwh * grid.points / 3


@helper
def _lower(values: Floats, at: np.uint64, value: np.float32) -> None:
    # Without the sum, the compiler makes a masked store, which is five times slower on some chips.
    values[at] = min(values[at], value) + f32(0)


@helper
def value_at(values: Floats, row: int, grid: Grid, kwh: float) -> float:
    at = max(kwh, 0.0) * (1 / grid.cell_kwh)
    point = min(int(at), grid.points - 2)
    below = values[u64(row + point)]
    return below + (at - point) * (values[u64(row + point + 1)] - below)


@helper
def step_cost(stages: Stages, multiplier: float, first: int, end: int, change_kwh: float) -> float:
    """With the multiplier, for a change that lies within the breakpoints from `first` to `end`."""
    cost, n = stages.cost[first], first + 1
    if n < end:
        while n < end - 1 and stages.change_kwh[n] < change_kwh:
            n += 1
        before_kwh = stages.change_kwh[n - 1]
        part = (change_kwh - before_kwh) / (stages.change_kwh[n] - before_kwh)
        cost = stages.cost[n - 1] + part * (stages.cost[n] - stages.cost[n - 1])
    return cost + multiplier * max(0.0, -change_kwh)


@lean
def backward(
    stages: Stages,
    rows: Ints,
    transitions: Transitions,
    grid: Grid,
    position: int,
    window_kwh: float,
    function: ValueFunction,
    scratch: Floats,
    usable: Ints,
    stop_flag: Ints,
) -> int:
    """Fill `function` from its row `len(rows)` back. The segment begins at step `position`.

    `scratch` has room for one row of the function, and two grids. Returns -1, or else the place in
    `rows` from which the end cannot be reached.
    """
    configs, size = len(usable), grid.levels * grid.points
    values, reach_kwh = function.values, function.reach_kwh
    for i in range(len(rows) - 1, -1, -1):
        low_kwh, high_kwh, offset = np.inf, -np.inf, IMPOSSIBLE
        for k in range(configs):
            first, end = (
                stages.first[rows[i] * configs + k],
                stages.first[rows[i] * configs + k + 1],
            )
            floor_kwh = max(stages.floor_kwh[rows[i], k], reach_kwh[i + 1, 0])
            top_kwh = reach_kwh[i + 1, 1]
            usable[k] = end > first and floor_kwh <= top_kwh + TINY_KWH
            if not usable[k]:
                continue
            from_kwh = max(0.0, floor_kwh - stages.change_kwh[end - 1])
            to_kwh = min(window_kwh, top_kwh - stages.change_kwh[first])
            usable[k] = from_kwh <= to_kwh + TINY_KWH
            if usable[k]:
                low_kwh, high_kwh = min(low_kwh, from_kwh), max(high_kwh, to_kwh)
                after = ((i + 1) * configs + k) * size
                # A limit that only the later steps set has a low price. Interpolation would
                # spread a high one far into the range that is safe.
                later = floor_kwh > stages.floor_kwh[rows[i], k], top_kwh < window_kwh
                prices = grid.outside_per_kwh[int(later[0])], grid.outside_per_kwh[int(later[1])]
                _take_step(
                    stages, grid, grid.multipliers[position + i], first, end, floor_kwh, top_kwh,
                    prices, values, after, scratch, k * size,
                )  # fmt: skip
                offset = min(offset, value_at(scratch, k * size, grid, to_kwh))
        if offset >= IMPOSSIBLE / 2 or stop_flag[0]:
            return i
        reach_kwh[i, 0], reach_kwh[i, 1] = min(low_kwh, high_kwh), max(high_kwh, 0.0)
        function.offset[i], phase = offset, (position + i) % grid.block
        for k in range(configs):
            row = (i * configs + k) * size
            _choose(transitions, grid, phase, k, usable, scratch, f32(offset), values, row)
    return -1


@helper
def _take_step(
    stages: Stages,
    grid: Grid,
    multiplier: float,
    first: int,
    end: int,
    floor_kwh: float,
    top_kwh: float,
    prices: tuple[float, float],
    values: Floats,
    after: int,
    out: Floats,
    row: int,
) -> None:
    """For one configuration: the cheapest move from each grid point, with the value after it."""
    points, cell_kwh, per_kwh = grid.points, grid.cell_kwh, 1 / grid.cell_kwh
    min_kwh, max_kwh = stages.change_kwh[first], stages.change_kwh[end - 1]
    for n in range(u64(grid.levels * points)):
        out[u64(row) + n] = f32(IMPOSSIBLE)

    inner = INNER_MOVES if grid.inner_moves and is_wide(grid, max_kwh - min_kwh) else 0
    for n in range(first, end + inner):
        if n < end:
            change_kwh = stages.change_kwh[n]
            cost = f32(stages.cost[n] + multiplier * max(0.0, -change_kwh))
        else:
            change_kwh = min_kwh + (max_kwh - min_kwh) * (n - end + 1) / (inner + 1)
            cost = f32(step_cost(stages, multiplier, first, end, change_kwh))
        shift = change_kwh * per_kwh
        begin = max(0, int(np.ceil(floor_kwh * per_kwh - shift - 1e-9)))
        count = min(points - 1, int(np.floor(top_kwh * per_kwh - shift + 1e-9))) + 1 - begin
        cells = int(np.floor(shift + 1e-9))
        upper = f32(max(0.0, shift - cells))
        lower = f32(1) - upper
        for level in range(grid.levels if count > 0 else 0):
            source, to = (
                u64(after + level * points + begin + cells),
                u64(row + level * points + begin),
            )
            for g in range(u64(count)):
                value = cost + lower * values[source + g] + upper * values[source + g + u64(1)]
                _lower(out, to + g, value)

    # Moves that end exactly at a limit, or that pay for missing it.
    costs = len(out) - points
    for side in range(2):
        limit_kwh, begin, stop = floor_kwh, 0, points
        if side:
            limit_kwh, begin = top_kwh, max(0, int(np.ceil((top_kwh - max_kwh) * per_kwh)))
        else:
            stop = min(points, int(np.floor((floor_kwh - min_kwh) * per_kwh)) + 1)
        for g in range(begin, stop):
            wanted_kwh = limit_kwh - g * cell_kwh
            change_kwh = min(max(wanted_kwh, min_kwh), max_kwh)
            missed = prices[side] * abs(wanted_kwh - change_kwh)
            out[u64(costs + g)] = step_cost(stages, multiplier, first, end, change_kwh) + missed
        for level in range(grid.levels if stop > begin else 0):
            there = f32(value_at(values, after + level * points, grid, limit_kwh))
            source, to = u64(costs + begin), u64(row + level * points + begin)
            for g in range(u64(stop - begin)):
                _lower(out, to + g, out[source + g] + there)


@helper
def _choose(
    transitions: Transitions,
    grid: Grid,
    phase: int,
    k: int,
    usable: Ints,
    taken: Floats,
    offset: np.float32,
    values: Floats,
    row: int,
) -> None:
    """After configuration `k`: stay, or change to another. `taken` is from `_take_step`."""
    points, size = u64(grid.points), grid.levels * grid.points
    free, adding = u64(row), u64(len(taken) - 2 * grid.points)
    for g in range(points):
        values[free + g] = taken[adding + g] = f32(IMPOSSIBLE)
    for to in range(len(usable)):
        if usable[to]:
            source = u64(to * size + grid.entry_level[phase, k, to] * grid.points)
            cost = f32(transitions.start_cost[k, to]) - offset
            for g in range(points):
                _lower(values, free + g, taken[source + g] + cost)
            if grid.levels > 1 and to != k and transitions.only_adds[k, to]:
                for g in range(points):
                    _lower(taken, adding + g, taken[source + g] + cost)
    block_ends = phase + 1 == grid.block
    for level in range(1, grid.levels):
        held, price = u64(row + level * grid.points), f32(level * grid.hold_per_block)
        source = u64(k * size + (level - block_ends) * grid.points) if usable[k] else adding
        less = offset if usable[k] else f32(0)
        for g in range(points):
            stay = min(taken[source + g] - less, taken[adding + g])
            values[held + g] = min(stay, values[free + g] + price)
