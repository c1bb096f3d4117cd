"""The stages of the dynamic program: the plant's cost curves, clipped to one battery.

The program has one store of energy. It is one pack, or several packs of one type that keep the
same state of charge. Any other pack follows a given schedule.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, lean
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant import table as tb
from solver.plant.configurations import Configurations
from solver.plant.converter import AT_BEST_KW, BUS_KW, NO_CURVE, along, converter_curve
from solver.plant.cost_curve import (
    CHARGE_KW,
    COST_PER_H,
    UNITS_KW,
    at_charge,
    cost_curve,
    curve_buffer,
)
from solver.plant.model import Plant
from solver.plant.scenarios import Scenario, Steps
from solver.plant.supply import Supply, supply_of
from solver.plant.table import CurveTable, PlantTable
from solver.schedule import Pack
from solver.study.model import Study


class Store(NamedTuple):
    # By mode, as `pack_table`.
    limits: Floats
    # The usable energy. The program counts energy from the lowest state of charge.
    window_kwh: float
    # The capacity that state of charge is a fraction of.
    working_kwh: float
    # By island: the part of the store that is in it.
    share: Floats
    # By step and island, for the other packs: their power, and what they provide by column of
    # the requirements. Both have no rows if there are no other packs.
    other_kw: Floats
    other_provides: Floats
    # As `converter_curve`.
    converter: Floats


class Stages(NamedTuple):
    """For row `n` and configuration `k`, the breakpoints run from `first[n * K + k]` to the next.

    A configuration that cannot be used has none. The cost is linear between two breakpoints.
    """

    first: Ints
    # By row and configuration: the energy that must be in store at the step's end.
    floor_kwh: Floats
    # By breakpoint: the change in stored energy, rising; and the cost of the step.
    change_kwh: Floats
    cost: Floats
    # By breakpoint and bus: the units' load as a share of their rating. For ramp limits only.
    load_share: Floats


def store_of(study: Study, plant: Plant, packs: Sequence[Pack]) -> Store:
    """These packs as one, with no others. They are of one type; there may be none."""
    packs = [pack for pack in packs if pack.capacity_kwh > 0]
    limits, by_bus = np.zeros((len(plant.modes), pk.HIGH_KWH + 1)), np.zeros(len(plant.buses))
    limits[:, [pk.CHARGE_EFF, pk.DISCHARGE_EFF]] = 1.0
    converter = NO_CURVE
    if packs:
        shares = np.array([pack.capacity_kwh for pack in packs])
        shares /= shares.sum()
        by_bus[[pack.section for pack in packs]] = shares
        each = pk.pack_table(study, packs)
        # The packs keep the same state of charge, so the tightest limit applies to all.
        limits = (each / shares[:, None, None]).min(axis=0)
        limits[:, : pk.CHARGE_KW] = each[0, :, : pk.CHARGE_KW]
        rated_kw = float(np.min([pack.converter_kw for pack in packs] / shares))
        converter = converter_curve(study.battery(packs[0].battery), rated_kw)
    window_kwh, islands = limits[0, pk.HIGH_KWH] - limits[0, pk.LOW_KWH], len(plant.islands)
    nothing = np.zeros((0, islands)), np.zeros((0, islands, r.UNMET + 1))
    working_kwh = float(sum(pack.working_kwh for pack in packs))
    return Store(
        limits, float(window_kwh), working_kwh, plant.by_island(by_bus), *nothing, converter
    )


def bus_per_cell_kw(store: Store, mode: Ints, cells_kw: Floats) -> Floats:
    """At each step, bus power over the power out of the cells."""
    limits = store.limits[mode]
    ratio = np.where(cells_kw > 0, limits[:, pk.DISCHARGE_EFF], 1 / limits[:, pk.CHARGE_EFF])
    if not store.converter.size:
        return ratio
    kw = np.interp(cells_kw * ratio, store.converter[AT_BEST_KW], store.converter[BUS_KW])
    return np.divide(kw, cells_kw, out=ratio, where=cells_kw != 0)


def build_stages(
    configurations: Configurations,
    scenario: Scenario,
    store: Store,
    steps: Ints,
    minimum: int,
    low_load_per_kwh: float = 0.0,
    ramps: bool = False,
) -> Stages:
    """A row for each of `steps`. `minimum` is as in `cost_curve`.

    Each kWh by which the units stay under their minimum load adds `low_load_per_kwh` to the cost.
    """
    table, curves = configurations.table, configurations.curves(scenario.fuel_per_kg)
    curve, pairs = curve_buffer(curves), len(steps) * len(configurations)
    supply = supply_of(configurations, scenario, steps, minimum, low_load_per_kwh)
    if len(supply.row):
        curve = np.empty((len(curve), max(1, np.diff(supply.first).max()), curve.shape[2]))
    islands, points = len(table.members), curve.shape[1]
    # The kernel checks no bounds. Memory that it does not write is never used.
    max_points = 3 + store.converter.shape[1] + points * int(table.operated.sum(axis=1).max())
    stages = Stages(
        np.zeros(pairs + 1, dtype=np.int64),
        np.zeros((len(steps), len(configurations))),
        np.empty(pairs * max_points),
        np.empty(pairs * max_points),
        np.empty((pairs * max_points, table.members.shape[1] if ramps else 0)),
    )
    need = np.empty((islands, r.UNMET + 1))
    work = _Work(curve, np.zeros(islands, dtype=np.int64), need, supply)
    _fill(table, curves, scenario.steps, store, steps, minimum, low_load_per_kwh, work, stages)
    return stages


class _Work(NamedTuple):
    curve: Floats
    points: Ints
    need: Floats
    supply: Supply


@lean
def _fill(
    table: PlantTable,
    curves: CurveTable,
    steps: Steps,
    store: Store,
    rows: Ints,
    minimum: int,
    low_load_per_kwh: float,
    work: _Work,
    stages: Stages,
) -> None:
    configs, end, charge_kw = len(table.totals), 0, stages.change_kwh
    for row in range(len(rows)):
        t = rows[row]
        m = steps.mode[t]
        per_kw_in = steps.step_h * store.limits[m, pk.CHARGE_EFF]
        per_kw_out = steps.step_h / store.limits[m, pk.DISCHARGE_EFF]
        min_kw = -min(
            store.limits[m, pk.DISCHARGE_KW], bus_kw(store, store.window_kwh / per_kw_out)
        )
        max_kw = min(store.limits[m, pk.CHARGE_KW], -bus_kw(store, -store.window_kwh / per_kw_in))
        for k in range(configs):
            first = end
            if table.allowed[m, k] and table.missing[m, k] == 0:
                floor_kwh = _floor_kwh(table, steps, store, t, k, work.need)
                if floor_kwh < np.inf:
                    stages.floor_kwh[row, k] = floor_kwh
                    end = _breakpoints(
                        table, curves, steps, store, t, k, minimum, min_kw, max_kw, work,
                        charge_kw, first,
                    )  # fmt: skip
            for n in range(first, end):
                kw, cost = charge_kw[n], 0.0
                for i in range(len(store.share)):
                    if table.operated[m, i]:
                        own_kw = store.share[i] * kw - other_kw(store, t, i)
                        per_h, units_kw = at_charge(work.curve, i, work.points[i], own_kw)
                        below_kw = max(0.0, table.totals[k, i, tb.MIN_KW] - units_kw)
                        cost += per_h + below_kw * low_load_per_kwh
                        for bus in range(stages.load_share.shape[1]):
                            if table.members[i, bus]:
                                rated_kw = max(table.totals[k, i, tb.RATED_KW], 1e-9)
                                stages.load_share[n, bus] = units_kw / rated_kw
                stages.cost[n] = cost * steps.step_h
                kw = -along(store.converter, store.converter.shape[1], BUS_KW, -kw)
                stages.change_kwh[n] = kw * (per_kw_in if kw > 0 else per_kw_out)
            stages.first[row * configs + k + 1] = end


@helper
def bus_kw(store: Store, at_best_kw: float) -> float:
    return along(store.converter, store.converter.shape[1], AT_BEST_KW, at_best_kw)


@helper
def other_kw(store: Store, t: int, i: int) -> float:
    return store.other_kw[t, i] if len(store.other_kw) else 0.0


@helper
def _floor_kwh(
    table: PlantTable, steps: Steps, store: Store, t: int, k: int, need: Floats
) -> float:
    """The energy that the rules require; infinite if a full store does not meet them."""
    m, limits, floor_kwh = steps.mode[t], store.limits, 0.0
    endurance_h = table.rules[m, r.ENDURANCE_H]
    r.requirements(table, m, k, steps.held_kw, steps.shaft_held_kw, t, steps.shore_kw[t], need)
    for i in range(len(need)):
        for column in range(r.UNMET + 1):
            amount = need[i, column]
            if amount > r.TOLERANCE and len(store.other_provides):
                amount -= store.other_provides[t, i, column]
            if amount > r.TOLERANCE:
                full = pk.provided(limits, m, column, limits[m, pk.HIGH_KWH], endurance_h)
                if amount > full * store.share[i] + r.TOLERANCE:
                    return np.inf
                kwh = pk.needed_kwh(limits, m, column, amount / store.share[i], endurance_h)
                floor_kwh = max(floor_kwh, kwh - limits[m, pk.LOW_KWH])
    return min(floor_kwh, store.window_kwh)


@helper
def _breakpoints(
    table: PlantTable,
    curves: CurveTable,
    steps: Steps,
    store: Store,
    t: int,
    k: int,
    minimum: int,
    min_kw: float,
    max_kw: float,
    work: _Work,
    charge_kw: Floats,
    first: int,
) -> int:
    """Write the store's charging power at each breakpoint from `first` on, and return their end."""
    m, curve = steps.mode[t], work.curve
    for i in range(len(store.share)):
        if table.operated[m, i]:
            if len(work.supply.row):
                count = work.points[i] = _look_up(table, work.supply, t, k, i, curve)
            else:
                count = work.points[i] = cost_curve(table, curves, steps, t, k, i, minimum, curve)
            if count == 0:
                return first
            low_kw = curve[i, 0, CHARGE_KW] + other_kw(store, t, i)
            high_kw = curve[i, count - 1, CHARGE_KW] + other_kw(store, t, i)
            if store.share[i] > 0:
                min_kw = max(min_kw, low_kw / store.share[i])
                max_kw = min(max_kw, high_kw / store.share[i])
            elif low_kw > r.TOLERANCE or high_kw < -r.TOLERANCE:
                return first
    if min_kw > max_kw + r.TOLERANCE:
        return first
    charge_kw[first] = min_kw
    if max_kw <= min_kw + 1e-9:
        return first + 1
    charge_kw[first + 1] = max_kw
    # Losses and wear bend the cost where the store is idle.
    end = _insert(charge_kw, first, first + 2, 0.0)
    for n in range(store.converter.shape[1]):
        end = _insert(charge_kw, first, end, -store.converter[BUS_KW, n])
    for i in range(len(store.share)):
        if table.operated[m, i] and store.share[i] > 0:
            for n in range(1, work.points[i] - 1):
                kw = (curve[i, n, CHARGE_KW] + other_kw(store, t, i)) / store.share[i]
                end = _insert(charge_kw, first, end, kw)
    return end


@helper
def _look_up(table: PlantTable, supply: Supply, t: int, k: int, i: int, out: Floats) -> int:
    """As `cost_curve`, for a plant with shafts. The cost has the penalty on low load in it."""
    at = (supply.row[t] * len(table.totals) + k) * len(table.members) + i
    first, count = supply.first[at], supply.first[at + 1] - supply.first[at]
    for n in range(count):
        out[i, n, CHARGE_KW] = supply.points[first + n, 0]
        out[i, n, COST_PER_H] = supply.points[first + n, 1]
        out[i, n, UNITS_KW] = table.totals[k, i, tb.MIN_KW]
    return count


@helper
def _insert(values: Floats, first: int, end: int, value: float) -> int:
    """Add a value that lies between two of the rising `values[first:end]`."""
    at = end - 1
    while at > first and values[at - 1] > value:
        at -= 1
    if at == first or not values[at - 1] + 1e-9 < value < values[at] - 1e-9:
        return end
    for n in range(end, at, -1):
        values[n] = values[n - 1]
    values[at] = value
    return end + 1
