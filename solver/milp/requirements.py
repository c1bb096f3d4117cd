"""What the running configuration requires of the packs. `solver.plant.rules` states the rules."""

import numpy as np

from solver.arrays import Bools
from solver.milp.linear import Linear, add_up
from solver.milp.storage import Storage
from solver.milp.units import Units
from solver.plant.rules import DISCHARGE, ENDURANCE_H, POWER, RESERVE, STORED, rules_of

_NAMES = {POWER: "power", RESERVE: "reserve", DISCHARGE: "discharge", STORED: "stored"}


def requirement(units: Units, packs: list[Storage], column: int) -> None:
    """sum_b provided[b,t] >= sum_k y[k,t] need[k,t,i], over the packs of each island i."""
    snapshots, need = units.snapshots, units.candidates.need[:, :, column]
    asked = np.zeros(snapshots.operated.shape, dtype=np.bool_)
    entry, island = np.nonzero(need)
    asked[units.candidates.snapshot[entry], island] = True
    if column == DISCHARGE:
        # With no peak above the mean, the balance and the discharge limit imply these rows.
        peaks = snapshots.held_kw > snapshots.load_kw, snapshots.shaft_held_kw != snapshots.shaft_kw
        asked &= np.hstack(peaks).any(axis=1, keepdims=True)
    if not asked.any():
        return
    by_bus = asked @ snapshots.plant.members
    provided = [_provided(pack, column, by_bus[:, pack.bus]) for pack in packs]
    for i, buses in enumerate(snapshots.plant.islands):
        body = add_up((provided[b] for b in buses), snapshots.count)
        body -= units.of_candidates(need[:, i])
        name, index = f"{_NAMES[column]}_requirement", {"i": i, **snapshots.index}
        units.program.constrain(name, index, body, lb=0.0, where=asked[:, i])


def _provided(pack: Storage, column: int, asked: Bools) -> Linear:
    if column == RESERVE:
        return reserve(pack, asked)
    return {POWER: pack.power_kw, DISCHARGE: pack.max_discharge_kw, STORED: pack.stored_kwh}[column]


def reserve(pack: Storage, asked: Bools) -> Linear:
    """r[t] <= min(P, reserve rate C), and endurance r[t] <= discharge_efficiency e[t]"""
    endurance_h = rules_of(pack.snapshots.plant)[pack.snapshots.mode, ENDURANCE_H]
    program, index, lasting = pack.program, pack.index, asked & (endurance_h > 0)
    reserve_kw = program.variables("reserve_kw", index, where=lasting)
    body = reserve_kw - pack.max_reserve_kw
    program.constrain("reserve_power", index, body, ub=0.0, where=lasting)
    body = reserve_kw * endurance_h - pack.energy_kwh * pack.discharge_efficiency
    program.constrain("reserve_endurance", index, body, ub=0.0, where=lasting)
    return reserve_kw + pack.max_reserve_kw * ~lasting


def add_requirements(units: Units, packs: list[Storage]) -> None:
    for column in _NAMES:
        requirement(units, packs, column)
