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
    return share, np.asarray(np.interp(share, percent / 100, values))


def efficiency_at(efficiency: Efficiency, share: Floats) -> Floats:
    """Power out over power in, at these shares of the rating, as `efficiency_points` defines it."""
    if not isinstance(efficiency, dict):
        return np.full(np.shape(share), efficiency)
    points, values = efficiency_points(efficiency)
    share = np.clip(share, points[1], 1.0)
    return np.asarray(share / np.interp(share, points, points / values))
