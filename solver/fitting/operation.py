"""Which gensets ran, and at what power, as “As operated” counts it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.loads.profile import LoadProfile
from solver.plant.fuel import fuel_kg_h
from solver.plant.model import plant_of
from solver.plant.shore import shore_limit_kw
from solver.study.gensets import Genset
from solver.study.model import Study
from solver.study.modes import Mode


@dataclass(frozen=True, eq=False)
class Operation:
    """A row for each genset."""

    on: Bools
    kw: Floats

    def kg_h(self, place: int, genset: Genset) -> Floats:
        return np.where(self.on[place], fuel_kg_h(genset, self.kw[place]), 0.0)

    def total_kg_h(self, gensets: Sequence[Genset], places: Sequence[int]) -> Floats:
        return np.asarray(sum(self.kg_h(i, gensets[i]) for i in places))


def as_read(study: Study, load: LoadProfile) -> Operation:
    """As the log has it. Where it does not say, all gensets that are allowed run."""
    if not load.logged_kw:
        return _all_running(study, load)
    on = np.array([load.ran(genset.name, genset.rated_kw) for genset in study.gensets])
    kw = [load.logged_kw.get(genset.name, np.zeros(load.steps)) for genset in study.gensets]
    return Operation(on, np.maximum(np.nan_to_num(kw), 0) * on)


def as_operated(study: Study, load: LoadProfile) -> Operation:
    """With the powers scaled to the load. `simulate.logged` does the same for each section."""
    read = as_read(study, load)
    if not load.logged_kw:
        return read
    load_kw, given_kw = np.maximum(load.load_kw, 0), read.kw.sum(axis=0)
    engines_kw = load_kw - np.clip(load_kw - given_kw, 0, _shore_kw(study, load))
    top_kw = read.on * np.array([[genset.top_kw] for genset in study.gensets])
    kw = _shared(read.kw, engines_kw)
    fits = (given_kw > 0) & (kw <= top_kw + 1e-9).all(axis=0)
    kw = np.where(fits, kw, _shared(top_kw, engines_kw))
    if (carried := engines_kw <= top_kw.sum(axis=0) + 1e-6).all():
        return Operation(read.on, kw)
    every = _all_running(study, load)
    return Operation(np.where(carried, read.on, every.on), np.where(carried, kw, every.kw))


def _all_running(study: Study, load: LoadProfile) -> Operation:
    modes = (Mode(), *study.modes.values())
    allowed = [[m.gensets is None or g.name in m.gensets for m in modes] for g in study.gensets]
    on = np.array(allowed)[:, load.mode]
    rated_kw = np.array([[genset.rated_kw] for genset in study.gensets])
    return Operation(on, _shared(on * rated_kw, (load.load_kw - _shore_kw(study, load)).clip(0)))


def _shore_kw(study: Study, load: LoadProfile) -> Floats:
    return shore_limit_kw(plant_of(study), load)


def _shared(weights: Floats, total_kw: Floats) -> Floats:
    return np.asarray(weights * total_kw / np.maximum(weights.sum(axis=0), 1e-9))
