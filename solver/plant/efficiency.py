"""Efficiency against load."""

import numpy as np

from solver.arrays import Floats

Efficiency = float | dict[float, float]


def efficiency_points(efficiency: Efficiency) -> tuple[Floats, Floats]:
    """Loads as shares of the rating, from 0 to 1, and the efficiency at each.

    Between these points, power in is linear in power out. Beyond the ends of a table, the nearest
    efficiency holds.
    """
    table = efficiency if isinstance(efficiency, dict) else {100.0: efficiency}
    percent, values = np.array(sorted(table.items())).T
    share = np.r_[0.0, percent[percent < 100] / 100, 1.0]
    return share, np.interp(share, percent / 100, values)
