"""Which labels are kept: one in each bucket, and none that is dearer and emptier than another.

Energy is never rounded. A bucket only decides which labels compete.
"""

import numpy as np

from solver.arrays import Floats
from solver.compiled import helper
from solver.optimise.search import state as st
from solver.optimise.search.state import Terms, Work
from solver.optimise.search.step import TINY
from solver.plant.packs import HIGH_KWH, LOW_KWH

COHORTS = st.MOST_COHORTS + 3
_TIE = 1e-9

# The lowest energy of each pack, then what turns total energy into a bucket and each into a tilt.
Scale = tuple[float, float, float, float, float]


@helper
def scale_of(packs: Floats, terms: Terms) -> Scale:
    low_0, low_1 = packs[0, 0, LOW_KWH], packs[1, 0, LOW_KWH]
    room_0, room_1 = packs[0, 0, HIGH_KWH] - low_0, packs[1, 0, HIGH_KWH] - low_1
    per_kwh = terms.buckets / (room_0 + room_1) if room_0 + room_1 > 0 else 0.0
    if min(room_0, room_1) == 0:
        return low_0, low_1, per_kwh, 0.0, 0.0
    half = (terms.tilts - 1) / 2
    return low_0, low_1, per_kwh, half / room_0, half / room_1


@helper
def bucket_of(scale: Scale, terms: Terms, kwh: float) -> int:
    return min(terms.buckets, max(0, int((kwh - scale[0] - scale[1]) * scale[2] + 1e-7)))


@helper
def tilt_of(scale: Scale, terms: Terms, kwh_0: float, kwh_1: float) -> int:
    tilt = (kwh_0 - scale[0]) * scale[3] - (kwh_1 - scale[1]) * scale[4]
    return min(terms.tilts - 1, max(0, int(tilt + terms.tilts / 2)))


@helper
def offer(
    terms: Terms,
    work: Work,
    rows: int,
    key: int,
    bucket: int,
    real: tuple[float, float, float, float, float],
    links: tuple[int, int, int],
) -> int:
    """Let a label contend in its row: for its bucket, as the fullest, and as the cheapest.

    The last two keep the extremes alive where one step moves less than a bucket's energy.
    `links` is its parent, mask and first free step. Returns the number of rows in use.
    """
    row = work.row_of[key]
    if row < 0:
        if rows == len(work.row_keys):
            return rows
        row, work.row_of[key], work.row_keys[rows] = rows, rows, key
        rows += 1
        for slot in range(terms.buckets + 3):
            work.slots[row, slot, st.RANK] = np.inf
    cost, kwh = real[st.COST], real[st.KWH_0] + real[st.KWH_1]
    for contest in range(3):
        if contest == 0:
            slot, rank = bucket, cost - terms.worth * kwh
        elif contest == 1:
            slot, rank = terms.buckets + 1, cost * 1e-9 / terms.worth - kwh
        else:
            slot, rank = terms.buckets + 2, cost - terms.least_worth * kwh
        if rank < work.slots[row, slot, st.RANK]:
            work.slots[row, slot, st.RANK] = rank
            work.slots[row, slot, st.COST] = cost
            work.slots[row, slot, st.KWH_0] = real[st.KWH_0]
            work.slots[row, slot, st.KWH_1] = real[st.KWH_1]
            work.slots[row, slot, st.SHARE_0] = real[st.SHARE_0]
            work.slots[row, slot, st.SHARE_1] = real[st.SHARE_1]
            work.slot_links[row, slot, 0] = links[0]
            work.slot_links[row, slot, 1] = links[1]
            work.slot_links[row, slot, 2] = links[2]
    return rows


@helper
def harvest(terms: Terms, work: Work, scale: Scale, rows: int, s: int, step: int, used: int) -> int:
    """Turn the contenders that nothing dominates into labels. Returns the labels in use.

    Rows come in lanes, each by rising minimum time left: a freer label dominates one that is held.
    """
    keys, front, buckets = work.row_keys, work.front, terms.buckets
    for i in range(1, rows):
        key, j = keys[i], i
        while j > 0 and keys[j - 1] > key:
            keys[j] = keys[j - 1]
            j -= 1
        keys[j] = key
    lane, fullest_kwh = -1, 0.0
    for i in range(rows):
        row, work.row_of[keys[i]] = work.row_of[keys[i]], -1
        if keys[i] // COHORTS != lane:
            lane, fullest_kwh = keys[i] // COHORTS, -1.0
            for bucket in range(buckets + 1):
                front[bucket, 0] = front[bucket, 1] = np.inf
        best = np.inf
        for turn in range(buckets + 1, -2, -1):
            slot = turn if turn >= 0 else buckets + 2
            in_bucket = 0 <= turn <= buckets
            freer = front[turn, 0] if in_bucket else np.inf
            if work.slots[row, slot, st.RANK] < np.inf:
                cost = work.slots[row, slot, st.COST]
                kwh = work.slots[row, slot, st.KWH_0] + work.slots[row, slot, st.KWH_1]
                at_least, likely = cost - terms.least_worth * kwh, cost - terms.worth * kwh
                if turn > buckets:
                    keep = kwh > fullest_kwh + TINY
                else:
                    keep = at_least < best - _TIE
                    keep = keep and not (in_bucket and front[turn, 1] <= likely + _TIE)
                if keep and used < len(work.real):
                    _keep(work, row, slot, s, step, used)
                    used += 1
                    best, fullest_kwh = at_least, max(fullest_kwh, kwh)
                    bucket = bucket_of(scale, terms, kwh)
                    front[bucket, 0] = min(front[bucket, 0], at_least)
                    front[bucket, 1] = min(front[bucket, 1], likely)
            best = min(best, freer)
    return used


@helper
def _keep(work: Work, row: int, slot: int, s: int, step: int, label: int) -> None:
    for column in range(5):
        work.real[label, column] = work.slots[row, slot, column]
    whole, parent, mask = work.whole, work.slot_links[row, slot, 0], work.slot_links[row, slot, 1]
    whole[label, st.PARENT], whole[label, st.SET], whole[label, st.MASK] = parent, s, mask
    whole[label, st.FREE], whole[label, st.STEP] = work.slot_links[row, slot, 2], step
    whole[label, st.SWITCH] = whole[parent, st.SWITCH] if mask == whole[parent, st.MASK] else label
    whole[label, st.FIRST] = whole[parent, st.FIRST] if step else label


@helper
def compact(work: Work, begin: int, end: int) -> int:
    """Drop the labels that lead to none of those from `begin` to `end`. Returns the new end."""
    place, whole = work.place, work.whole
    for label in range(end):
        place[label] = label >= begin
    for label in range(end - 1, -1, -1):
        if place[label] and whole[label, st.PARENT] >= 0:
            place[whole[label, st.PARENT]] = 1
    kept = 0
    for label in range(end):
        if place[label]:
            place[label] = kept
            for column in range(5):
                work.real[kept, column] = work.real[label, column]
            for column in range(7):
                value = whole[label, column]
                whole[kept, column] = place[value] if column <= st.FIRST and value >= 0 else value
            kept += 1
    return kept
