"""Configurations: how many units of each group run."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.plant import rules
from solver.plant.model import Plant
from solver.plant.shafts import shaft_tables
from solver.plant.sharing import Policy, Prices, Sharing, power_range_kw, share
from solver.plant.table import CurveTable, PlantTable

Groups = Sequence[Sequence[int]]


class Configurations:
    """Some or all of a plant's configurations, under one policy for sharing the load.

    `groups` are the units that are counted together: by default, the identical ones. `on` has a
    row for each configuration and a column for each unit; by default, `every_configuration`.
    """

    def __init__(
        self, plant: Plant, policy: Policy, groups: Groups | None = None, on: Bools | None = None
    ) -> None:
        self.plant, self.policy = plant, policy
        self.groups = plant.identical_units if groups is None else groups
        self.on = every_configuration(plant, self.groups) if on is None else on
        # By configuration and group.
        self.counts: Ints = np.zeros((len(self.on), len(self.groups)), dtype=np.int64)
        for g, group in enumerate(self.groups):
            self.counts[:, g] = self.on[:, list(group)].sum(axis=1)
        self._curves: dict[Prices, CurveTable] = {}
        totals = np.array([[self._totals(k, i) for i in self._islands] for k in range(len(self))])
        shaft_totals = np.array(
            [[self._totals(k, place) for place in self.shaft_places] for k in range(len(self))]
        ).reshape(len(self), len(plant.shafts), totals.shape[2])
        self.table = PlantTable(
            rules.rules_of(plant),
            plant.members,
            plant.operated,
            totals,
            rules.allowed(plant, self.on),
            rules.missing_units(plant, totals, shaft_totals),
            *shaft_tables(plant.shafts),
            shaft_totals,
        )

    def __len__(self) -> int:
        return len(self.on)

    @property
    def permitted(self) -> Bools:
        """By mode and configuration: the rules that depend on neither load nor battery hold."""
        return self.table.allowed & (self.table.missing == 0)

    @property
    def shaft_places(self) -> range:
        """What stands for each shaft where an island is asked for. They follow the islands."""
        return range(len(self.plant.islands), len(self.plant.islands) + len(self.plant.shafts))

    def running(self, k: int, island: int) -> list[int]:
        """The places of the gensets that run in an island, or of the main engines on a shaft."""
        on, units = np.flatnonzero(self.on[k]).tolist(), self.plant.units
        if island in self.shaft_places:
            return [u for u in on if units[u].shaft == island - self.shaft_places.start]
        buses = self.plant.islands[island]
        return [u for u in on if units[u].shaft is None and units[u].bus in buses]

    def sharing(self, k: int, island: int, fuel_per_kg: Prices) -> Sharing:
        units = tuple(self.plant.units[u] for u in self.running(k, island))
        return share(units, fuel_per_kg, self.policy)

    def curves(self, fuel_per_kg: Prices) -> CurveTable:
        if fuel_per_kg not in self._curves:
            shape = len(self), self.shaft_places.stop
            shared = {(k, i): self.sharing(k, i, fuel_per_kg) for k, i in np.ndindex(shape)}
            kw, cost_per_h = np.zeros((2, *shape, max(len(one.kw) for one in shared.values())))
            points = np.zeros(shape, dtype=np.int64)
            for at, one in shared.items():
                count = points[at] = len(one.kw)
                kw[at][:count], cost_per_h[at][:count] = one.kw, one.cost_per_h
            self._curves[fuel_per_kg] = CurveTable(points, kw, cost_per_h)
        return self._curves[fuel_per_kg]

    @property
    def _islands(self) -> range:
        return range(len(self.plant.islands))

    def _totals(self, k: int, island: int) -> Floats:
        units = [self.plant.units[u] for u in self.running(k, island)]
        rated_kw = [unit.rated_kw for unit in units]
        sizes = len(units), sum(rated_kw), max(rated_kw, default=0.0)
        return np.array([*sizes, *power_range_kw(units, self.policy)], dtype=float)


def every_configuration(plant: Plant, groups: Groups) -> Bools:
    """By rising rating, so that no unit runs in the first. Within a group, the first units run."""
    counts = list(product(*(range(len(group) + 1) for group in groups)))
    on = np.zeros((len(counts), len(plant.units)), dtype=np.bool_)
    for row, running in zip(on, counts, strict=True):
        for group, count in zip(groups, running, strict=True):
            row[list(group[:count])] = True
    rated_kw = (on * np.array([unit.rated_kw for unit in plant.units])).sum(axis=1)
    return on[np.lexsort((on.sum(axis=1), rated_kw))]


def single_units(plant: Plant) -> Groups:
    """One group for each unit, so that identical units are not counted together."""
    return [(u,) for u in range(len(plant.units))]
