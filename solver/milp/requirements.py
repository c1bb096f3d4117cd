"""What the running configuration requires of the packs. `solver.plant.rules` states the rules."""

import numpy as np

from solver.arrays import Bools
from solver.milp.linear import Linear, add_up, ranges
from solver.milp.sizes import Sizes
from solver.milp.storage import Storage
from solver.milp.units import Units
from solver.plant.rules import DISCHARGE, POWER, RESERVE, STORED

_NAMES = {POWER: "power", RESERVE: "reserve", DISCHARGE: "discharge", STORED: "stored"}
# More levels prove little more, and take longer.
_LEVELS = 40


def requirement(units: Units, packs: list[Storage], column: int) -> None:
    """sum_b provided[b,t] >= sum_k y[k,t] need[k,t,i], over the packs of each island i."""
    snapshots, need = units.snapshots, units.candidates.need[:, :, column]
    asked = np.zeros(snapshots.operated.shape, dtype=np.bool_)
    entry, island = np.nonzero(need)
    asked[units.candidates.snapshot[entry], island] = True
    if column == DISCHARGE:
        # With no peak above the mean, the balance and the discharge limit imply these rows.
        asked &= (snapshots.held_kw > snapshots.load_kw).any(axis=1, keepdims=True)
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
    """r[t] <= min(P, discharge_c C), and endurance r[t] <= discharge_efficiency e[t]"""
    program, index, lasting = pack.program, pack.index, asked & (pack.endurance_h > 0)
    reserve_kw = program.variables("reserve_kw", index, where=lasting)
    program.constrain("reserve_power", index, reserve_kw - pack.power_kw, ub=0.0, where=lasting)
    body = reserve_kw * pack.endurance_h - pack.energy_kwh * pack.discharge_efficiency
    program.constrain("reserve_endurance", index, body, ub=0.0, where=lasting)
    return reserve_kw + pack.power_kw * ~lasting


def capacity_levels(units: Units, sizes: Sizes) -> None:
    """sum_b C[b] >= sum_l z[l] (level[l] - level[l-1]), z[l] >= z[l+1], and at each step,
    z[l] >= sum_k y[k,t] over the configurations that need level l or more.

    An integer solution satisfies this anyway. Without it, a battery of any size replaces just the
    fraction of a unit that it can at each step, which a real one cannot.
    """
    program, candidates, min_kwh = units.program, units.candidates, units.options.min_kwh
    needing = np.flatnonzero(candidates.min_kwh > min_kwh)
    if not len(needing):
        return
    need_kwh, t = candidates.min_kwh[needing], candidates.snapshot[needing]
    levels_kwh = np.unique(np.quantile(need_kwh, np.linspace(0, 1, _LEVELS), method="lower"))
    levels = np.arange(len(levels_kwh))
    reached = program.variables("level_reached", {"l": levels}, ub=1.0)
    added_kwh = (reached * np.diff(levels_kwh, prepend=min_kwh)).total()
    program.constrain("level_capacity", {}, sizes.capacity_kwh.total() - added_kwh, lb=min_kwh)
    body = reached[levels[:-1]] - reached[levels[1:]]
    program.constrain("level_order", {"l": levels[1:]}, body, lb=0.0)

    # A row for each level met at a step. A candidate is in its own, and in the lower ones there.
    level = np.searchsorted(levels_kwh, need_kwh, side="right") - 1
    keys, own_row = np.unique(t * _LEVELS + level, return_inverse=True)
    rows = own_row + 1 - np.searchsorted(keys, t * _LEVELS)
    row = np.repeat(own_row, rows) - ranges(rows)
    body = units.on[np.repeat(needing, rows)].sum_into(row, len(keys)) - reached[keys % _LEVELS]
    index = units.snapshots.index_at(keys // _LEVELS) | {"l": keys % _LEVELS}
    program.constrain("level_needed", index, body, ub=0.0)


def add_requirements(units: Units, sizes: Sizes, packs: list[Storage]) -> None:
    for column in _NAMES:
        requirement(units, packs, column)
    if not units.options.commitment:
        capacity_levels(units, sizes)
