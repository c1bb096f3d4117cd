"""Rainflow cycle counting, by ASTM E1049 section 5.4.4."""

import numpy as np

from solver.arrays import Floats
from solver.compiled import kernel


def count_cycles(series: Floats, looped: bool = False) -> tuple[Floats, Floats]:
    """Count cycles by the rainflow method of ASTM E1049.

    Returns each cycle's range |peak - valley|, in the unit of `series`, and its count: 1 for a
    closed cycle and 0.5 for a half cycle of the residue. A `looped` series is rotated to start
    at its maximum, so that every cycle closes.
    """
    series = np.ascontiguousarray(series, dtype=np.float64)
    if looped and len(series):
        top = int(series.argmax())
        series = np.concatenate([series[top:], series[: top + 1]])
    return _count(_reversals(series))


@kernel
def _reversals(series: Floats) -> Floats:
    found = np.empty(len(series))
    if len(series) == 0:
        return found
    found[0], last, direction = series[0], 0, 0
    for value in series[1:]:
        if value != found[last]:
            heading = 1 if value > found[last] else -1
            last += heading != direction
            found[last], direction = value, heading
    return found[: last + 1]


@kernel
def _count(reversals: Floats) -> tuple[Floats, Floats]:
    stack = np.empty(len(reversals))
    ranges, counts = np.empty(len(reversals)), np.empty(len(reversals))
    bottom = top = n = 0
    for value in reversals:
        stack[top] = value
        top += 1
        while top - bottom >= 3:
            earlier = abs(stack[top - 2] - stack[top - 3])
            if abs(value - stack[top - 2]) < earlier:
                break
            ranges[n] = earlier
            if top - bottom == 3:
                counts[n] = 0.5
                bottom += 1
            else:
                counts[n] = 1.0
                top -= 2
                stack[top - 1] = value
            n += 1
    for i in range(bottom, top - 1):
        ranges[n], counts[n] = abs(stack[i + 1] - stack[i]), 0.5
        n += 1
    return ranges[:n], counts[:n]
