"""The range of power of the gensets, the main engines and the shaft machines, for each candidate.

Each range holds for every feasible schedule. A narrow one makes the relaxation tight.
"""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.milp.options import Options
from solver.milp.snapshots import Snapshots
from solver.plant.configurations import Configurations
from solver.plant.rules import TOLERANCE
from solver.plant.table import MAX_KW, MIN_KW


def power_ranges(
    snapshots: Snapshots,
    configurations: Configurations,
    options: Options,
    t: Ints,
    k: Ints,
    battery_kw: Floats,
) -> tuple[Floats, Floats, Bools]:
    """Minimum and maximum kW by candidate and place, and whether each candidate can balance.

    `battery_kw` is the maximum charge and the maximum discharge, each as a column.
    """
    plant, table, islands = snapshots.plant, configurations.table, len(snapshots.plant.islands)
    totals = np.concatenate((table.totals, table.shaft_totals), axis=1)
    min_kw = _min_kw(snapshots, options, t, totals[k, :, MIN_KW])
    min_kw, engines_min_kw = np.hsplit(min_kw, [islands])
    max_kw, engines_max_kw = np.hsplit(totals[k, :, MAX_KW], [islands])
    low_x, high_x, usable = _machine_ranges(snapshots, t, engines_min_kw, engines_max_kw)

    # What an island's gensets and shaft machines must give together, at least and at most.
    load_kw, operated = snapshots.load_kw[t], snapshots.operated[t]
    needed_kw = load_kw - snapshots.shore_kw[t, None] - battery_kw[1]
    room_kw = load_kw + snapshots.spill_kw[t] + battery_kw[0]
    inside = plant.members[:, [shaft.bus for shaft in plant.shafts]]
    needed_kw, room_kw = needed_kw - high_x @ inside.T, room_kw - low_x @ inside.T
    low_kw, high_kw = np.maximum(min_kw, needed_kw), np.minimum(max_kw, room_kw)
    usable &= ((low_kw <= high_kw + TOLERANCE) | ~operated).all(axis=1)
    high_kw = np.maximum(high_kw, 0.0)

    # A machine can move from one end of its range only as far as the gensets can compensate.
    own = (operated[:, :, None] & inside).argmax(axis=1)
    down_kw = np.take_along_axis(max_kw - needed_kw, own, axis=1)
    up_kw = np.take_along_axis(room_kw - min_kw, own, axis=1)
    low_x, high_x = np.clip((high_x - down_kw, low_x + up_kw), low_x, high_x)
    engines_kw = _engines_kw(snapshots, t, low_x), _engines_kw(snapshots, t, high_x)
    engines_low_kw, engines_high_kw = np.clip(engines_kw, engines_min_kw, engines_max_kw)
    low_kw = np.hstack((low_kw, engines_low_kw, low_x))
    high_kw = np.hstack((high_kw, engines_high_kw, high_x))
    return np.minimum(low_kw, high_kw), high_kw, usable


def _min_kw(snapshots: Snapshots, options: Options, t: Ints, min_kw: Floats) -> Floats:
    """The units' minimum, lowered to their own load at the snapshots where that is allowed."""
    # The relaxation has no minimum load, so that its bound also covers designs with low load.
    min_kw = min_kw * (not options.relaxed)
    dip_kw = np.clip(snapshots.own_load_kw[t], 0.0, min_kw)
    if given := options.commitment:
        plant = snapshots.plant
        homes = np.zeros((min_kw.shape[1], len(plant.units)), dtype=np.bool_)
        for u, unit in enumerate(plant.units):
            if unit.shaft is None:
                homes[: len(plant.islands), u] = plant.members[:, unit.bus]
            else:
                homes[snapshots.engine_places[unit.shaft], u] = True
        dip_kw = np.minimum(dip_kw, (homes @ given.kw).T[t].clip(0))
    return np.where(np.broadcast_to(options.low_load, snapshots.count)[t, None], dip_kw, min_kw)


def _machine_ranges(
    snapshots: Snapshots, t: Ints, min_kw: Floats, max_kw: Floats
) -> tuple[Floats, Floats, Bools]:
    """From the main engines' range, the machine's rating and the PTO band."""
    low_kw, high_kw = np.empty((2, *min_kw.shape))
    usable = np.ones(len(t), dtype=np.bool_)
    for s, shaft in enumerate(snapshots.plant.shafts):
        propeller_kw, (first_kw, last_kw) = snapshots.shaft_kw[t, s], shaft.pto_band_kw
        in_band = (first_kw <= propeller_kw) & (propeller_kw <= last_kw)
        low, high = (shaft.gearbox_efficiency * kw[:, s] - propeller_kw for kw in (min_kw, max_kw))
        low, high = (
            np.maximum(low, shaft.taken_kw[0]),
            np.minimum(high, shaft.taken_kw[-1] * in_band),
        )
        usable &= low <= high + TOLERANCE
        taken_kw = np.minimum(low, high), high
        low_kw[:, s], high_kw[:, s] = np.interp(taken_kw, shaft.taken_kw, shaft.machine_kw)
    return low_kw, high_kw, usable


def _engines_kw(snapshots: Snapshots, t: Ints, machine_kw: Floats) -> Floats:
    """By shaft: what its main engines give when the machine gives this."""
    kw = snapshots.shaft_kw[t]
    for s, shaft in enumerate(snapshots.plant.shafts):
        kw[:, s] += np.interp(machine_kw[:, s], shaft.machine_kw, shaft.taken_kw)
        kw[:, s] /= shaft.gearbox_efficiency
    return kw
