"""The shafts. Each candidate has a curve for a shaft's main engines, and one for its machine.

The rows are by candidate, not by snapshot. Otherwise the relaxation could drive the propeller of
one configuration with the engines of another.
"""

import numpy as np

from solver.arrays import Bools, Floats
from solver.milp.linear import Linear, add_up
from solver.milp.program import Index
from solver.milp.units import Units


class Shafts:
    """The sums of weights that other families use. Lists have an entry for each shaft."""

    def __init__(self, units: Units) -> None:
        self.units, self._shafts = units, units.snapshots.plant.shafts
        places, kw = units.snapshots.machine_places, units.points.kw
        # By breakpoint: what the machine takes from the shaft.
        self.point_taken_kw = [
            np.interp(kw, shaft.machine_kw, shaft.taken_kw) * (units.point_place == place)
            for shaft, place in zip(self._shafts, places, strict=True)
        ]
        # By snapshot. The machine's power is at the switchboard, and positive for PTO.
        self.machine_kw = [units.power_kw(place) for place in places]
        self.taken_kw = [units.of_points(taken_kw) for taken_kw in self.point_taken_kw]

    def into_island_kw(self, island: int) -> Linear:
        snapshots = self.units.snapshots
        return add_up((self.machine_kw[s] for s in snapshots.machines_in(island)), snapshots.count)

    def deficit_kw(self, name: str, island: int, load_kw: Floats, asked: Bools) -> Linear:
        """sum_k u[k,t], with u[k,t] >= 0 and u[k,t] >= y[k,t] load - gensets' kW - machines' kW"""
        units, snapshots, t = self.units, self.units.snapshots, self.units.candidates.snapshot
        places = [island, *(snapshots.machine_places[s] for s in snapshots.machines_in(island))]
        index: Index = {"i": island, **units.index_of(np.arange(len(t)))}
        where = asked[t] & (units.candidates.low_kw[:, places].sum(axis=1) < load_kw[t])
        kw = units.program.variables(f"{name}_kw", index, where=where)
        supply_kw = units.by_candidate(units.points.kw * np.isin(units.point_place, places))
        body = kw + supply_kw - units.on * load_kw[t]
        units.program.constrain(name, index, body, lb=0.0, where=where)
        return kw.sum_into(t, snapshots.count)

    def off_curve_kw(self, values: Floats) -> float:
        """The largest power that a machine loses beyond its curve, as by PTO and PTI at once."""
        errors_kw = (
            taken.at(values) - np.interp(machine.at(values), shaft.machine_kw, shaft.taken_kw)
            for shaft, machine, taken in zip(
                self._shafts, self.machine_kw, self.taken_kw, strict=True
            )
        )
        return max((float(kw.max()) for kw in errors_kw), default=0.0)


def shaft_balance(shafts: Shafts, s: int) -> None:
    """gearbox_efficiency sum_j w[j] kW[j] = y[k,t] propeller + sum_j w[j] taken[j]"""
    units, snapshots, t = shafts.units, shafts.units.snapshots, shafts.units.candidates.snapshot
    engines_kw = units.points.kw * (units.point_place == snapshots.engine_places[s])
    net_kw = engines_kw * snapshots.plant.shafts[s].gearbox_efficiency - shafts.point_taken_kw[s]
    body = units.by_candidate(net_kw) - units.on * snapshots.shaft_kw[t, s]
    units.program.equate("shaft_balance", {"l": s, **units.index_of(np.arange(len(t)))}, body)


def own_load(units: Units, place: int, index: dict[str, int]) -> None:
    """sum_j w[j] kW[j] >= y[k,t] (the lower of the units' minimum and their own load)

    Units that follow a low load may not pass it on to a shaft machine. A joint curve begins at
    this power, so only units with a curve each need the row.
    """
    candidates, snapshots = units.candidates, units.snapshots
    low_kw, own = candidates.low_kw[:, place], units.point_place == place
    where = np.broadcast_to(units.options.low_load, snapshots.count)[candidates.snapshot]
    where = where & (low_kw > 0) & np.isin(np.arange(len(low_kw)), units.point_candidate[own])
    body = units.by_candidate(units.points.kw * own) - units.on * low_kw
    every = units.index_of(np.arange(len(low_kw)))
    units.program.constrain("own_load", {**index, **every}, body, lb=0.0, where=where)


def add_shafts(shafts: Shafts) -> None:
    units, snapshots = shafts.units, shafts.units.snapshots
    for s in range(len(snapshots.plant.shafts)):
        shaft_balance(shafts, s)
    if snapshots.plant.shafts and not units.candidates.joint:
        for i in snapshots.islands:
            own_load(units, i, {"i": i})
        for s, place in enumerate(snapshots.engine_places):
            own_load(units, place, {"l": s})
