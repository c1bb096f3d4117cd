"""The cost curves of a plant with shafts, with the shaft machines' power minimised out.

An island's curve is that of its gensets and shore power, convolved with a curve for each shaft: the
main engines' cost against the machine's power. It takes long to work out, so it is kept in a table.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, kernel, rare
from solver.plant import table as tb
from solver.plant.configurations import Configurations
from solver.plant.convolution import COST, KW, cheapest_split, convolve, insert_kw
from solver.plant.cost_curve import (
    CHARGE_KW,
    COST_PER_H,
    FOLLOW_LOW_LOAD,
    HOLD_MINIMUM,
    UNITS_KW,
    cost_curve,
    curve_buffer,
    units_cost,
)
from solver.plant.rules import TOLERANCE
from solver.plant.scenarios import Scenario, Steps
from solver.plant.shafts import machine_kw_for, max_taken_kw, taken_kw
from solver.plant.table import CurveTable, PlantTable

# A scenario's whole table is kept up to this many pairs of step and configuration.
_MAX_KEPT_PAIRS = 1_000_000
# The work space holds the island's curve before and after each shaft, each shaft's, and one spare.
_SHAFT, _SPARE = 3, 5


class Supply(NamedTuple):
    """The curve of step `t`, configuration `k` and island `i` is number (row[t] K + k) I + i.

    A plant without shafts has no rows.
    """

    row: Ints
    # By curve: its first breakpoint. One that cannot be used has none.
    first: Ints
    # By breakpoint: the power into the packs, and the cost per hour.
    points: Floats


NO_SUPPLY = Supply(np.zeros(0, np.int64), np.zeros(1, np.int64), np.zeros((0, 2)))
_kept: WeakKeyDictionary[Configurations, dict[tuple[Scenario, int, float], Supply]]
_kept = WeakKeyDictionary()


def supply_of(
    configurations: Configurations, scenario: Scenario, steps: Ints, minimum: int, penalty: float
) -> Supply:
    """It covers at least these steps. `penalty` is per kWh below the engines' minimum load."""
    if not configurations.plant.shafts:
        return NO_SUPPLY
    count, key = scenario.load.steps, (scenario, minimum, penalty)
    if key in (kept := _kept.setdefault(configurations, {})):
        return kept[key]
    if count * len(configurations) > _MAX_KEPT_PAIRS:
        return supply_at(configurations, scenario, np.unique(steps), minimum, penalty)
    return kept.setdefault(
        key, supply_at(configurations, scenario, np.arange(count), minimum, penalty)
    )


def supply_at(
    configurations: Configurations, scenario: Scenario, steps: Ints, minimum: int, penalty: float
) -> Supply:
    """For these steps alone."""
    row = np.zeros(scenario.load.steps, dtype=np.int64)
    row[steps] = np.arange(len(steps))
    return Supply(row, *_tabulate(_inputs(configurations, scenario, minimum, penalty), steps))


class ShaftDispatch(NamedTuple):
    # By step and shaft.
    machine_kw: Floats
    engines_kw: Floats
    # By step, for the main engines.
    cost_per_h: Floats
    below_min_kw: Floats


def dispatch_shafts(
    configurations: Configurations,
    scenario: Scenario,
    minimum: int,
    penalty: float,
    config: Ints,
    charge_kw: Floats,
) -> ShaftDispatch:
    """The cheapest dispatch that gives each island's packs `charge_kw`, by step and island."""
    shape = scenario.steps.shaft_kw.shape
    found = ShaftDispatch(np.zeros(shape), np.zeros(shape), *np.zeros((2, len(config))))
    _dispatch(_inputs(configurations, scenario, minimum, penalty), config, charge_kw, found)
    return found


class _Inputs(NamedTuple):
    table: PlantTable
    curves: CurveTable
    steps: Steps
    minimum: int
    penalty: float
    # Room for `cost_curve`, for the work space, and for the number of breakpoints in each part.
    gensets: Floats
    work: Floats
    sizes: Ints


def _inputs(
    configurations: Configurations, scenario: Scenario, minimum: int, penalty: float
) -> _Inputs:
    table, curves = configurations.table, configurations.curves(scenario.fuel_per_kg)
    gensets, of_shaft = curve_buffer(curves), curves.kw.shape[2] + table.machines.shape[2] + 2
    room = gensets.shape[1]
    for _ in table.shafts:
        room = 2 * (room * of_shaft + 1)
    work, count = np.empty((_SPARE + 1, room, 2)), np.zeros(_SPARE, dtype=np.int64)
    return _Inputs(table, curves, scenario.steps, minimum, float(penalty), gensets, work, count)


@helper
def _engines_kw(given: _Inputs, t: int, s: int, taken: float) -> float:
    return max(0.0, given.steps.shaft_kw[t, s] + taken) / given.table.shafts[s, tb.GEARBOX_EFF]


@helper
def _shaft_curve(given: _Inputs, t: int, k: int, s: int, out: Floats) -> int:
    table, curves, place = given.table, given.curves, len(given.table.members) + s
    propeller_kw, gearbox = given.steps.shaft_kw[t, s], table.shafts[s, tb.GEARBOX_EFF]
    min_kw = wanted_kw = table.shaft_totals[k, s, tb.MIN_KW]
    if given.minimum != HOLD_MINIMUM:
        min_kw = min(min_kw, propeller_kw / gearbox) if given.minimum == FOLLOW_LOW_LOAD else 0.0
    # The breakpoints are first found in terms of what the machine takes from the shaft.
    low = max(gearbox * min_kw - propeller_kw, table.machines[s, tb.TAKEN_KW, 0])
    high = max_taken_kw(table, k, s, propeller_kw)
    if low > high + TOLERANCE:
        return 0
    count = insert_kw(out, insert_kw(out, 0, min(low, high)), high)
    corners = int(table.shafts[s, tb.MACHINE_POINTS])
    for n in range(corners + curves.points[k, place]):
        if n < corners:
            taken = table.machines[s, tb.TAKEN_KW, n]
        else:
            taken = gearbox * curves.kw[k, place, n - corners] - propeller_kw
        count = insert_kw(out, count, taken) if low < taken < high else count
    for n in range(count):
        kw = _engines_kw(given, t, s, out[n, KW])
        out[n, COST] = units_cost(curves, k, place, kw) + given.penalty * max(0.0, wanted_kw - kw)
        out[n, KW] = machine_kw_for(table, s, out[n, KW])
    return count


@rare
def _island_curves(given: _Inputs, t: int, k: int, i: int, joined: int) -> bool:
    """Fill the work space, with the first `joined` shafts convolved. False if there is no curve."""
    table, work, count, gensets = given.table, given.work, given.sizes, given.gensets
    count[0] = cost_curve(table, given.curves, given.steps, t, k, i, given.minimum, gensets)
    for n in range(count[0]):
        below_kw = max(0.0, table.totals[k, i, tb.MIN_KW] - gensets[i, n, UNITS_KW])
        work[0, n, KW] = gensets[i, n, CHARGE_KW]
        work[0, n, COST] = gensets[i, n, COST_PER_H] + given.penalty * below_kw
    for s in range(len(table.shafts)):
        own = work[_SHAFT + s]
        if table.members[i, int(table.shafts[s, tb.BUS])]:
            count[_SHAFT + s] = _shaft_curve(given, t, k, s, own)
        else:
            count[_SHAFT + s], own[0, KW], own[0, COST] = 1, 0.0, 0.0
        if count[0] == 0 or count[_SHAFT + s] == 0:
            return False
        if s < joined:
            count[s + 1] = convolve(
                work[s], count[s], own, count[_SHAFT + s], work[_SPARE], work[s + 1]
            )
    return True


@kernel
def _tabulate(given: _Inputs, steps: Ints) -> tuple[Ints, Floats]:
    table, shafts = given.table, len(given.table.shafts)
    configs, islands = len(table.totals), len(table.members)
    first = np.zeros(len(steps) * configs * islands + 1, dtype=np.int64)
    points, end, curve = np.empty((1024, 2)), 0, 0
    for t in steps:
        m = given.steps.mode[t]
        for k in range(configs):
            for i in range(islands):
                used = table.operated[m, i] and table.allowed[m, k] and table.missing[m, k] == 0
                if used and _island_curves(given, t, k, i, shafts):
                    count = given.sizes[shafts]
                    while end + count > len(points):
                        points = np.concatenate((points, points))
                    for n in range(count):
                        points[end + n, KW] = given.work[shafts, n, KW]
                        points[end + n, COST] = given.work[shafts, n, COST]
                    end += count
                curve += 1
                first[curve] = end
    return first, points[:end].copy()


@kernel
def _dispatch(given: _Inputs, config: Ints, charge_kw: Floats, found: ShaftDispatch) -> None:
    table, work, count, shafts = given.table, given.work, given.sizes, len(given.table.shafts)
    for t, k in enumerate(config):
        for i in range(len(table.members)):
            if not table.operated[given.steps.mode[t], i]:
                continue
            left_kw, usable = charge_kw[t, i], _island_curves(given, t, k, i, shafts - 1)
            for s in range(shafts - 1, -1, -1):
                if not usable or not table.members[i, int(table.shafts[s, tb.BUS])]:
                    continue
                own = _SHAFT + s
                kw = cheapest_split(work[s], count[s], work[own], count[own], left_kw)[1]
                engines_kw = _engines_kw(given, t, s, taken_kw(table, s, kw))
                found.machine_kw[t, s], found.engines_kw[t, s], left_kw = (
                    kw,
                    engines_kw,
                    left_kw - kw,
                )
                found.cost_per_h[t] += units_cost(
                    given.curves, k, len(table.members) + s, engines_kw
                )
                found.below_min_kw[t] += max(0.0, table.shaft_totals[k, s, tb.MIN_KW] - engines_kw)
