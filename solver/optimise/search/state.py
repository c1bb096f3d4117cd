"""What the label search is told, and the buffers it works in."""

import threading
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints

# A label is one way of reaching the end of a step. Columns of `Work.real`: its cost so far, the
# energy in each section's pack, and the load on each section's engines as a share of rating.
COST, KWH_0, KWH_1, SHARE_0, SHARE_1 = range(5)
# Columns of `Work.whole`. FREE is the first step at which no minimum time holds it. SWITCH and
# FIRST are the labels on its path where a genset last started or stopped, and at the first step.
PARENT, SWITCH, FIRST, SET, MASK, FREE, STEP = range(7)
# `Work.slots` has the columns of `Work.real`, then what its holders are ranked by.
RANK = 5
# Last axis of `Work.aims` and `Work.moves`.
BATTERY_KW, PER_H, ENGINE_KW = range(3)
MOVE_COST, MOVE_KWH_0, MOVE_KWH_1, MOVE_SHARE = range(4)

MOST_BUCKETS, MOST_COHORTS, MOST_TILTS, MOST_LEVELS = 128, 64, 41, 12
MOST_ROWS, MOST_MOVES = 1024, 16


class Terms(NamedTuple):
    """How labels are compared, and how many are kept."""

    # Labels of one set are told apart by total energy, by how it is tilted between the packs,
    # by engine load, and by when their minimum times end, in classes of `grain` steps.
    buckets: int
    tilts: int
    levels: int
    grain: int
    # The likely worth of a stored kWh, the least it can be, and the worths that moves aim at.
    worth: float
    least_worth: float
    worths: Floats
    # Paid for each kWh out of the cells: by pack, before and from that pack's step in `cuts`.
    tolls: Floats
    cuts: Ints
    # How much of a shared discharge each pack takes, per kWh it holds.
    stamina: Floats
    # The price of a step below minimum load; 0 where that is free.
    penalty: float
    # A label may switch if it is within this cost of the best one with as much energy.
    slack: float
    # Labels switch by choice only at every so many steps.
    stride: int
    # What it is worth to be one step further through a minimum time.
    head_start: float


class Span(NamedTuple):
    """The steps to search, which wrap round, and the state before them."""

    first: int
    steps: int
    # The set to start from and return to, or -1 for an open run from any set.
    set: int
    kwh: Floats
    shares: Floats
    # By genset, the steps for which it must stay as it is.
    held: Ints


class Work(NamedTuple):
    real: Floats
    whole: Ints
    place: Ints
    # The contenders for one set at one step, by row and bucket.
    slots: Floats
    slot_links: Ints
    row_of: Ints
    row_keys: Ints
    front: Floats
    leads: Floats
    movers: Ints
    aims: Floats
    offers: Floats
    moves: Floats
    held: Ints
    # Where each set's labels begin, at the last step and at this one.
    edges: Ints


_local = threading.local()


def workspace(labels: int) -> Work:
    """This thread's buffers, with room for so many labels. A search leaves them clean."""
    work: Work | None = getattr(_local, "work", None)
    if work is None or len(work.real) < labels:
        _local.work = work = Work(
            real=np.empty((labels, 5)),
            whole=np.empty((labels, 7), dtype=np.int32),
            place=np.empty(labels, dtype=np.int32),
            slots=np.empty((MOST_ROWS, MOST_BUCKETS + 3, 6)),
            slot_links=np.empty((MOST_ROWS, MOST_BUCKETS + 3, 3), dtype=np.int32),
            row_of=np.full(MOST_TILTS * MOST_LEVELS**2 * 2 * (MOST_COHORTS + 3), -1, np.int16),
            row_keys=np.empty(MOST_ROWS, dtype=np.int64),
            front=np.empty((MOST_BUCKETS + 1, 2)),
            leads=np.empty((2, MOST_TILTS, MOST_BUCKETS + 2, 2)),
            movers=np.empty((labels // 2, 2), dtype=np.int32),
            aims=np.empty((2, MOST_MOVES, 3)),
            offers=np.empty((256, 5)),
            moves=np.empty((2, MOST_MOVES, 4)),
            held=np.empty(16, dtype=np.int64),
            edges=np.empty((2, 4097), dtype=np.int64),
        )
    return work
