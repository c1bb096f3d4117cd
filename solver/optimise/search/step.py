"""One running set at one step: what the rules ask of the packs, and what power costs."""

import numpy as np

from solver.arrays import Floats
from solver.compiled import helper
from solver.optimise.search.tables import (
    KG_H,
    KW,
    SECTION,
    SLOPE,
    TOP_KW,
    UPKEEP_PER_H,
    WHOLE,
    Plant,
    Trip,
)
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant.ramps import DOWN_KW, ramp_top_kw

# kW or kWh that count as nothing: far inside the audit's tolerance.
TINY = 1e-6


@helper
def pack_needs(
    plant: Plant, trip: Trip, packs: Floats, t: int, s: int
) -> tuple[float, float, float, float, float]:
    """The kW short even with full packs; the least kWh in each at the step's end; then the
    reserve kW and the kWh that they must hold between them.
    """
    m, rules, facts = trip.mode[t], plant.rules, plant.facts
    held_0, held_1 = trip.held_kw[0, t], trip.held_kw[1, t]
    short, pooled, need_0, need_1 = r.reserve_need_kw(rules, m, facts, s, held_0, held_1)
    stored = r.stored_need_kwh(rules, m, facts, s)
    high_0, high_1 = packs[0, m, pk.HIGH_KWH], packs[1, m, pk.HIGH_KWH]
    can_0, can_1 = reserve_at(plant, packs, 0, m, high_0), reserve_at(plant, packs, 1, m, high_1)
    need_0, need_1 = max(need_0, pooled - can_1), max(need_1, pooled - can_0)
    online = r.online_need_kw(rules, m, facts, s)
    online -= packs[0, m, pk.POWER_KW] + packs[1, m, pk.POWER_KW]
    out_0, out_1 = packs[0, m, pk.DISCHARGE_KW], packs[1, m, pk.DISCHARGE_KW]
    if rules[m, r.TIE_OPEN]:
        peak = max(0.0, held_0 - plant.buses[s, 0, TOP_KW] - out_0)
        peak += max(0.0, held_1 - plant.buses[s, 1, TOP_KW] - out_1)
    else:
        peak = held_0 + held_1 - plant.buses[s, WHOLE, TOP_KW] - out_0 - out_1
    short = max(short, need_0 - can_0, need_1 - can_1, online, peak - rules[m, r.SHORE_KW])
    short = max(short, stored - high_0 - high_1)
    hours = rules[m, r.ENDURANCE_H]
    least_0 = packs[0, m, pk.LOW_KWH] + need_0 * hours / packs[0, m, pk.DISCHARGE_EFF]
    least_1 = packs[1, m, pk.LOW_KWH] + need_1 * hours / packs[1, m, pk.DISCHARGE_EFF]
    least_0 = min(high_0, max(least_0, stored - high_1))
    least_1 = min(high_1, max(least_1, stored - high_0))
    return short, least_0, least_1, pooled, stored


@helper
def reserve_at(plant: Plant, packs: Floats, k: int, m: int, stored_kwh: float) -> float:
    return r.reserve_kw(
        packs[k, m, pk.POWER_KW],
        stored_kwh - packs[k, m, pk.LOW_KWH],
        packs[k, m, pk.DISCHARGE_EFF],
        plant.rules[m, r.ENDURANCE_H],
    )


@helper
def bus_load_kw(trip: Trip, t: int, bus: int) -> float:
    return trip.load_kw[0, t] + trip.load_kw[1, t] if bus == WHOLE else trip.load_kw[bus, t]


@helper
def shore_share_kw(plant: Plant, trip: Trip, packs: Floats, t: int, s: int, bus: int) -> float:
    """A bus's part of the one connection. It goes first to what nothing else can carry, then to
    what the engines cannot, then to the rest of the load, and last to charging.
    """
    m = trip.mode[t]
    left = plant.rules[m, r.SHORE_KW]
    if bus == WHOLE or left == 0:
        return left
    mine = theirs = 0.0
    for tier in range(4):
        my_want = their_want = 0.0
        for k in range(2):
            want = trip.load_kw[k, t]
            if tier < 2:
                want -= plant.buses[s, k, TOP_KW] + (tier == 0) * packs[k, m, pk.DISCHARGE_KW]
            elif tier == 3:
                want += packs[k, m, pk.CHARGE_KW]
            if k == bus:
                my_want = max(0.0, want - mine)
            else:
                their_want = max(0.0, want - theirs)
        share = min(1.0, left / max(my_want + their_want, 1e-12))
        mine, theirs = mine + share * my_want, theirs + share * their_want
        left = max(0.0, left - share * (my_want + their_want))
    return mine


@helper
def engines_per_h(plant: Plant, trip: Trip, s: int, bus: int, kw: float) -> float:
    i = 0
    while i + 1 < plant.knots[s, bus] and plant.curves[s, bus, i + 1, KW] < kw:
        i += 1
    above_kw = kw - plant.curves[s, bus, i, KW]
    kg_h = plant.curves[s, bus, i, KG_H] + plant.curves[s, bus, i, SLOPE] * above_kw
    return kg_h * trip.fuel_per_kg + plant.buses[s, bus, UPKEEP_PER_H]


@helper
def supply(
    plant: Plant,
    trip: Trip,
    s: int,
    bus: int,
    want_kw: float,
    low_kw: float,
    top_kw: float,
    shore_kw: float,
    shore_price: float,
) -> tuple[float, float]:
    """The cost per hour of `want_kw`, from the engines first or the shore first; and engine kW."""
    best, best_kw = np.inf, 0.0
    for way in range(2 if shore_kw > 0 and top_kw > low_kw else 1):
        kw = min(max(want_kw - way * shore_kw, low_kw), top_kw)
        cost = engines_per_h(plant, trip, s, bus, kw) + max(0.0, want_kw - kw) * shore_price
        if cost < best:
            best, best_kw = cost, kw
    return best, best_kw


@helper
def ramp_range(
    plant: Plant, running_on: int, bus: int, share_0: float, share_1: float
) -> tuple[float, float]:
    """The share of rating a bus can reach, for gensets that ran at their section's share."""
    low, top = 0.0, np.inf
    for g in range(len(plant.rated_kw)):
        section = plant.gensets[g, SECTION]
        if running_on >> g & 1 and bus in (WHOLE, section):
            rated_kw = plant.rated_kw[g]
            before_kw = rated_kw * (share_1 if section else share_0)
            low = max(low, (before_kw - plant.ramps[g, DOWN_KW]) / rated_kw)
            top = min(top, ramp_top_kw(plant.ramps, g, before_kw) / rated_kw)
    return low, top


@helper
def drawn_kwh(packs: Floats, k: int, m: int, bus_kw: float, step_h: float) -> float:
    """What leaves the cells for this power at the bus."""
    if bus_kw > 0:
        return bus_kw * step_h / packs[k, m, pk.DISCHARGE_EFF]
    return bus_kw * step_h * packs[k, m, pk.CHARGE_EFF]


@helper
def at_bus_kw(packs: Floats, k: int, m: int, drawn: float, step_h: float) -> float:
    """The inverse of `drawn_kwh`."""
    if drawn > 0:
        return drawn * packs[k, m, pk.DISCHARGE_EFF] / step_h
    return drawn / (packs[k, m, pk.CHARGE_EFF] * step_h)
