"""The backward pass, which gives the bound, and a forward pass, which only guides the search."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bound import piecewise as pw
from solver.bound.piecewise import MAX_POINTS, X, Y
from solver.compiled import helper, lean, rare
from solver.dp.stages import Stages

# Rows for results on the way, after the two sets of value functions.
SPARE_ROWS = 4


class Starts(NamedTuple):
    """A state is how many units run in each group that has a start cost."""

    # By configuration.
    state: Ints
    # By state and group; and by group.
    counts: Ints
    cost: Floats
    # Pairs of states, from and to, that differ by one unit, and the cost of that change. Taken in
    # this order, they join any two states at the right cost.
    arcs: Ints
    arc_cost: Floats


class Terms(NamedTuple):
    window_kwh: float
    # Money per kWh out of the cells; and per kWh by which a step breaks the energy balance.
    multiplier: float
    penalty: float
    # Money per step.
    tolerance: float


class Values(NamedTuple):
    """The value functions. Row `s` is the cost to go when the step before ended in state `s`."""

    f: Floats
    points: Ints
    # One row that holds them for every step of a pass, latest first, and where each one begins.
    history: Floats
    first: Ints


@lean
def backward(
    stages: Stages, end: int, starts: Starts, terms: Terms, values: Values, stop_flag: Ints
) -> tuple[int, int]:
    """Go back from row `end` until row 0, or until the history is full.

    Returns the row reached, or -1 if a step has no configuration; and the points processed.
    """
    f, points, states, configs = values.f, values.points, len(starts.counts), len(starts.state)
    row, work, values.first[0] = end, 0, 0
    while True:
        layer = (end - row) * states
        for s in range(states):
            at = values.first[layer + s]
            for i in range(points[s]):
                at = pw.put(values.history, 0, at, f[s, i, X], f[s, i, Y])
            values.first[layer + s + 1], points[states + s] = at, 0
        full = values.first[layer + states] + states * MAX_POINTS > values.history.shape[1]
        if row == 0 or full or stop_flag[0]:
            return row, work
        row -= 1
        if stages.first[row * configs] == stages.first[(row + 1) * configs]:
            return -1, work
        for k in range(configs):
            first, last = stages.first[row * configs + k], stages.first[row * configs + k + 1] - 1
            if first <= last:
                floor_kwh, s = stages.floor_kwh[row, k], starts.state[k]
                work += _step(stages, first, last, floor_kwh, s, states, terms, f, points)
        for n in range(len(starts.arcs)):
            source, target = states + starts.arcs[n, 0], states + starts.arcs[n, 1]
            work += _lower(f, points, source, target, points[target], starts.arc_cost[n])
        for s in range(states):
            points[s] = pw.simplify(f, states + s, points[states + s], terms.tolerance, s)
            work += points[states + s]


@helper
def _cost(stages: Stages, n: int, terms: Terms) -> float:
    return stages.cost[n] + terms.multiplier * max(0.0, -stages.change_kwh[n])


@helper
def _step(
    stages: Stages, first: int, last: int, floor_kwh: float, s: int, states: int, terms: Terms,
    f: Floats, points: Ints,
) -> int:  # fmt: skip
    """Lower the new function of state `s` to what one configuration can reach.

    A convex run of the cost is the convolution of its segments, so they are applied one by one.
    """
    change, window_kwh, penalty, work = stages.change_kwh, terms.window_kwh, terms.penalty, 0
    while True:
        a, b = 2 * states, 2 * states + 1
        count = pw.restrict(f, s, points[s], floor_kwh, window_kwh, 0.0, 0.0, penalty, a)
        begin, slope = last, -np.inf
        while last > first:
            dx = change[last] - change[last - 1]
            dy = _cost(stages, last - 1, terms) - _cost(stages, last, terms)
            if dy < slope * dx:
                break
            if count > MAX_POINTS:
                count = pw.simplify(f, a, count, 0.0, a)
            work, count = work + count, pw.convolve(f, a, count, dx, dy, b)
            a, b, slope, last = b, a, dy / dx, last - 1
        cost = _cost(stages, begin, terms)
        count = pw.restrict(f, a, count, 0.0, window_kwh, -change[begin], cost, penalty, b)
        if count > MAX_POINTS:
            count = pw.simplify(f, b, count, 0.0, b)
        work += count + _lower(f, points, states + s, b, count, 0.0)
        if last == first:
            return work


@rare
def _lower(f: Floats, points: Ints, a: int, b: int, count: int, dy: float) -> int:
    """Replace row `a` by its minimum with row `b` plus `dy`. A row with no points is infinite."""
    n, spare = points[a], len(f) - 2
    if count and n:
        both = pw.minimum(f, a, n, b, count, dy, spare)
        if both > MAX_POINTS:
            both = pw.simplify(f, spare, both, 0.0, spare)
        b, count, dy = spare, both, 0.0
    for i in range(count):
        points[a] = pw.put(f, a, i, f[b, i, X], f[b, i, Y] + dy)
    return 2 * (n + count)


@lean
def forward(
    stages: Stages, row: int, end: int, starts: Starts, terms: Terms, values: Values, s: int,
    kwh: float,
) -> tuple[int, float, float, float]:  # fmt: skip
    """Follow the history of a backward pass from state `s` with `kwh` in store.

    Returns the last state and energy, the throughput, and what simplification took from the value.
    """
    states, configs, history = len(starts.counts), len(starts.state), values.history
    throughput_kwh = loss = 0.0
    for t in range(row, end):
        best, best_s, best_kwh, layer = np.inf, s, kwh, (end - t - 1) * states
        for k in range(configs):
            first, stop = stages.first[t * configs + k], stages.first[t * configs + k + 1]
            to, floor_kwh, start_cost = starts.state[k], stages.floor_kwh[t, k], 0.0
            low, high = values.first[layer + to], values.first[layer + to + 1]
            for g in range(len(starts.cost)):
                start_cost += starts.cost[g] * max(0, starts.counts[to, g] - starts.counts[s, g])
            i = low
            # The best move ends on a breakpoint of the cost or of the value, or on the floor.
            for n in range(first, stop):
                x, cost = kwh + stages.change_kwh[n], start_cost + _cost(stages, n, terms)
                within = min(max(x, floor_kwh), terms.window_kwh)
                total = cost + terms.penalty * abs(x - within)
                total += pw.value_at(history, 0, low, high, within, 0.0)
                if total < best:
                    best, best_s, best_kwh = total, to, within
                while n + 1 < stop and i < high:
                    inner = max(history[0, i, X], floor_kwh)
                    part = (inner - x) / (stages.change_kwh[n + 1] - stages.change_kwh[n])
                    if part > 1:
                        break
                    if part >= 0:
                        total = cost + part * (start_cost + _cost(stages, n + 1, terms) - cost)
                        total += pw.value_at(history, 0, low, high, inner, 0.0)
                        if total < best:
                            best, best_s, best_kwh = total, to, inner
                    i += 1
        low, high = values.first[layer + states + s], values.first[layer + states + s + 1]
        # A loss above the tolerance comes from the penalty. A finer tolerance cannot reduce it.
        lost = best - pw.value_at(history, 0, low, high, kwh, 0.0)
        loss += min(max(lost, 0.0), 2 * terms.tolerance)
        # Over a cycle, charge equals discharge. Their mean depends less on the first state.
        throughput_kwh += abs(best_kwh - kwh) / 2
        s, kwh = best_s, best_kwh
    return s, kwh, throughput_kwh, loss


@lean
def differences(new: Floats, n: Ints, old: Floats, m: Ints, out: Floats) -> int:
    """`new` minus `old` at every breakpoint of either, in every state. Returns how many."""
    count = 0
    for s in range(len(n)):
        for i in range(n[s]):
            out[count + i] = new[s, i, Y] - pw.value_at(old, s, 0, m[s], new[s, i, X], 0.0)
        count += n[s]
        for i in range(m[s]):
            out[count + i] = pw.value_at(new, s, 0, n[s], old[s, i, X], 0.0) - old[s, i, Y]
        count += m[s]
    return count
