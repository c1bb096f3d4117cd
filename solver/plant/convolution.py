"""The cheapest way for two sources to give a total: h(x) = min over y of f(x - y) + g(y).

This is the infimal convolution. A function is an array of breakpoints (kW, cost per hour) by rising
kW, with their number beside it. Neither function has to be convex.
"""

import numpy as np

from solver.arrays import Floats
from solver.compiled import helper, rare

KW, COST = range(2)
_SAME_KW, _SAME_COST, _SAME_SLOPE = 1e-6, 1e-9, 1e-9


@helper
def value_at(f: Floats, count: int, kw: float) -> float:
    """Infinite outside the function's range."""
    if not f[0, KW] - _SAME_KW <= kw <= f[count - 1, KW] + _SAME_KW:
        return np.inf
    if count == 1:
        return f[0, COST]
    n = 1
    while n < count - 1 and f[n, KW] < kw:
        n += 1
    return f[n - 1, COST] + (kw - f[n - 1, KW]) * _slope(f, count, n)


@helper
def _slope(f: Floats, count: int, n: int) -> float:
    """Of the segment that ends at breakpoint `n`. Beyond the ends, the function is a wall."""
    if n == 0 or n == count:
        return -np.inf if n == 0 else np.inf
    return (f[n, COST] - f[n - 1, COST]) / (f[n, KW] - f[n - 1, KW])


@rare
def cheapest_split(f: Floats, nf: int, g: Floats, ng: int, kw: float) -> tuple[float, float]:
    """h(kw), and what `g` gives. One of the two is at a breakpoint. In a tie, `g` gives least."""
    kw = min(max(kw, f[0, KW] + g[0, KW]), f[nf - 1, KW] + g[ng - 1, KW])
    best, best_kw = np.inf, 0.0
    for n in range(nf + ng):
        own_kw = g[n, KW] if n < ng else kw - f[n - ng, KW]
        cost = value_at(f, nf, kw - own_kw) + value_at(g, ng, own_kw)
        if cost < best - _SAME_COST or (cost < best + _SAME_COST and abs(own_kw) < abs(best_kw)):
            best, best_kw = cost, own_kw
    return best, min(max(best_kw, g[0, KW]), g[ng - 1, KW])


@helper
def insert_kw(f: Floats, count: int, kw: float) -> int:
    """Add a breakpoint's kW in its place, unless it is there already. Returns the new number."""
    at = count
    while at > 0 and f[at - 1, KW] > kw:
        at -= 1
    if (at > 0 and kw - f[at - 1, KW] < _SAME_KW) or (at < count and f[at, KW] - kw < _SAME_KW):
        return count
    for n in range(count, at, -1):
        f[n, KW] = f[n - 1, KW]
    f[at, KW] = kw
    return count + 1


@rare
def convolve(f: Floats, nf: int, g: Floats, ng: int, spare: Floats, out: Floats) -> int:
    """Write h to `out`, which needs room for 2 (nf ng + 1) breakpoints, as does `spare`.

    h bends upwards only where both functions are at a breakpoint and have a slope in common.
    Between two such points it is concave, and its corner there is added. So each breakpoint lies
    on h, and the straight line between two never lies above it.
    """
    count = 0
    for i in range(nf):
        for j in range(ng):
            left, right = _slope(f, nf, i), _slope(f, nf, i + 1)
            if (
                left <= _slope(g, ng, j + 1) + _SAME_SLOPE
                and _slope(g, ng, j) <= right + _SAME_SLOPE
            ):
                count = insert_kw(spare, count, f[i, KW] + g[j, KW])
    # With no battery, this is the only point that is used.
    if spare[0, KW] < 0 < spare[count - 1, KW]:
        count = insert_kw(spare, count, 0.0)
    written = 0
    for n in range(count):
        kw = spare[n, KW]
        cost = cheapest_split(f, nf, g, ng, kw)[0]
        if n:
            corner_kw = _corner_kw(
                f, nf, g, ng, out[written - 1, KW], out[written - 1, COST], kw, cost
            )
            if corner_kw < kw:
                written = _append(
                    out, written, corner_kw, cheapest_split(f, nf, g, ng, corner_kw)[0]
                )
        written = _append(out, written, kw, cost)
    return written


@helper
def _corner_kw(
    f: Floats, nf: int, g: Floats, ng: int, from_kw: float, from_cost: float, kw: float, cost: float
) -> float:
    """Where the tangents at the ends of a concave part meet; `kw` if the part is straight."""
    width_kw = kw - from_kw
    middle = cheapest_split(f, nf, g, ng, from_kw + width_kw / 2)[0]
    if width_kw < 0.1 or middle < (from_cost + cost) / 2 + 1e-7:
        return kw
    step_kw = 1e-3 * width_kw
    first = (cheapest_split(f, nf, g, ng, from_kw + step_kw)[0] - from_cost) / step_kw
    last = (cost - cheapest_split(f, nf, g, ng, kw - step_kw)[0]) / step_kw
    if first <= last:
        return kw
    along_kw = (cost - from_cost - last * width_kw) / (first - last)
    return from_kw + min(max(along_kw, step_kw), width_kw - step_kw)


@helper
def _append(f: Floats, count: int, kw: float, cost: float) -> int:
    """A breakpoint that the new one leaves on a straight line is replaced."""
    if count > 1:
        slope = (cost - f[count - 1, COST]) / (kw - f[count - 1, KW])
        count -= abs(slope - _slope(f, count, count - 1)) < _SAME_SLOPE
    f[count, KW], f[count, COST] = kw, cost
    return count + 1
