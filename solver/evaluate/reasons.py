"""Why each running genset runs: what would go wrong if it alone were stopped at that step."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.audit.shore import connections_needed_kw
from solver.compiled import helper, kernel, lean
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant.configurations import Configurations
from solver.plant.min_times import min_steps
from solver.plant.model import plant_of
from solver.plant.shore import with_connections
from solver.plant.table import MAX_KW, PlantTable
from solver.schedule import Schedule
from solver.study.model import Study

# The first that applies is given.
REASONS = (
    "off",
    "needed for the load",
    "needed as reserve",
    "the mode needs it running",
    "charging the battery",
    "its minimum running time is not over",
    "needed again before its minimum rest time would end",
    "carrying the load, to avoid using the battery",
    "cheaper than stopping it",
    "the controller keeps it running",
)
OFF, LOAD, RESERVE, MODE, CHARGING, MIN_UP, MIN_DOWN, SPARING, CHEAPER, CONTROLLER = range(10)
_NOISE = 0.01


def reasons(study: Study, schedule: Schedule, optimised: bool) -> Ints:
    """A place in `REASONS` for each genset and step."""
    plant, load = plant_of(study), schedule.load
    if any(shore.has_cost for shore in study.shores):
        pairs = zip(study.shores, connections_needed_kw(study, schedule), strict=True)
        plant = plant_of(
            with_connections(study, [kw if s.has_cost else s.max_kw for s, kw in pairs])
        )
    codes = np.zeros((len(plant.units), load.steps), dtype=np.int8)
    if not plant.units:
        return codes
    edges, on, without = _periods(schedule.genset_on)
    _at_each_step(
        codes,
        Configurations(plant, study.load_sharing, on=on).table,
        edges,
        without,
        np.array([unit.bus for unit in plant.units], dtype=np.int64),
        load.mode,
        plant.by_island(load.held_kw),
        np.ascontiguousarray(load.held_propeller_kw.T),
        np.array(plant.shore.max_kw, dtype=float),
        schedule.battery_kw,
        schedule.stored_kwh,
        pk.pack_table(study, schedule.packs),
        np.array([pack.section for pack in schedule.packs], dtype=np.int64),
        load.step_h,
        CHEAPER if optimised else CONTROLLER,
    )
    for row, unit in zip(codes, plant.units, strict=True):
        up, down = (min_steps(m, load.step_s) for m in (unit.min_up_min, unit.min_down_min))
        if max(up, down) > 1:
            _minimum_times(row, float(up), float(down), bool(schedule.looped))
    return codes


def _periods(on: Bools) -> tuple[Ints, Bools, Ints]:
    """The edges of the periods in which no unit starts or stops, and some configurations.

    Last, by period and unit: the configuration that is left without that unit; -1 if it is off.
    """
    changes = np.flatnonzero((on[:, 1:] != on[:, :-1]).any(axis=0)) + 1
    edges = np.concatenate([[0], changes, [on.shape[1]]])
    # A configuration is a number here, with a bit for each unit.
    running, bits = on[:, edges[:-1]].T, 1 << np.arange(len(on))
    left = (running @ bits)[:, None] & ~bits
    numbers = np.unique(left)
    return edges, numbers[:, None] & bits > 0, np.where(running, numbers.searchsorted(left), -1)


@kernel
def _at_each_step(
    codes: Ints,
    table: PlantTable,
    edges: Ints,
    without: Ints,
    unit_bus: Ints,
    mode: Ints,
    held_kw: Floats,
    shaft_kw: Floats,
    shore_kw: Floats,
    battery_kw: Floats,
    stored_kwh: Floats,
    limits: Floats,
    pack_bus: Ints,
    step_h: float,
    otherwise: int,
) -> None:
    islands = len(table.members)
    need, given = np.empty((islands, r.UNMET + 1)), np.empty((islands, r.UNMET + 1))
    charge_kw, period = np.empty(islands), 0
    for t in range(len(mode)):
        m = mode[t]
        period += t == edges[period + 1]
        _from_packs(given, charge_kw, table, m, t, battery_kw, stored_kwh, limits, pack_bus, step_h)
        for u in range(len(codes)):
            k = without[period, u]
            if k < 0:
                continue
            i = _island(table, m, unit_bus[u])
            r.requirements(table, m, k, held_kw, shaft_kw, t, shore_kw[m], need)
            pti_kw, pto_kw, _, propellers_lack_kw = r.shaft_machines(table, k, i, shaft_kw, t)
            lacking_kw = held_kw[t, i] + pti_kw - table.totals[k, i, MAX_KW] - pto_kw
            if max(lacking_kw - shore_kw[m] - given[i, r.DISCHARGE], propellers_lack_kw) > _NOISE:
                codes[u, t] = LOAD
                continue
            broken = _broken_rule(need, given)
            if broken:
                codes[u, t] = broken
            elif table.missing[m, k] > 0:
                codes[u, t] = MODE
            elif charge_kw[i] > _NOISE and lacking_kw + charge_kw[i] > _NOISE:
                codes[u, t] = CHARGING
            elif lacking_kw - shore_kw[m] > _NOISE:
                codes[u, t] = SPARING
            else:
                codes[u, t] = otherwise


@helper
def _island(table: PlantTable, m: int, bus: int) -> int:
    """The one that a bus is in, in mode `m`."""
    for i in range(len(table.members)):
        if table.operated[m, i] and table.members[i, bus]:
            return i
    return bus


@helper
def _from_packs(
    given: Floats,
    charge_kw: Floats,
    table: PlantTable,
    m: int,
    t: int,
    battery_kw: Floats,
    stored_kwh: Floats,
    limits: Floats,
    pack_bus: Ints,
    step_h: float,
) -> None:
    """By island: fill in what its packs provide in each column, and the power that charges them."""
    endurance_h = table.rules[m, r.ENDURANCE_H]
    for i in range(len(given)):
        charge_kw[i] = 0.0
        for column in range(r.UNMET + 1):
            given[i, column] = 0.0
        for p in range(len(limits)):
            if not table.members[i, pack_bus[p]]:
                continue
            out, kw = limits[p, m, pk.DISCHARGE_EFF], battery_kw[p, t]
            above_kwh = stored_kwh[p, t] - limits[p, m, pk.LOW_KWH]
            # The bus power that its usable energy at the start of the step could have given.
            had_kw = above_kwh * out / step_h + max(kw, kw * out * limits[p, m, pk.CHARGE_EFF])
            charge_kw[i] -= kw
            for column in range(r.UNMET + 1):
                amount = pk.provided(limits[p], m, column, stored_kwh[p, t], endurance_h)
                given[i, column] += min(amount, had_kw) if column == r.DISCHARGE else amount


@helper
def _broken_rule(need: Floats, given: Floats) -> int:
    """`RESERVE` if power is short, or else `MODE` if stored energy is; 0 if neither is."""
    found = 0
    for i in range(len(need)):
        for column in range(r.UNMET + 1):
            short = need[i, column] > 0 and need[i, column] - given[i, column] > _NOISE
            if short and column == r.STORED:
                found = MODE
            elif short and column != r.DISCHARGE:
                return RESERVE
    return found


@lean
def _minimum_times(codes: Ints, up_steps: float, down_steps: float, looped: bool) -> None:
    """Mark steps that have no earlier reason. A cycle is read twice, to cover its boundary."""
    steps, began, needed = len(codes), -np.inf, -np.inf
    for i in range(steps * (1 + looped)):
        t = i - steps * (i >= steps)
        if codes[t] == OFF:
            began, needed = i + 1, -np.inf
        elif codes[t] >= SPARING and i - began < up_steps:
            codes[t] = MIN_UP
        elif codes[t] <= MODE:
            if i - needed - 1 < down_steps:
                for between in range(int(needed) + 1, i):
                    if codes[between % steps] >= SPARING:
                        codes[between % steps] = MIN_DOWN
            needed = i
