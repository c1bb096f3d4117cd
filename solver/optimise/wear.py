"""How much of its lifetime throughput a lap takes from each pack."""

import numpy as np

from solver.ageing.cycles import damage_per_cycle, full_cycles
from solver.ageing.rainflow import count_cycles
from solver.arrays import Floats
from solver.optimise.search.closing import KWH
from solver.optimise.search.course import Lap
from solver.optimise.shelf import Packs, Shelf


def worn_kwh(shelf: Shelf, packs: Packs, lap: Lap) -> Floats:
    """By section. Against a cycle-life curve: the kWh in full cycles that would wear as much."""
    worn = lap.discharged_kwh.copy()
    for pack, battery in zip(packs, shelf.batteries, strict=True):
        if battery.cycle_curve and pack.capacity_kwh:
            stored_kwh = lap.real[KWH + pack.section]
            level = (np.r_[stored_kwh[-1], stored_kwh] / pack.capacity_kwh).round(9)
            depths, counts = count_cycles(level, True)
            damage = counts @ damage_per_cycle(battery, depths)
            worn[pack.section] = damage * pack.capacity_kwh * (full_cycles(battery) or 0.0)
    return worn
