"""The label search: forward in time, keeping a few exact ways to reach each running set."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, lean
from solver.optimise.search import state as st
from solver.optimise.search.moves import list_aims, list_moves
from solver.optimise.search.pool import (
    COHORTS,
    Scale,
    bucket_of,
    compact,
    harvest,
    offer,
    scale_of,
    tilt_of,
)
from solver.optimise.search.screen import BARRED, OPEN, SPENT
from solver.optimise.search.state import Span, Terms, Work
from solver.optimise.search.step import TINY, pack_needs, ramp_range, reserve_at, shore_share_kw
from solver.optimise.search.tables import WHOLE, Plant, Trip
from solver.optimise.search.timers import held_gensets, switched
from solver.plant.rules import TIE_OPEN

DONE, STUCK, CROWDED, STOPPED = range(4)


@lean
def search(
    plant: Plant,
    trip: Trip,
    packs: Floats,
    screen: Ints,
    terms: Terms,
    span: Span,
    work: Work,
    stop: Ints,
) -> tuple[int, int, int]:
    """Returns how it ended, then where the last step's labels begin and end in `work`.

    If STUCK, the second value is the step that no label could take. In a loop, a last label that
    does not join up with the first step has infinite cost.
    """
    sets, scale, edges = len(plant.masks), scale_of(packs, terms), work.edges
    used = _plant_roots(plant, span, work)
    for step in range(span.steps):
        t, old = (span.first + step) % len(trip.mode), step & 1
        begin = edges[old, 0]
        if stop[0]:
            return STOPPED, 0, 0
        if used + 4 * (used - begin) + 4096 > len(work.real):
            kept = compact(work, begin, used)
            for s in range(sets + 1):
                edges[old, s] += kept - used
            begin, used = edges[old, 0], kept
            if 2 * used + 4 * (used - begin) + 4096 > len(work.real):
                return CROWDED, 0, 0
        may_choose = t % terms.stride == 0 or trip.mode[t] != trip.mode[t - 1]
        may_choose = may_choose or step == 0 or step + 1 == span.steps
        movers = _list_movers(
            plant, screen, terms, span, work, scale, t, step, begin, used, may_choose
        )
        end = used
        for s in range(sets):
            edges[1 - old, s] = used
            closes = span.set < 0 or step + 1 < span.steps or s == span.set
            if screen[t, s] != BARRED and closes:
                coming = movers if screen[t, s] == OPEN or step + 1 == span.steps else 0
                rows = _extend(
                    plant, trip, packs, screen, terms, span, work, scale, step, s, coming
                )
                used = harvest(terms, work, scale, rows, s, step, used)
        edges[1 - old, sets] = used
        if used == end:
            return STUCK, t, 0
        if used == len(work.real):
            return CROWDED, 0, 0
    begin = edges[span.steps & 1, 0]
    for label in range(begin, used if span.set >= 0 else begin):
        held_gensets(plant, span, work, label, span.steps)
        for g in range(len(plant.rated_kw)):
            if work.held[g] - span.steps > span.held[g]:
                work.real[label, st.COST] = np.inf
    return DONE, begin, used


@helper
def _plant_roots(plant: Plant, span: Span, work: Work) -> int:
    used, free = 0, 0
    for g in range(len(plant.rated_kw)):
        free = max(free, span.held[g])
    for s in range(len(plant.masks)):
        work.edges[0, s] = used
        if span.set < 0 or span.set == s:
            real, whole = work.real, work.whole
            real[used, st.COST] = 0.0
            real[used, st.KWH_0], real[used, st.KWH_1] = span.kwh[0], span.kwh[1]
            real[used, st.SHARE_0], real[used, st.SHARE_1] = span.shares[0], span.shares[1]
            whole[used, st.PARENT] = whole[used, st.SWITCH] = whole[used, st.FIRST] = -1
            whole[used, st.SET], whole[used, st.MASK] = s, plant.masks[s]
            whole[used, st.FREE], whole[used, st.STEP] = free, -1
            used += 1
    work.edges[0, len(plant.masks)] = used
    return used


@helper
def _list_movers(
    plant: Plant,
    screen: Ints,
    terms: Terms,
    span: Span,
    work: Work,
    scale: Scale,
    t: int,
    step: int,
    begin: int,
    end: int,
    may_choose: bool,
) -> int:
    """The labels worth switching to another set, each with the gensets that it cannot switch.

    They are the best across all sets, and those that must leave. One that is free of minimum
    times need only lead the others that are.
    """
    leads, real, whole, count = work.leads, work.real, work.whole, 0
    for kind in range(2):
        for tilt in range(terms.tilts):
            for bucket in range(terms.buckets + 2):
                leads[kind, tilt, bucket, 0] = leads[kind, tilt, bucket, 1] = np.inf
    for sweep in range(2):
        for label in range(begin, end):
            kwh_0, kwh_1, cost = real[label, st.KWH_0], real[label, st.KWH_1], real[label, st.COST]
            tilt = tilt_of(scale, terms, kwh_0, kwh_1)
            bucket = bucket_of(scale, terms, kwh_0 + kwh_1)
            at_least = cost - terms.least_worth * (kwh_0 + kwh_1)
            likely = cost - terms.worth * (kwh_0 + kwh_1)
            held = int(whole[label, st.FREE] > step)
            if sweep == 0:
                for kind in range(held, 2):
                    leads[kind, tilt, bucket, 0] = min(leads[kind, tilt, bucket, 0], at_least)
                    leads[kind, tilt, bucket, 1] = min(leads[kind, tilt, bucket, 1], likely)
            elif count < len(work.movers) and (
                (screen[t, whole[label, st.SET]] == BARRED and not held)
                or (
                    may_choose
                    and at_least <= leads[held, tilt, bucket + 1, 0] + terms.slack
                    and likely <= leads[held, tilt, bucket, 1] + terms.slack
                )
            ):
                fixed = held_gensets(plant, span, work, label, step) if held else 0
                work.movers[count, 0], work.movers[count, 1] = label, fixed | plant.frozen
                count += 1
        for kind in range(2 if sweep == 0 else 0):
            for tilt in range(terms.tilts):
                for bucket in range(terms.buckets, -1, -1):
                    fuller = leads[kind, tilt, bucket + 1, 0]
                    leads[kind, tilt, bucket, 0] = min(leads[kind, tilt, bucket, 0], fuller)
    return count


@helper
def _extend(
    plant: Plant,
    trip: Trip,
    packs: Floats,
    screen: Ints,
    terms: Terms,
    span: Span,
    work: Work,
    scale: Scale,
    step: int,
    s: int,
    movers: int,
) -> int:
    """Take the labels of set `s`, and the movers, through one step in it. Returns the rows used."""
    t, real, whole, moves = (span.first + step) % len(trip.mode), work.real, work.whole, work.moves
    first, stayers = work.edges[step & 1, s], work.edges[step & 1, s + 1] - work.edges[step & 1, s]
    if stayers + movers == 0:
        return 0
    m, rows = trip.mode[t], 0
    _, least_0, least_1, pooled_kw, stored_kwh = pack_needs(plant, trip, packs, t, s)
    apart = plant.rules[m, TIE_OPEN] > 0
    closing = span.set >= 0 and step + 1 == span.steps
    if closing:
        least_0, least_1 = max(least_0, span.kwh[0]), max(least_1, span.kwh[1])
    aims_0 = aims_1 = 0
    shore_0 = shore_1 = 0.0
    for side in range(1 + apart):
        bus = side if apart else WHOLE
        shore_1 = shore_share_kw(plant, trip, packs, t, s, bus)
        aims_1 = list_aims(plant, trip, packs, terms, work, t, s, bus, shore_1)
        if side == 0:
            aims_0, shore_0 = aims_1, shore_1
    now = (step + 1) // terms.grain
    last_free, cohort = -1, 0

    for i in range(stayers + movers):
        label = first + i if i < stayers else work.movers[i - stayers, 0]
        mask, free, cost = whole[label, st.MASK], whole[label, st.FREE], real[label, st.COST]
        if i >= stayers:
            if whole[label, st.SET] == s:
                continue
            held = work.movers[i - stayers, 1]
            mask, hold, start_cost = switched(plant, mask, held, whole[label, st.SET], s)
            if mask < 0:
                continue
            free, cost = max(free, step + hold), cost + start_cost
        elif span.steps - step > 2 * plant.longest_hold:
            served = (plant.longest_hold - max(0, free - step)) * (screen[t, s] != SPENT)
            if _behind(terms, work, scale, label) > terms.slack + served * terms.head_start:
                continue
        # A lane of its own, lest a swap of twins crowd out every label that can close the loop.
        swapped = mask != plant.masks[s]
        if closing and swapped:
            continue
        ramped = plant.ramped & mask & whole[label, st.MASK] if span.set >= 0 or step else 0
        count_0, count_1 = 0, 1
        for side in range(1 + apart):
            bus = side if apart else WHOLE
            shore_kw, aims = (shore_1, aims_1) if side else (shore_0, aims_0)
            least = least_0, least_1
            count = list_moves(
                plant, trip, packs, terms, work, t, s, bus, shore_kw, aims, least, label, ramped
            )
            count_0, count_1 = (count_0, count) if side else (count, 1)
        if free != last_free:
            last_free, cohort = free, 0
            if free > step + 1:
                cohort = min(COHORTS - 1, 1 + free // terms.grain - now)

        for a in range(count_0):
            for b in range(count_1):
                total = cost + moves[0, a, st.MOVE_COST]
                kwh_0 = real[label, st.KWH_0] - moves[0, a, st.MOVE_KWH_0]
                kwh_1 = real[label, st.KWH_1] - moves[0, a, st.MOVE_KWH_1]
                share_0 = share_1 = moves[0, a, st.MOVE_SHARE]
                if apart:
                    total += moves[1, b, st.MOVE_COST]
                    kwh_1 -= moves[1, b, st.MOVE_KWH_1]
                    share_1 = moves[1, b, st.MOVE_SHARE]
                if kwh_0 + kwh_1 < stored_kwh - TINY:
                    continue
                if pooled_kw:
                    reserve_kw = reserve_at(plant, packs, 0, m, kwh_0)
                    if reserve_kw + reserve_at(plant, packs, 1, m, kwh_1) < pooled_kw - 100 * TINY:
                        continue
                if closing and step and not _joins(plant, work, label, mask, share_0, share_1):
                    continue
                lane = tilt_of(scale, terms, kwh_0, kwh_1) if terms.tilts > 1 else 0
                if terms.levels > 1:
                    lane = lane * terms.levels + int(share_0 * (terms.levels - 0.01))
                    lane = lane * terms.levels + int(share_1 * (terms.levels - 0.01))
                key = (2 * lane + swapped) * COHORTS + cohort
                bucket = bucket_of(scale, terms, kwh_0 + kwh_1)
                new = total, kwh_0, kwh_1, share_0, share_1
                rows = offer(terms, work, rows, key, bucket, new, (label, mask, free))
    return rows


@helper
def _behind(terms: Terms, work: Work, scale: Scale, label: int) -> float:
    """How much dearer it is than a free label with as much energy, which could join its set."""
    kwh_0, kwh_1 = work.real[label, st.KWH_0], work.real[label, st.KWH_1]
    tilt, bucket = tilt_of(scale, terms, kwh_0, kwh_1), bucket_of(scale, terms, kwh_0 + kwh_1)
    at_least = work.real[label, st.COST] - terms.least_worth * (kwh_0 + kwh_1)
    fuller = at_least - work.leads[0, tilt, bucket + 1, 0]
    likely = work.real[label, st.COST] - terms.worth * (kwh_0 + kwh_1)
    return max(fuller, likely - work.leads[0, tilt, bucket, 1])


@helper
def _joins(plant: Plant, work: Work, label: int, mask: int, share_0: float, share_1: float) -> bool:
    """Whether the ramp limits allow the loop's first step after this last one."""
    first = work.whole[label, st.FIRST]
    ramped = plant.ramped & mask & work.whole[first, st.MASK]
    for section in range(2 if ramped else 0):
        low, top = ramp_range(plant, ramped, section, share_0, share_1)
        if not low - 1e-9 <= work.real[first, st.SHARE_0 + section] <= top + 1e-9:
            return False
    return True


@lean
def trace(work: Work, label: int, first: int, real: Floats, whole: Ints) -> None:
    """Copy out a label's path, a column for each step; its first step goes in column `first`."""
    while work.whole[label, st.STEP] >= 0:
        t = (first + work.whole[label, st.STEP]) % real.shape[1]
        for row in range(4):
            real[row, t] = work.real[label, st.KWH_0 + row]
        whole[0, t], whole[1, t] = work.whole[label, st.SET], work.whole[label, st.MASK]
        label = work.whole[label, st.PARENT]
