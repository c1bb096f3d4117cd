"""The few battery powers worth trying on a bus, and where each takes a label."""

import numpy as np

from solver.arrays import Floats
from solver.compiled import helper
from solver.optimise.search import state as st
from solver.optimise.search.state import Terms, Work
from solver.optimise.search.step import (
    TINY,
    at_bus_kw,
    bus_load_kw,
    drawn_kwh,
    ramp_range,
    supply,
)
from solver.optimise.search.tables import KW, LOW_KW, RATED_KW, TOP_KW, WHOLE, Plant, Trip
from solver.plant import packs as pk
from solver.plant.rules import SHORE_PRICE

_DRAWN, _CHOSEN = 3, 4


@helper
def list_aims(
    plant: Plant,
    trip: Trip,
    packs: Floats,
    terms: Terms,
    work: Work,
    t: int,
    s: int,
    bus: int,
    shore_kw: float,
) -> int:
    """Fill `work.aims`: rest, and the best power at each of `terms.worths`. Returns how many.

    Cost is straight between the ends of the range and the corners of the fuel curve, so the best
    power is one of those.
    """
    m, load_kw, offers = trip.mode[t], bus_load_kw(trip, t, bus), work.offers
    top_kw, price = plant.buses[s, bus, TOP_KW], plant.rules[m, SHORE_PRICE]
    low_kw = min(top_kw, plant.buses[s, bus, LOW_KW]) if terms.penalty else 0.0
    in_kw = out_kw = 0.0
    for k in range(2):
        if bus in (WHOLE, k):
            in_kw += packs[k, m, pk.CHARGE_KW]
            out_kw += packs[k, m, pk.DISCHARGE_KW]
    k = bus if bus != WHOLE else int(packs[1, m, pk.HIGH_KWH] > packs[0, m, pk.HIGH_KWH])
    toll = terms.tolls[k, int(t >= terms.cuts[k])]
    least = max(-in_kw, load_kw - top_kw - shore_kw)
    most = max(least, min(out_kw, max(load_kw, 0.0) - low_kw))
    count = 0
    for i in range(min(5 + plant.knots[s, bus], len(offers)) if most > least else 1):
        if i < 3:
            kw = min(max(0.0, least), most) if i == 0 else least if i == 1 else most
        elif i < 5:
            kw = load_kw - low_kw - (i - 3) * shore_kw
        else:
            kw = load_kw - plant.curves[s, bus, i - 5, KW]
        if i >= 3 and not least < kw < most:
            continue
        per_h, engine_kw = supply(
            plant, trip, s, bus, load_kw - kw, low_kw, top_kw, shore_kw, price
        )
        offers[count, st.BATTERY_KW], offers[count, st.PER_H] = kw, per_h
        offers[count, st.ENGINE_KW], offers[count, _CHOSEN] = engine_kw, count == 0
        offers[count, _DRAWN] = drawn_kwh(packs, k, m, kw, 1.0)
        count += 1
    for w in range(len(terms.worths) + 1 if count > 1 else 0):
        worth = terms.worths[w] if w < len(terms.worths) else terms.least_worth
        best, pick = np.inf, 0
        for i in range(count):
            drawn = offers[i, _DRAWN]
            cost = offers[i, st.PER_H] + worth * drawn + toll * max(0.0, drawn)
            if cost < best - 1e-9:
                best, pick = cost, i
        offers[pick, _CHOSEN] = 1
    aims = 0
    for i in range(count):
        if offers[i, _CHOSEN]:
            for column in range(3):
                work.aims[bus & 1, aims, column] = offers[i, column]
            aims += 1
    return aims


@helper
def _pack_range_kw(
    packs: Floats, k: int, m: int, kwh: float, least_kwh: float, step_h: float
) -> tuple[float, float]:
    room_kw = at_bus_kw(packs, k, m, min(0.0, kwh - packs[k, m, pk.HIGH_KWH]), step_h)
    spare_kw = at_bus_kw(packs, k, m, kwh - least_kwh, step_h)
    return max(-packs[k, m, pk.CHARGE_KW], room_kw), min(packs[k, m, pk.DISCHARGE_KW], spare_kw)


@helper
def list_moves(
    plant: Plant,
    trip: Trip,
    packs: Floats,
    terms: Terms,
    work: Work,
    t: int,
    s: int,
    bus: int,
    shore_kw: float,
    aims: int,
    least_kwh: tuple[float, float],
    label: int,
    ramped: int,
) -> int:
    """Fill `work.moves` with the aims, each cut to what this label can do. Returns how many."""
    m, step_h, load_kw, side = trip.mode[t], trip.step_h, bus_load_kw(trip, t, bus), bus & 1
    kwh_0, kwh_1 = work.real[label, st.KWH_0], work.real[label, st.KWH_1]
    least_0 = most_0 = least_1 = most_1 = 0.0
    has_0 = bus != 1 and packs[0, m, pk.HIGH_KWH] > 0
    has_1 = bus != 0 and packs[1, m, pk.HIGH_KWH] > 0
    if has_0:
        least_0, most_0 = _pack_range_kw(packs, 0, m, kwh_0, least_kwh[0], step_h)
    if has_1:
        least_1, most_1 = _pack_range_kw(packs, 1, m, kwh_1, least_kwh[1], step_h)
    if least_0 > most_0 + TINY or least_1 > most_1 + TINY:
        return 0

    rated_kw, top_kw = plant.buses[s, bus, RATED_KW], plant.buses[s, bus, TOP_KW]
    floor_kw = 0.0
    if ramped:
        shares = work.real[label, st.SHARE_0], work.real[label, st.SHARE_1]
        low, top = ramp_range(plant, ramped, bus, shares[0], shares[1])
        if rated_kw:
            floor_kw, top_kw = low * rated_kw, min(top_kw, top * rated_kw)
    low_kw = max(floor_kw, plant.buses[s, bus, LOW_KW]) if terms.penalty else floor_kw
    least = max(least_0 + least_1, load_kw - top_kw - shore_kw)
    if least > most_0 + most_1 + TINY or floor_kw > top_kw + TINY:
        return 0
    penalty, taken_kw = 0.0, min(top_kw, max(load_kw, 0.0) - least)
    if taken_kw < low_kw - TINY:
        if taken_kw < floor_kw - TINY:
            return 0
        penalty, low_kw = terms.penalty * (1.5 - 0.5 * taken_kw / low_kw), taken_kw
    most = max(least, min(most_0 + most_1, max(load_kw, 0.0) - low_kw))

    count, tried_least, tried_most = 0, False, False
    for i in range(aims):
        aim_kw = work.aims[side, i, st.BATTERY_KW]
        kw = min(max(aim_kw, least), most)
        if (kw == least and tried_least) or (kw == most and tried_most):
            continue
        tried_least, tried_most = tried_least or kw == least, tried_most or kw == most
        per_h, engine_kw = work.aims[side, i, st.PER_H], work.aims[side, i, st.ENGINE_KW]
        if kw != aim_kw or penalty or not low_kw <= engine_kw <= top_kw:
            price = plant.rules[m, SHORE_PRICE]
            per_h, engine_kw = supply(
                plant, trip, s, bus, load_kw - kw, low_kw, top_kw, shore_kw, price
            )
        kw_0 = kw if has_0 else 0.0
        if has_0 and has_1:
            # Sharing by what each can still give or take keeps the packs level.
            if kw > 0:
                part_0 = terms.stamina[0] * (kwh_0 - least_kwh[0])
                part_1 = terms.stamina[1] * (kwh_1 - least_kwh[1])
            else:
                part_0 = packs[0, m, pk.HIGH_KWH] - kwh_0
                part_1 = packs[1, m, pk.HIGH_KWH] - kwh_1
            kw_0 = kw * part_0 / (part_0 + part_1) if part_0 + part_1 > 0 else 0.0
            kw_0 = min(max(kw_0, least_0, kw - most_1), most_0, kw - least_1)
        drawn_0 = drawn_kwh(packs, 0, m, kw_0, step_h) if has_0 else 0.0
        drawn_1 = drawn_kwh(packs, 1, m, kw - kw_0, step_h) if has_1 else 0.0
        cost = per_h * step_h + penalty
        if drawn_0 > 0:
            cost += drawn_0 * terms.tolls[0, int(t >= terms.cuts[0])]
        if drawn_1 > 0:
            cost += drawn_1 * terms.tolls[1, int(t >= terms.cuts[1])]
        work.moves[side, count, st.MOVE_COST] = cost
        work.moves[side, count, st.MOVE_KWH_0] = drawn_0
        work.moves[side, count, st.MOVE_KWH_1] = drawn_1
        work.moves[side, count, st.MOVE_SHARE] = engine_kw / rated_kw if rated_kw else 0.0
        count += 1
    return count
