"""A battery converter whose efficiency depends on its load.

The efficiencies of `pack_table` include the converter at its best. A converter curve gives the
rest. For each bus power, it has the power that would change the stored energy equally fast at the
best efficiency. Both are positive in discharge, and the curve is linear between its points.
"""

import numpy as np

from solver.arrays import Floats
from solver.compiled import helper
from solver.plant.efficiency import efficiency_points
from solver.study.batteries import Battery

# The rows of a curve.
BUS_KW, AT_BEST_KW = range(2)
# The curve of a converter with a constant efficiency.
NO_CURVE: Floats = np.zeros((2, 0))


def best_efficiency(battery: Battery) -> float:
    given = battery.converter_efficiency
    return float(efficiency_points(given)[1].max()) if isinstance(given, dict) else given or 1.0


def varies_with_load(battery: Battery) -> bool:
    given = battery.converter_efficiency
    return isinstance(given, dict) and len(set(given.values())) > 1


def converter_curve(battery: Battery, rated_kw: float) -> Floats:
    """From full charge power to full discharge power."""
    if not (varies_with_load(battery) and 0 < rated_kw < np.inf):
        return NO_CURVE
    share, efficiency = efficiency_points(battery.converter_efficiency or 1.0)
    kw, of_best = share * rated_kw, efficiency / efficiency.max()
    return np.array([np.r_[-kw[:0:-1], kw], np.r_[-(kw * of_best)[:0:-1], kw / of_best]])


@helper
def along(curve: Floats, points: int, given: int, kw: float) -> float:
    """From the row `given` to the other, within the rating. With no points, both are the same."""
    if points == 0:
        return kw
    n = 1
    while n < points - 1 and curve[given, n] < kw:
        n += 1
    part = (kw - curve[given, n - 1]) / (curve[given, n] - curve[given, n - 1])
    part = min(max(part, 0.0), 1.0)
    return (1 - part) * curve[1 - given, n - 1] + part * curve[1 - given, n]
