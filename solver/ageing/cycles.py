"""How much of its cycle life a battery uses. Depth is a fraction of nominal capacity."""

import numpy as np

from solver.ageing.rainflow import count_cycles
from solver.arrays import Floats
from solver.schedule import Schedule
from solver.study.batteries import Battery


def damage_per_cycle(battery: Battery, depth: Floats) -> Floats:
    """The fraction of cycle life that one cycle of each depth uses: 1 / N(depth).

    N is the number of cycles to end of life, and depth is a fraction of nominal capacity.

        single cycle life:   N = cycle_life / depth
        double exponential:  N = a exp(b depth) + c exp(d depth)
        table:               log N is interpolated and extrapolated linearly in log depth

    The damage of all cycles is summed, and the battery is worn out when the sum reaches 1.
    With no cycle life given, the damage is 0.
    """
    depth = np.asarray(depth, dtype=np.float64)
    curve = battery.cycle_curve
    if curve is None:
        return depth / (battery.cycle_life or np.inf)
    if curve.double_exponential:
        a, b, c, d = curve.double_exponential
        within = np.minimum(depth, 1)
        return (depth > 0) / (a * np.exp(b * within) + c * np.exp(d * within))
    x, y = np.log(sorted((curve.cycles_by_depth or {}).items())).T
    slopes = np.diff(y) / np.diff(x) if len(x) > 1 else np.array([-1.0])
    at = np.log(np.maximum(depth, 1e-12))
    # A flat first segment must not make the smallest ripple cost as much as a real cycle.
    beyond = np.minimum(at - x[0], 0) * min(slopes[0], -1) + np.maximum(at - x[-1], 0) * slopes[-1]
    return (depth > 0) * np.exp(-np.interp(at, x, y) - beyond)


def full_cycles(battery: Battery) -> float | None:
    """Equivalent full cycles to end of life, when cycled over the SOC window; None if unlimited."""
    if battery.cycle_curve is None:
        return battery.cycle_life
    depth = battery.soc_max - battery.soc_min
    return depth / float(damage_per_cycle(battery, np.array([depth]))[0])


def cycle_depths(schedule: Schedule, pack: int, recharged: bool = False) -> tuple[Floats, Floats]:
    """Depth and count of a pack's cycles. If `recharged`, it is refilled after the last step."""
    capacity_kwh = schedule.packs[pack].capacity_kwh
    if capacity_kwh == 0:
        return np.empty(0), np.empty(0)
    stored_kwh = np.r_[schedule.stored_start_kwh[pack], schedule.stored_kwh[pack]]
    # Rounding keeps a solver's last digits from counting as cycles.
    return count_cycles((stored_kwh / capacity_kwh).round(9), schedule.looped or recharged)
