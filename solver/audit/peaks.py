"""Capacity against the peaks of an averaged log."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.audit import breaches as b
from solver.audit.plant import island_labels, unit_buses
from solver.plant.model import Plant
from solver.plant.packs import DISCHARGE_KW
from solver.schedule import Schedule


def check_peaks(
    log: Floats,
    plant: Plant,
    schedule: Schedule,
    limits: Floats,
    by_rating: bool,
    tolerance_kw: float,
) -> None:
    """Running units at their maximum, the packs and the shore can carry each step's peak."""
    load = schedule.load
    rated_kw = np.array([unit.rated_kw for unit in plant.units]).reshape(-1, 1)
    max_kw = np.array([unit.max_kw for unit in plant.units]).reshape(-1, 1)

    def short_kw(inside: Bools) -> Floats:
        """`inside` says, by bus and step, which buses form the island."""
        running = schedule.genset_on & inside[unit_buses(plant)]
        if by_rating:
            share = np.where(running, max_kw / rated_kw, 1).min(axis=0, initial=1)
            can_kw = share * (running * rated_kw).sum(axis=0)
        else:
            can_kw = (running * max_kw).sum(axis=0)
        for pack, rows in zip(schedule.packs, limits, strict=True):
            can_kw = can_kw + rows[load.mode, DISCHARGE_KW] * inside[pack.section]
        return np.asarray(np.maximum(0, (load.held_kw * inside).sum(axis=0) - can_kw))

    labels = island_labels(plant).T.take(load.mode, axis=1)
    total_kw = np.sum([short_kw(labels == island) for island in range(len(labels))], axis=0)
    b.note_where(log, b.PEAK, total_kw - np.array(plant.shore.max_kw)[load.mode], tolerance_kw)
