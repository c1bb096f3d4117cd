"""What one island of one configuration costs at one step, against the power into its packs.

The curve does not depend on the battery, so it serves every size and chemistry.
"""

import numpy as np

from solver.arrays import Floats
from solver.compiled import helper
from solver.plant import table as tb
from solver.plant.rules import TOLERANCE
from solver.plant.scenarios import Steps
from solver.plant.table import CurveTable, PlantTable

# Columns of a breakpoint. The first is at the bus, and negative when the packs discharge.
CHARGE_KW, COST_PER_H, UNITS_KW = range(3)
# How the units' minimum load is treated: enforced; lowered to the load if that is less; ignored.
HOLD_MINIMUM, FOLLOW_LOW_LOAD, NO_MINIMUM = range(3)


def curve_buffer(curves: CurveTable) -> Floats:
    """Room for the breakpoints of every island."""
    return np.empty((curves.points.shape[1], 2 * curves.kw.shape[2] + 3, 3))


@helper
def cost_curve(
    table: PlantTable,
    curves: CurveTable,
    steps: Steps,
    t: int,
    k: int,
    i: int,
    minimum: int,
    out: Floats,
) -> int:
    """Write the breakpoints of island `i` to `out[i]`, by rising charge, and return their number.

    Shore power is chosen at least cost at each breakpoint. Between two, the straight line is the
    cost itself, or lies below it where shore power competes with a curve that is not convex.
    """
    load_kw, shore_kw = steps.load_kw[t, i], steps.shore_share_kw[t, i]
    min_kw, max_kw = table.totals[k, i, tb.MIN_KW], table.totals[k, i, tb.MAX_KW]
    if minimum != HOLD_MINIMUM:
        min_kw = min(min_kw, max(load_kw, 0.0)) if minimum == FOLLOW_LOW_LOAD else 0.0
    if min_kw > max_kw + TOLERANCE:
        return 0
    min_kw, n = min(min_kw, max_kw), 0
    if steps.spill_kw[t, i] > 0:
        out[i, 0, CHARGE_KW] = min_kw - load_kw - steps.spill_kw[t, i]
        out[i, 0, COST_PER_H], out[i, 0, UNITS_KW], n = units_cost(curves, k, i, min_kw), min_kw, 1
    # Merge two lists of the units' breakpoints: with no shore power, and with full shore power.
    count = curves.points[k, i]
    without, with_all, last_kw = 0, 0 if shore_kw > 0 else count, -1.0
    while without < count or with_all < count:
        supply_kw, other_kw, corner = np.inf, np.inf, without
        if without < count:
            supply_kw = max(curves.kw[k, i, without], min_kw)
        if with_all < count:
            other_kw = max(curves.kw[k, i, with_all], min_kw) + shore_kw
        if other_kw < supply_kw:
            supply_kw, with_all = other_kw, with_all + 1
        else:
            without += 1
        if supply_kw <= last_kw + 1e-9:
            continue
        if shore_kw > 0:
            low_kw, high_kw = max(min_kw, supply_kw - shore_kw), min(max_kw, supply_kw)
            price = steps.shore_per_kwh[t]
            units_kw = _cheapest_kw(curves, k, i, low_kw, high_kw, price)
            cost = units_cost(curves, k, i, units_kw) + (supply_kw - units_kw) * price
        elif supply_kw == curves.kw[k, i, corner]:
            units_kw, cost = supply_kw, curves.cost_per_h[k, i, corner]
        else:
            units_kw, cost = supply_kw, units_cost(curves, k, i, supply_kw)
        out[i, n, CHARGE_KW], out[i, n, COST_PER_H] = supply_kw - load_kw, cost
        out[i, n, UNITS_KW], last_kw, n = units_kw, supply_kw, n + 1
    return n


@helper
def units_cost(curves: CurveTable, k: int, i: int, kw: float) -> float:
    """Fuel and maintenance per hour."""
    n = curves.points[k, i] - 1
    while n > 1 and curves.kw[k, i, n - 1] > kw:
        n -= 1
    if n == 0:
        return curves.cost_per_h[k, i, 0]
    part = (kw - curves.kw[k, i, n - 1]) / (curves.kw[k, i, n] - curves.kw[k, i, n - 1])
    before = curves.cost_per_h[k, i, n - 1]
    return before + part * (curves.cost_per_h[k, i, n] - before)


@helper
def _cheapest_kw(
    curves: CurveTable, k: int, i: int, low_kw: float, high_kw: float, shore_price: float
) -> float:
    best_kw, best = low_kw, np.inf
    for n in range(curves.points[k, i]):
        kw = min(max(curves.kw[k, i, n], low_kw), high_kw)
        cost = units_cost(curves, k, i, kw) - kw * shore_price
        if cost < best - 1e-12:
            best_kw, best = kw, cost
    return best_kw


@helper
def at_charge(out: Floats, i: int, count: int, charge_kw: float) -> tuple[float, float]:
    """The cost per hour and the units' kW, interpolated between the breakpoints."""
    if count == 1:
        return out[i, 0, COST_PER_H], out[i, 0, UNITS_KW]
    n = 1
    while n < count - 1 and out[i, n, CHARGE_KW] < charge_kw:
        n += 1
    part = (charge_kw - out[i, n - 1, CHARGE_KW]) / (
        out[i, n, CHARGE_KW] - out[i, n - 1, CHARGE_KW]
    )
    part, cost, kw = min(max(part, 0.0), 1.0), out[i, n - 1, COST_PER_H], out[i, n - 1, UNITS_KW]
    return cost + part * (out[i, n, COST_PER_H] - cost), kw + part * (out[i, n, UNITS_KW] - kw)
