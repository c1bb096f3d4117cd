"""Fuel, running hours and battery wear of one schedule, scaled to its share of the year."""

from functools import lru_cache

import numpy as np

from solver.ageing.cycles import cycle_depths, damage_per_cycle
from solver.arrays import Bools, Floats, Ints
from solver.audit.plant import cached_plant
from solver.audit.shore import connections_needed_kw
from solver.compiled import kernel, summing
from solver.economics.flows import flows_of, fuel_totals
from solver.plant.model import Plant
from solver.plant.packs import efficiencies
from solver.plant.shore import quay_at, shore_price_per_kwh
from solver.plant.standing import charger_use
from solver.repeated import runs_of
from solver.results.summary import Totals
from solver.schedule import Schedule
from solver.study.model import Study

# Less than this is a solver's rounding, not load unserved or an engine below its minimum.
_NOISE_KW = 0.01


@lru_cache(maxsize=1)
def _fuel_curves(plant: Plant) -> list[list[tuple[int, float, Floats, Floats]]]:
    """By unit, for each of its flows: the place, kg/h at no load, the corners, and the bends."""
    return [
        [
            (flow, kg_h[0], kw, np.diff(np.diff(kg_h) / np.diff(kw), prepend=0))
            for flow, kg_h in enumerate(unit.curve_kg_h)
            if any(kg_h)
        ]
        for unit, kw in ((unit, np.array(unit.curve_kw)) for unit in plant.units)
    ]


def tally(study: Study, schedule: Schedule) -> Totals:
    """The yearly totals of one schedule, which is repeated n times a year.

        fuel [kg] = n * sum over steps and running gensets of f(P) * step_h + m * (U + R)

    This is summed for each fuel, and for each gas that slips. f is the engine's curve [kg/h],
    linear between its points, at the power P [kW]. U is the unserved energy, at the switchboard and
    the propellers, and R the energy that restores the initial charge [kWh a year]. Both are charged
    at m, the mean slope of the plant's curves [kg/kWh]. A ship with no engine buys both ashore.
    """
    runs, profile = runs_of(schedule), study.profile(schedule.load.name)
    repeats = profile.repeats_per_year(schedule.load.duration_h) / runs.count
    plant, schedule, load = cached_plant(study), runs.schedule, runs.schedule.load
    on_before = runs.on_before
    if on_before is None:
        on_before = schedule.genset_on[:, -1 if schedule.looped else 0]
    hours = load.step_h * repeats

    flows_kg, running_h, starts, low_load_h = np.zeros(len(flows_of(study))), [], [], []
    curves = _fuel_curves(plant)
    for u, unit in enumerate(plant.units):
        on, kw = schedule.genset_on[u], schedule.genset_kw[u]
        running = int(np.count_nonzero(on))
        for flow, idle_kg_h, corners_kw, bends in curves[u]:
            flows_kg[flow] += (running * idle_kg_h + _hinges(kw, corners_kw, bends)) * hours
        running_h.append(running * hours)
        at_seam = bool(on[0] and not on_before[u])
        starts.append((int(np.count_nonzero(on[1:] > on[:-1])) + at_seam) * repeats)
        low_load_h.append(_below(on, kw, unit.min_kw - _NOISE_KW) * hours if unit.min_kw else 0)

    shore_kwh = shore_cost = grid_co2_t = unserved_kwh = unserved_h = 0.0
    if any(plant.shore.max_kw):
        shore_kw = schedule.shore_kw.sum(axis=0)
        shore_kwh = shore_kw.sum() * hours
        shore_cost = (shore_kw * shore_price_per_kwh(plant, load)).sum() * hours
        co2_kg_kwh = np.array([*(shore.co2_kg_per_kwh for shore in plant.shores), 0.0])
        grid_co2_t = (shore_kw * co2_kg_kwh[quay_at(plant, load)]).sum() * hours / 1000
    unserved_kw = schedule.unserved_kw
    if schedule.shaft_unserved_kw is not None:
        unserved_kw = np.concatenate([unserved_kw, schedule.shaft_unserved_kw])
    if unserved_kw.max() > _NOISE_KW:
        unserved_kwh = unserved_kw.sum() * hours
        unserved_h = np.count_nonzero(unserved_kw.max(axis=0) > _NOISE_KW) * hours

    wear = [_wear(study, schedule, p) for p in range(len(schedule.packs))]
    refill_kwh = repeats * sum(refill for _, _, refill in wear)
    on_battery = study.runs_on_battery and (bool(schedule.packs) or not plant.units)
    if on_battery:
        use = charger_use(study, plant, refill_kwh + unserved_kwh)
        shore_kwh, shore_cost = shore_kwh + use.shore_kwh, shore_cost + use.shore_cost
        grid_co2_t += use.grid_co2_t
    else:
        # Surplus stored energy is credited to its source, so shore power earns no fuel credit.
        for p, (_, _, refill) in enumerate(wear):
            if refill < 0:
                from_engines, kwh, cost = _sources_of_gain(plant, schedule, p)
                refill_kwh -= repeats * refill * (1 - from_engines)
                shore_kwh -= repeats * kwh
                shore_cost -= repeats * cost
    # So that neither a blackout nor a drained battery looks like a saving.
    flows_kg += plant.marginal_kg_kwh * (unserved_kwh + refill_kwh) * (not on_battery)
    propeller_kwh = float(load.propeller_kw.sum()) * hours if plant.shafts else 0.0
    return Totals(
        load_kwh=_hinges(load.load_kw, np.zeros(1), np.ones(1)) * hours + propeller_kwh,
        **fuel_totals(study, np.maximum(flows_kg, 0.0) / 1000),
        running_h=running_h,
        starts=starts,
        low_load_h=low_load_h,
        shore_kwh=max(0.0, shore_kwh),
        shore_cost=shore_cost,
        connections_kw=connections_needed_kw(study, schedule),
        grid_co2_t=grid_co2_t,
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
    battery, recharged = study.battery(pack.battery), study.recharges_between_jobs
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
    charge_efficiency, discharge_efficiency = efficiencies(study, battery)[0].tolist()
    if drained_kwh > 0:
        return discharged_kwh, damage, drained_kwh / charge_efficiency
    return discharged_kwh, damage, drained_kwh * discharge_efficiency


def _sources_of_gain(plant: Plant, schedule: Schedule, p: int) -> tuple[float, float, float]:
    """Of what a pack ends with above its start: the engines' share, and the shore's kWh and cost.

    The rest was regenerated, and is worth nothing until it is used.
    """
    load = schedule.load
    at, gain_kwh = lasting_gains(schedule.stored_kwh[p], float(schedule.stored_start_kwh[p]))
    charging_kw = np.maximum(-schedule.battery_kw[:, at], 0)
    all_kw = np.maximum(charging_kw.sum(axis=0), 1e-12)
    regenerated = np.minimum(1, np.maximum(-load.load_kw[at], 0) / all_kw)
    shore = np.minimum(1 - regenerated, schedule.shore_kw[:, at].sum(axis=0) / all_kw)
    before_kwh = np.where(at > 0, schedule.stored_kwh[p, at - 1], schedule.stored_start_kwh[p])
    lasting = gain_kwh / (schedule.stored_kwh[p, at] - before_kwh)
    shore_kwh = shore * lasting * charging_kw[p] * load.step_h
    cost = shore_kwh @ shore_price_per_kwh(plant, load)[at]
    engines = np.average(1 - regenerated - shore, weights=gain_kwh)
    return float(engines), float(shore_kwh.sum()), float(cost)


@kernel
def lasting_gains(stored_kwh: Floats, start_kwh: float) -> tuple[Ints, Floats]:
    """The steps that stored energy above the start which was never drawn again, and how much."""
    at, gain_kwh = np.empty(len(stored_kwh), np.int64), np.empty(len(stored_kwh))
    level_kwh, found = stored_kwh[-1], 0
    for t in range(len(stored_kwh) - 1, -1, -1):
        before_kwh = max(start_kwh, stored_kwh[t - 1]) if t else start_kwh
        if before_kwh < level_kwh:
            at[found], gain_kwh[found] = t, level_kwh - before_kwh
            level_kwh, found = before_kwh, found + 1
        if level_kwh <= start_kwh:
            break
    return at[:found], gain_kwh[:found]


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
