"""The balance of each shaft and the limits of its machine. Tests are written so that NaN fails."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats
from solver.audit import breaches as b
from solver.plant.model import Plant
from solver.schedule import Schedule


def check_shafts(log: Floats, plant: Plant, schedule: Schedule, tolerance_kw: float) -> None:
    assert schedule.machine_kw is not None
    load, off_kw, beyond_kw = schedule.load, [], []
    unserved_kw = schedule.shaft_unserved_kw
    unserved_kw = np.zeros_like(load.propeller_kw) if unserved_kw is None else unserved_kw
    for s, shaft in enumerate(plant.shafts):
        kw, propeller_kw = schedule.machine_kw[s], load.propeller_kw[s]
        engines_kw = schedule.genset_kw[on_shaft(plant, s)].sum(axis=0)
        taken_kw = np.interp(kw, shaft.machine_kw, shaft.taken_kw)
        given_kw = shaft.gearbox_efficiency * engines_kw - taken_kw + unserved_kw[s]
        off_kw += [abs(given_kw - propeller_kw), -unserved_kw[s], unserved_kw[s] - propeller_kw]
        max_kw = shaft.machine_kw[-1] * _in_band(shaft.pto_band_kw, propeller_kw)
        beyond_kw += [kw - max_kw, shaft.machine_kw[0] - kw]
    for kind, amounts in ((b.SHAFT_BALANCE, off_kw), (b.MACHINE_POWER, beyond_kw)):
        b.note_where(log, kind, np.nan_to_num(np.max(amounts, axis=0), nan=np.inf), tolerance_kw)
    b.note_where(log, b.UNSERVED, unserved_kw.sum(axis=0), tolerance_kw)


class Machines(NamedTuple):
    """At the propellers' peaks, with the running main engines at their maximum."""

    # By shaft and step: the PTO that is to spare, and the power that the propeller lacks.
    pto_kw: Floats
    short_kw: Floats
    # By bus and step: the PTI that is needed.
    pti_kw: Floats


def machines_at_peak(plant: Plant, schedule: Schedule, by_rating: bool) -> Machines:
    load = schedule.load
    shape = len(plant.shafts), load.steps
    pti_kw = np.zeros((len(plant.buses), load.steps if plant.shafts else 0))
    found = Machines(np.zeros(shape), np.zeros(shape), pti_kw)
    for s, shaft in enumerate(plant.shafts):
        running, peak_kw = (
            schedule.genset_on & on_shaft(plant, s)[:, None],
            load.held_propeller_kw[s],
        )
        spare_kw = shaft.gearbox_efficiency * max_power_kw(plant, running, by_rating) - peak_kw
        kw = np.interp(spare_kw, shaft.taken_kw, shaft.machine_kw)
        found.pto_kw[s] = np.maximum(kw, 0) * _in_band(shaft.pto_band_kw, peak_kw)
        found.short_kw[s] = np.maximum(shaft.taken_kw[0] - spare_kw, 0)
        found.pti_kw[shaft.bus] += np.maximum(-kw, 0)
    return found


def max_power_kw(plant: Plant, running: Bools, by_rating: bool) -> Floats:
    """Of units that share a load. `running` is by unit and step."""
    rated_kw = np.array([unit.rated_kw for unit in plant.units]).reshape(-1, 1)
    max_kw = np.array([unit.max_kw for unit in plant.units]).reshape(-1, 1)
    if not by_rating:
        return np.asarray((running * max_kw).sum(axis=0))
    share = np.where(running, max_kw / rated_kw, 1).min(axis=0, initial=1)
    return np.asarray(share * (running * rated_kw).sum(axis=0))


def on_shaft(plant: Plant, s: int | None) -> Bools:
    """By unit. With None, the gensets."""
    return np.array([unit.shaft == s for unit in plant.units], dtype=np.bool_)


def _in_band(band_kw: tuple[float, float], propeller_kw: Floats) -> Bools:
    return (band_kw[0] <= propeller_kw) & (propeller_kw <= band_kw[1])
