"""What one schedule burns, runs and wears, scaled to its share of the year."""

from functools import lru_cache

import numpy as np

from solver.ageing.cycles import cycle_depths, damage_per_cycle
from solver.arrays import Bools, Floats
from solver.audit.plant import cached_plant
from solver.compiled import summing
from solver.plant.model import Plant
from solver.results.summary import Totals
from solver.schedule import Schedule
from solver.study.model import Study

# Less than this is a solver's rounding, not load unserved or an engine below its minimum.
_NOISE_KW = 0.01


@lru_cache(maxsize=1)
def _fuel_curves(plant: Plant) -> tuple[list[tuple[float, Floats, Floats]], float]:
    """By unit: kg/h at no load, the corners, and the change of slope at each.

    Also the plant's mean slope from no load to full load, in kg/kWh.
    """
    curves, rise_kg_h = [], 0.0
    for unit in plant.units:
        kw, kg_h = np.array(unit.curve_kw), np.sum(unit.curve_kg_h, axis=0)
        curves.append((float(kg_h[0]), kw, np.diff(np.diff(kg_h) / np.diff(kw), prepend=0)))
        rise_kg_h += float(kg_h[-1] - kg_h[0])
    return curves, rise_kg_h / (sum(unit.rated_kw for unit in plant.units) or 1)


def tally(study: Study, schedule: Schedule) -> Totals:
    plant, load = cached_plant(study), schedule.load
    repeats = study.profile(load.name).repeats_per_year(load.duration_h)
    hours = load.step_h * repeats

    fuel_kg, running_h, starts, low_load_h = 0.0, [], [], []
    curves, marginal_kg_kwh = _fuel_curves(plant)
    for u, unit in enumerate(plant.units):
        on, kw = schedule.genset_on[u], schedule.genset_kw[u]
        idle_kg_h, corners_kw, bends = curves[u]
        running = int(np.count_nonzero(on))
        fuel_kg += (running * idle_kg_h + _hinges(kw, corners_kw, bends)) * hours
        running_h.append(running * hours)
        at_seam = bool(schedule.looped and on[0] and not on[-1])
        starts.append((int(np.count_nonzero(on[1:] > on[:-1])) + at_seam) * repeats)
        low_load_h.append(_below(on, kw, unit.min_kw - _NOISE_KW) * hours if unit.min_kw else 0)

    shore_kwh = shore_cost = unserved_kwh = unserved_h = 0.0
    if any(plant.shore.max_kw):
        shore_kw = schedule.shore_kw.sum(axis=0)
        shore_kwh = shore_kw.sum() * hours
        shore_cost = (shore_kw * np.array(plant.shore.price_per_kwh)[load.mode]).sum() * hours
    if schedule.unserved_kw.max() > _NOISE_KW:
        unserved_kwh = schedule.unserved_kw.sum() * hours
        unserved_h = np.count_nonzero(schedule.unserved_kw.max(axis=0) > _NOISE_KW) * hours

    wear = [_wear(study, schedule, p) for p in range(len(schedule.packs))]
    refill_kwh = repeats * sum(refill for _, _, refill in wear)
    if study.all_electric:
        shore_kwh += refill_kwh
        shore_cost += refill_kwh * (study.all_electric.electricity_price_per_kwh or 0)
    # So that neither a blackout nor a drained battery looks like a saving.
    fuel_kg += marginal_kg_kwh * (unserved_kwh + refill_kwh)
    return Totals(
        load_kwh=_hinges(load.load_kw, np.zeros(1), np.ones(1)) * hours,
        fuel_t=max(0.0, fuel_kg) / 1000,
        running_h=running_h,
        starts=starts,
        low_load_h=low_load_h,
        shore_kwh=shore_kwh,
        shore_cost=shore_cost,
        unserved_kwh=unserved_kwh,
        unserved_h=unserved_h,
        discharged_kwh=[discharged * repeats for discharged, _, _ in wear],
        cycle_damage=[damage * repeats for _, damage, _ in wear],
        mean_soc=[
            float(stored_kwh.mean()) / pack.working_kwh if pack.working_kwh else 0.0
            for pack, stored_kwh in zip(schedule.packs, schedule.stored_kwh, strict=True)
        ],
    )


def _wear(study: Study, schedule: Schedule, p: int) -> tuple[float, float, float]:
    """For one run: kWh out of the cells, cycle life used, and bus kWh to restore the start."""
    pack, stored_kwh = schedule.packs[p], schedule.stored_kwh[p]
    if pack.capacity_kwh == 0:
        return 0.0, 0.0, 0.0
    battery, recharged = study.battery(pack.battery), study.all_electric is not None
    start_kwh = float(schedule.stored_start_kwh[p])
    drained_kwh = 0.0 if schedule.looped else start_kwh - float(stored_kwh[-1])
    discharged_kwh = max(0.0, start_kwh - float(stored_kwh[0])) + _falls(stored_kwh)
    if battery.cycle_curve:
        depths, counts = cycle_depths(schedule, p, recharged)
        damage = float((counts * damage_per_cycle(battery, depths)).sum())
    else:
        # Rainflow cycles weighted by depth add up to half the distance that the energy travels.
        cycled_kwh = discharged_kwh - (0 if recharged else drained_kwh / 2)
        damage = cycled_kwh / pack.capacity_kwh / (battery.cycle_life or np.inf)
    if drained_kwh > 0:
        return discharged_kwh, damage, drained_kwh / battery.charge_efficiency
    return discharged_kwh, damage, drained_kwh * battery.discharge_efficiency


@summing
def _hinges(kw: Floats, corners_kw: Floats, bends: Floats) -> float:
    """Sum over all steps a curve through zero whose slope changes by `bends` at each corner."""
    total = 0.0
    # In blocks that stay in the processor's cache across the corners.
    for first in range(0, len(kw), 2048):
        block = kw[first : first + 2048]
        for k in range(len(bends)):
            above_kw, corner_kw = 0.0, corners_kw[k]
            for t in range(len(block)):
                above_kw += max(0.0, block[t] - corner_kw)
            total += above_kw * bends[k]
    return total


@summing
def _below(on: Bools, kw: Floats, limit_kw: float) -> int:
    steps = 0
    for t in range(len(on)):
        steps += on[t] & (kw[t] < limit_kw)
    return steps


@summing
def _falls(series: Floats) -> float:
    total = 0.0
    for t in range(len(series) - 1):
        total += max(0.0, series[t] - series[t + 1])
    return total
