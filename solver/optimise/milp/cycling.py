"""Throughput for a battery whose cycle life depends on depth. The model counts kWh, not cycles."""

from collections.abc import Sequence

import numpy as np

from solver.ageing.cycles import damage_per_cycle
from solver.ageing.life import service_years
from solver.evaluate.tally import tally
from solver.plant.packs import throughput_per_year
from solver.schedule import Schedule
from solver.study.batteries import Battery
from solver.study.model import Study

# A curve that allows this many times its full cycles at some depth is taken as no limit.
_ENDLESS = 1e3
# Covers a best depth that lies between two of those tried.
_BETWEEN = 1.001


def most_cycles(study: Study, battery: Battery) -> float:
    """kWh a year for each kWh of capacity, with every cycle at the depth that wears least."""
    usual, curve = throughput_per_year(study, battery), battery.cycle_curve
    if curve is None:
        return usual
    window = battery.soc_max - battery.soc_min
    depths = np.r_[np.geomspace(1e-9, window, 20_000), list(curve.cycles_by_depth or ())]
    depths = depths[depths <= window]
    most = float(np.max(depths / damage_per_cycle(battery, depths))) * _BETWEEN
    most /= service_years(battery, study.economics.life_years)
    return most if most < _ENDLESS * usual else np.inf


def cycles_as_worn(study: Study, schedules: Sequence[Schedule]) -> dict[int, float]:
    """By section: the same, with cycles as deep as in these, one for each profile and price."""
    curved = [
        (p, pack, battery)
        for p, pack in enumerate(schedules[0].packs)
        if (battery := study.battery(pack.battery)).cycle_curve
    ]
    totals = [tally(study, schedule) for schedule in schedules] if curved else []
    weights, cycles = np.resize(study.fuel.probabilities, len(totals)), {}
    for p, pack, battery in curved:
        if damage := weights @ [total.cycle_damage[p] for total in totals]:
            kwh = weights @ [total.discharged_kwh[p] for total in totals]
            years = service_years(battery, study.economics.life_years)
            cycles[pack.section] = float(kwh / pack.capacity_kwh / damage / years)
    return cycles
