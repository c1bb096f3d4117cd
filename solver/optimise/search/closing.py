"""Make a path end with the energy it began with, and work out its powers and cost."""

from solver.arrays import Floats, Ints
from solver.compiled import helper, lean
from solver.optimise.search.step import (
    TINY,
    at_bus_kw,
    bus_load_kw,
    drawn_kwh,
    engines_per_h,
    pack_needs,
    reserve_at,
)
from solver.optimise.search.tables import LOW_KW, RATED_KW, SECTION, WHOLE, Plant, Trip
from solver.plant import packs as pk
from solver.plant import ramps as rp
from solver.plant import rules as r

# Rows of a path's arrays: each has one for either section.
KWH, SHARE = 0, 2
BATTERY, ENGINES, SHORE = 0, 2, 4
SET, MASK = 0, 1


@lean
def shed_surplus(
    plant: Plant,
    trip: Trip,
    packs: Floats,
    real: Floats,
    whole: Ints,
    first: int,
    k: int,
    start_kwh: Floats,
    keep_minimum: bool,
    shed: Floats,
) -> bool:
    """Take out of pack `k` what it ends with above its start: by charging less, as late as
    possible, and failing that by discharging more. `shed` is scratch, one value a step.
    """
    steps = len(trip.mode)
    last = (first + steps - 1) % steps
    for may_discharge in range(2):
        left = real[KWH + k, last] - start_kwh[k]
        back, room = 0, left
        while back < steps and room > TINY:
            t, before = (last - back) % steps, (last - back - 1) % steps
            m, s = trip.mode[t], whole[SET, t]
            room = min(room, _spare_kwh(plant, trip, packs, real, t, s, k))
            bus = k if plant.rules[m, r.TIE_OPEN] else WHOLE
            mine = others = drawn = 0.0
            for j in range(2):
                change = (start_kwh[j] if t == first else real[KWH + j, before]) - real[KWH + j, t]
                if j == k:
                    drawn, mine = change, at_bus_kw(packs, j, m, change, trip.step_h)
                elif bus == WHOLE:
                    others = at_bus_kw(packs, j, m, change, trip.step_h)
            rated_kw, load_kw = plant.buses[s, bus, RATED_KW], bus_load_kw(trip, t, bus)
            low_kw = rated_kw * _lowest_share(plant, real, whole, t, bus)
            low_kw = max(low_kw, plant.buses[s, bus, LOW_KW] * keep_minimum)
            low_kw = min(low_kw, rated_kw * real[SHARE + k, t])
            most = packs[k, m, pk.DISCHARGE_KW] * may_discharge
            most = min(most, max(load_kw, 0.0) - low_kw - others)
            shed[back] = max(0.0, min(room, drawn_kwh(packs, k, m, most, trip.step_h) - drawn))
            if shed[back] and rated_kw:
                less_kw = at_bus_kw(packs, k, m, drawn + shed[back], trip.step_h) - mine
                share = max(low_kw / rated_kw, real[SHARE + k, t] - less_kw / rated_kw)
                real[SHARE + k, t] = share
                if bus == WHOLE:
                    real[SHARE + 1 - k, t] = share
            room -= shed[back]
            back += 1
        gone = 0.0
        for i in range(back - 1, -1, -1):
            gone += shed[i]
            real[KWH + k, (last - i) % steps] -= gone
    return real[KWH + k, last] - start_kwh[k] <= 10 * TINY


@helper
def _spare_kwh(
    plant: Plant, trip: Trip, packs: Floats, real: Floats, t: int, s: int, k: int
) -> float:
    m = trip.mode[t]
    _, least_0, least_1, pooled_kw, stored_kwh = pack_needs(plant, trip, packs, t, s)
    other_kwh = real[KWH + 1 - k, t]
    need_kw = pooled_kw - reserve_at(plant, packs, 1 - k, m, other_kwh)
    need_kwh = need_kw * plant.rules[m, r.ENDURANCE_H] / packs[k, m, pk.DISCHARGE_EFF]
    least = max(least_1 if k else least_0, packs[k, m, pk.LOW_KWH] + need_kwh)
    return real[KWH + k, t] - max(least, stored_kwh - other_kwh)


@helper
def _lowest_share(plant: Plant, real: Floats, whole: Ints, t: int, bus: int) -> float:
    """What the ramp limits allow between the steps on either side."""
    steps, low = real.shape[1], 0.0
    before, after = (t - 1) % steps, (t + 1) % steps
    for g in range(len(plant.rated_kw) if steps > 1 else 0):
        section, rated_kw = plant.gensets[g, SECTION], plant.rated_kw[g]
        if (plant.ramped & whole[MASK, t]) >> g & 1 and bus in (WHOLE, section):
            if whole[MASK, before] >> g & 1:
                down_kw = plant.ramps[g, rp.DOWN_KW]
                low = max(low, real[SHARE + section, before] - down_kw / rated_kw)
            if whole[MASK, after] >> g & 1:
                up_kw = min(plant.ramps[g, rp.UP_KW], plant.ramps[g, rp.UP_ABOVE_HALF_KW])
                low = max(low, real[SHARE + section, after] - up_kw / rated_kw)
    return low


@lean
def account(
    plant: Plant, trip: Trip, packs: Floats, real: Floats, whole: Ints, kw: Floats
) -> tuple[float, float, float, float]:
    """Fill in the powers of a closed path; a closed tie's engines and shore go in the first row.

    Returns its cost, the kWh out of each pack's cells, and its hours below minimum load.
    """
    steps, step_h = len(trip.mode), trip.step_h
    cost = out_0 = out_1 = low_h = 0.0
    for t in range(steps):
        m, s, before = trip.mode[t], whole[SET, t], (t - 1) % steps
        for k in range(2):
            drawn = real[KWH + k, before] - real[KWH + k, t]
            kw[BATTERY + k, t] = at_bus_kw(packs, k, m, drawn, step_h)
            kw[ENGINES + k, t] = kw[SHORE + k, t] = 0.0
            out_0, out_1 = out_0 + (k == 0) * max(0.0, drawn), out_1 + k * max(0.0, drawn)
        apart = plant.rules[m, r.TIE_OPEN] > 0
        for side in range(1 + apart):
            bus = side if apart else WHOLE
            engine_kw = real[SHARE + side, t] * plant.buses[s, bus, RATED_KW]
            battery_kw = kw[BATTERY + side, t] + (not apart) * kw[BATTERY + 1, t]
            shore_kw = bus_load_kw(trip, t, bus) - battery_kw - engine_kw
            if shore_kw < 100 * TINY or plant.rules[m, r.SHORE_KW] == 0:
                shore_kw = 0.0
            kw[ENGINES + side, t], kw[SHORE + side, t] = engine_kw, shore_kw
            cost += engines_per_h(plant, trip, s, bus, engine_kw) * step_h
            cost += shore_kw * plant.rules[m, r.SHORE_PRICE] * step_h
            low_h += step_h * (engine_kw < plant.buses[s, bus, LOW_KW] - 100 * TINY)
        for g in range(len(plant.rated_kw)):
            cost += plant.start_cost[g] * ((whole[MASK, t] & ~whole[MASK, before]) >> g & 1)
    return cost, out_0, out_1, low_h
