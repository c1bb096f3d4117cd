"""Capacity against the peaks of an averaged log."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.audit import breaches as b
from solver.audit.plant import island_labels, unit_buses
from solver.audit.shafts import Machines, max_power_kw, on_shaft
from solver.plant.model import Plant
from solver.plant.packs import DISCHARGE_KW
from solver.plant.shore import shore_limit_kw
from solver.schedule import Schedule


def check_peaks(
    log: Floats,
    plant: Plant,
    schedule: Schedule,
    limits: Floats,
    machines: Machines,
    by_rating: bool,
    tolerance_kw: float,
) -> None:
    """Running units at their maximum, the packs and the shore can carry each step's peak."""
    needed_kw = from_shore_kw(plant, schedule, limits, machines, by_rating)
    short_kw = np.maximum(0, needed_kw - shore_limit_kw(plant, schedule.load))
    b.note_where(log, b.PEAK, short_kw + machines.short_kw.sum(axis=0), tolerance_kw)


def from_shore_kw(
    plant: Plant, schedule: Schedule, limits: Floats, machines: Machines, by_rating: bool
) -> Floats:
    """By step: the part of its peak that the running units and the packs cannot carry."""
    load, gensets_on = schedule.load, schedule.genset_on & on_shaft(plant, None)[:, None]
    held_kw = load.held_kw + machines.pti_kw if plant.shafts else load.held_kw

    def short_kw(inside: Bools) -> Floats:
        """`inside` says, by bus and step, which buses form the island."""
        can_kw = max_power_kw(plant, gensets_on & inside[unit_buses(plant)], by_rating)
        for shaft, pto_kw in zip(plant.shafts, machines.pto_kw, strict=True):
            can_kw = can_kw + pto_kw * inside[shaft.bus]
        for pack, rows in zip(schedule.packs, limits, strict=True):
            can_kw = can_kw + rows[load.mode, DISCHARGE_KW] * inside[pack.section]
        return np.asarray(np.maximum(0, (held_kw * inside).sum(axis=0) - can_kw))

    labels = island_labels(plant).T.take(load.mode, axis=1)
    return np.sum([short_kw(labels == island) for island in range(len(labels))], axis=0)
