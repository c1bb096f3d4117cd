"""The plant as the audit reads it: its units and links, and none of the methods' tables."""

from functools import lru_cache

import numpy as np

from solver.arrays import Ints
from solver.plant.model import Plant, plant_of
from solver.study.model import Study

_latest: tuple[Study, Plant] | None = None


def cached_plant(study: Study) -> Plant:
    """A sweep asks for the same study's plant thousands of times, so the latest is kept."""
    global _latest
    latest = _latest
    if latest is None or latest[0] is not study:
        _latest = latest = study, plant_of(study)
    return latest[1]


@lru_cache(maxsize=1)
def island_labels(plant: Plant) -> Ints:
    """By mode and bus: the first of the buses that closed ties join it to, itself included."""
    labels = np.tile(np.arange(len(plant.buses), dtype=np.int64), (len(plant.modes), 1))
    for link in plant.links:
        if link.source is None:
            continue
        for row, max_kw in zip(labels, link.max_kw, strict=True):
            if max_kw == np.inf:
                joined = row[[link.source, *link.targets]]
                row[np.isin(row, joined)] = joined.min()
    return labels


def unit_buses(plant: Plant) -> Ints:
    return np.array([unit.bus for unit in plant.units], dtype=np.int64)
