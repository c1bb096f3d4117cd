"""The margin for missed charges.

n[t] is the energy that the packs need at the end of step t to go on, if they always charge as fast
as they can. G is the power of the gensets on board, and o[t] what the shore offers.
"""

import numpy as np

from solver.milp.linear import Linear, add_up
from solver.milp.storage import Storage
from solver.plant.missed import backup_kw, missed_periods


def add_missed_charges(packs: list[Storage], offered_kw: Linear) -> None:
    """n[t] - n[t-1] <= the energy that G + o[t] - load can add, and n[t] <= the packs' window.

    For each period with no shore power: e[its start] >= the energy that it takes + n[its end], and
    the packs can carry its load.
    """
    snapshots, program, study = packs[0].snapshots, packs[0].program, packs[0].space.study
    index, count, step_h = snapshots.index, snapshots.count, snapshots.step_h
    charged = np.min([pack.charge_efficiency for pack in packs], axis=0)
    discharged = np.min([pack.discharge_efficiency for pack in packs], axis=0)
    lack_kw = snapshots.load_kw[:, -1] - backup_kw(study)

    needed_kwh = program.variables("needed_kwh", index)
    rise_kwh, spare_kw = needed_kwh - needed_kwh[snapshots.previous], offered_kw - lack_kw
    may_charge, max_charge_kw = snapshots.shore_kw > lack_kw, [p.max_charge_kw for p in packs]
    for name, stored_kw, where in (
        ("recovery_discharging", spare_kw * (1 / discharged), lack_kw > 0),
        ("recovery_charging", spare_kw * charged, may_charge | (lack_kw <= 0)),
        ("recovery_rate", add_up(max_charge_kw, count) * charged, may_charge),
    ):
        program.constrain(name, index, rise_kwh - stored_kw * step_h, ub=0.0, where=where)
    window_kwh = add_up((p.capacity_kwh * p.space.window[p.bus] for p in packs), count)
    program.constrain("recovery_window", index, needed_kwh - window_kwh, ub=0.0)

    periods = [
        np.searchsorted(snapshots.first, steps[np.isin(steps, snapshots.first)])
        for scenario, first_step in zip(snapshots.scenarios.all, snapshots.first_steps, strict=True)
        for own in missed_periods(snapshots.plant, scenario.load, study.sizing.missed_charges)
        for steps in [first_step + own]
    ]
    if not periods:
        return
    first, last = (np.array([steps[end] for steps in periods]) for end in (0, -1))
    drawn_kwh = np.maximum(lack_kw, 0.0) * step_h / discharged
    energy_kwh = add_up((pack.energy_kwh for pack in packs), count)
    program.constrain(
        "missed_charge",
        snapshots.index_at(first),
        energy_kwh[snapshots.previous[first]] - needed_kwh[last],
        lb=np.array([drawn_kwh[steps].sum() for steps in periods]),
    )
    program.constrain(
        "missed_charge_power",
        index,
        add_up((pack.max_discharge_kw for pack in packs), count),
        lb=snapshots.held_kw[:, -1] - backup_kw(study),
        where=np.isin(np.arange(count), np.concatenate(periods)) & (snapshots.shore_kw > 0),
    )
