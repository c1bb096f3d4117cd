"""Continuous piecewise-linear functions of stored energy.

A function is a row of the array `f`, with its breakpoints by rising X. Each operation takes rows
and their numbers of points, writes row `out`, and returns the number of points in it. The last
row is working space.
"""

from solver.arrays import Floats
from solver.compiled import helper, rare

X, Y = range(2)
# `simplify` leaves at most this many points. No operation more than doubles the points it is
# given, but for the two ends, so a row of `ROW_POINTS` cannot overflow.
MAX_POINTS = 500
ROW_POINTS = 4 * MAX_POINTS + 16


@helper
def on_segment(f: Floats, a: int, i: int, x: float) -> float:
    """The value at `x`, between points `i - 1` and `i`."""
    width = f[a, i, X] - f[a, i - 1, X]
    if width <= 0:
        return min(f[a, i - 1, Y], f[a, i, Y])
    return f[a, i - 1, Y] + (x - f[a, i - 1, X]) / width * (f[a, i, Y] - f[a, i - 1, Y])


@helper
def put(f: Floats, out: int, count: int, x: float, y: float) -> int:
    f[out, count, X], f[out, count, Y] = x, y
    return count + 1


@rare
def value_at(f: Floats, a: int, first: int, end: int, x: float, penalty: float) -> float:
    """Beyond its points `first` to `end`, the function rises with the slope `penalty`."""
    low, high = first, end - 1
    if x <= f[a, low, X]:
        return f[a, low, Y] + penalty * (f[a, low, X] - x)
    if x >= f[a, high, X]:
        return f[a, high, Y] + penalty * (x - f[a, high, X])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if f[a, middle, X] < x else (low, middle)
    return on_segment(f, a, high, x)


@rare
def restrict(
    f: Floats, a: int, n: int, low: float, high: float, dx: float, dy: float, penalty: float,
    out: int,
) -> int:  # fmt: skip
    """Move the function by `dx` and `dy`, then cut or extend it to run from `low` to `high`."""
    count = put(f, out, 0, low, value_at(f, a, 0, n, low - dx, penalty) + dy)
    for i in range(n):
        if low < f[a, i, X] + dx < high:
            count = put(f, out, count, f[a, i, X] + dx, f[a, i, Y] + dy)
    return put(f, out, count, high, value_at(f, a, 0, n, high - dx, penalty) + dy)


@rare
def convolve(f: Floats, a: int, n: int, dx: float, dy: float, out: int) -> int:
    """The infimal convolution with the segment from (0, 0) to (`dx`, `dy`), where `dx` > 0.

    Parts with a lower slope than the segment stay, and steeper parts move to its far end. Where a
    steeper part is followed by a less steep one, the two overlap, and the lower is kept.
    """
    slope, i, count, spare = dy / dx, 0, 0, len(f) - 1
    while True:
        row = spare if count else out
        size = put(f, row, 0, f[a, i, X], f[a, i, Y])
        while i < n - 1 and not _steeper(f, a, i, slope):
            i += 1
            size = put(f, row, size, f[a, i, X], f[a, i, Y])
        size = put(f, row, size, f[a, i, X] + dx, f[a, i, Y] + dy)
        while i < n - 1 and _steeper(f, a, i, slope):
            i += 1
            size = put(f, row, size, f[a, i, X] + dx, f[a, i, Y] + dy)
        count = _join(f, out, count, spare, size) if count else size
        if i == n - 1:
            return count


@helper
def _steeper(f: Floats, a: int, i: int, slope: float) -> bool:
    return f[a, i + 1, Y] - f[a, i, Y] > slope * (f[a, i + 1, X] - f[a, i, X])


@helper
def _join(f: Floats, out: int, count: int, b: int, size: int) -> int:
    """Continue `out` with `b` from where they cross. `out` minus `b` rises, so they cross once."""
    i, j, right = count - 1, 1, f[out, count - 1, X]
    while j < size - 1 and f[b, j, X] < right:
        j += 1
    above_right = f[out, i, Y] - on_segment(f, b, j, right)
    while True:
        left = max(f[out, i - 1, X], f[b, j - 1, X])
        above = on_segment(f, out, i, left) - on_segment(f, b, j, left)
        next_i, next_j = i - (f[out, i - 1, X] >= left), j - (f[b, j - 1, X] >= left)
        if above <= 0 or next_i == 0 or next_j == 0:
            break
        i, j, right, above_right = next_i, next_j, left, above
    x = left
    if above < 0:
        x = min(right, left + (right - left) * above / (above - max(above_right, 0.0)))
    count = put(f, out, i, x, min(on_segment(f, out, i, x), on_segment(f, b, j, x)))
    for rest in range(j, size):
        count = put(f, out, count, f[b, rest, X], f[b, rest, Y])
    return count


@rare
def minimum(f: Floats, a: int, n: int, b: int, m: int, dy: float, out: int) -> int:
    """The lower of `a`, and `b` raised by `dy`. They begin and end at the same X."""
    x, y = f[a, 0, X], f[a, 0, Y]
    above = y - f[b, 0, Y] - dy
    count, i, j = put(f, out, 0, x, y - max(above, 0.0)), 1, 1
    while i < n and j < m:
        last_x, last_y, last_above = x, y, above
        x = min(f[a, i, X], f[b, j, X])
        at_a, at_b = f[a, i, X] == x, f[b, j, X] == x
        y = f[a, i, Y] if at_a else on_segment(f, a, i, x)
        other = (f[b, j, Y] if at_b else on_segment(f, b, j, x)) + dy
        above = y - other
        if above * last_above < 0:
            part = last_above / (last_above - above)
            crossing = min(x, last_x + part * (x - last_x))
            count = put(f, out, count, crossing, last_y + part * (y - last_y))
        if (at_a and above <= 0) or (at_b and above >= 0):
            count = put(f, out, count, x, min(y, other))
        i, j = i + at_a, j + at_b
    return count


@rare
def simplify(f: Floats, a: int, n: int, tolerance: float, out: int) -> int:
    """Drop points, and never raise the function. `out` may be `a`.

    It falls by about `tolerance` at most, or by more if over `MAX_POINTS` would be left.
    """
    # For each point kept: how far the segment before it has fallen.
    fallen = len(f) - 1
    tolerance = max(tolerance, 1e-14 * abs(f[a, 0, Y]), 1e-300)
    while True:
        count = put(f, out, 0, f[a, 0, X], f[a, 0, Y])
        for i in range(1, n):
            x, y, so_far = f[a, i, X], f[a, i, Y], 0.0
            while count > 1:
                left = f[out, count - 1, X] - f[out, count - 2, X]
                right = x - f[out, count - 1, X]
                before, middle = f[out, count - 2, Y], f[out, count - 1, Y]
                # The height of the middle point over the chord, times the chord's width.
                height = (middle - before) * right - (y - middle) * left
                width = left + right if height > 0 else max(left, right)
                earlier = max(so_far, f[fallen, count - 1, X])
                if abs(height) > (tolerance - earlier) * width:
                    break
                fall = abs(height) / width if width > 0 else 0.0
                # At a convex corner the chord lies above, so extend the longer segment instead.
                if height < 0 and left > right:
                    y -= fall
                elif height < 0:
                    f[out, count - 2, Y] -= fall
                count, so_far = count - 1, earlier + fall
            f[fallen, count, X] = so_far
            count = put(f, out, count, x, y)
        if count <= MAX_POINTS:
            return count
        a, n, tolerance = out, count, 4 * tolerance
