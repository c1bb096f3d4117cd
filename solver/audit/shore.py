"""The shore connections: their limit at each step, the size they need, and missed charges."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.audit import peaks, shafts
from solver.audit.plant import cached_plant
from solver.loads.profile import LoadProfile
from solver.plant import packs as pk
from solver.plant.missed import backup_kw, missed_periods
from solver.plant.shore import connected_share, quay_at, shore_limit_kw
from solver.schedule import Pack, Schedule
from solver.study.model import Study

# Less than this is a solver's rounding, and needs no connection.
_NOISE_KW = 0.01
# A margin that is short by less than this is kept.
SHORT_KWH = 0.01


def connections_needed_kw(study: Study, schedule: Schedule) -> list[float]:
    """For each connection: the highest power that the schedule takes or counts on."""
    plant, load = cached_plant(study), schedule.load
    if not plant.shores:
        return []
    kw = schedule.shore_kw.sum(axis=0)
    if load.peak_kw is not None:
        by_rating, limits = study.load_sharing == "by_rating", pk.pack_table(study, schedule.packs)
        machines = shafts.machines_at_peak(plant, schedule, by_rating)
        at_peak_kw = peaks.from_shore_kw(plant, schedule, limits, machines, by_rating)
        kw = np.maximum(kw, np.minimum(at_peak_kw, shore_limit_kw(plant, load)))
    kw = np.where(kw > _NOISE_KW, kw / np.maximum(connected_share(plant, load), 1e-9), 0.0)
    quay, given = quay_at(plant, load), schedule.connections_kw or (0.0,) * len(plant.shores)
    return [round(float(kw[quay == q].max(initial=own)), 6) for q, own in enumerate(given)]


def missed_charge_short_kwh(
    study: Study,
    load: LoadProfile,
    packs: Sequence[Pack],
    sizes_kw: Sequence[float],
    stored_kwh: Floats | None = None,
) -> float:
    """The stored energy that is lacking after the worst missed charges; infinite if power is.

    The ship arrives with `stored_kwh` by step, and afterwards charges as fast as it can. Without
    `stored_kwh`, it always charges as fast as it can.
    """
    plant, limits = cached_plant(study), pk.pack_table(study, packs)[:, load.mode]
    low_kwh, high_kwh, charge_kw, discharge_kw = (
        limits[..., column].sum(axis=0)
        for column in (pk.LOW_KWH, pk.HIGH_KWH, pk.CHARGE_KW, pk.DISCHARGE_KW)
    )
    room_kwh, quay = float(high_kwh[0] - low_kwh[0]), quay_at(plant, load)

    def gain_kwh(shore_kw: Floats | float) -> Floats:
        kw = np.minimum(shore_kw + backup_kw(study) - load.load_kw, charge_kw)
        charged, discharged = (
            limits[..., c].min(axis=0) for c in (pk.CHARGE_EFF, pk.DISCHARGE_EFF)
        )
        return np.asarray(load.step_h * np.where(kw > 0, kw * charged, kw / discharged))

    def levels_kwh(start_kwh: float, gains_kwh: Floats) -> Floats:
        total_kwh = gains_kwh.cumsum()
        return total_kwh + np.minimum(start_kwh, np.minimum.accumulate(room_kwh - total_kwh))

    sized_kw = np.array([*sizes_kw, 0.0])[quay] * connected_share(plant, load)
    usual, missed = gain_kwh(np.where(quay < 0, shore_limit_kw(plant, load), sized_kw)), gain_kwh(0)
    if stored_kwh is None:
        above_kwh = levels_kwh(room_kwh, np.tile(usual, 2))[load.steps :]
    else:
        above_kwh = stored_kwh - low_kwh
    short_kwh, over_kw = 0.0, load.held_kw.sum(axis=0) - backup_kw(study) - discharge_kw
    for steps in missed_periods(plant, load, study.sizing.missed_charges):
        if over_kw[steps].max() > _NOISE_KW:
            return np.inf
        gains_kwh = np.r_[missed[steps], np.roll(usual, -1 - int(steps[-1]))]
        short_kwh = max(short_kwh, -levels_kwh(above_kwh[steps[0] - 1], gains_kwh).min())
    return float(short_kwh)
