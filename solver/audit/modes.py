"""The rules of the operating modes, stated a second time.

The methods get these rules from `solver.plant.rules`. This file reads the modes and the running
units instead. It must not import that file, because its purpose is to catch errors there.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.audit import breaches as b
from solver.audit.breaches import BLOCK, note
from solver.audit.plant import island_labels, unit_buses
from solver.audit.shafts import Machines, on_shaft
from solver.compiled import inline, kernel
from solver.plant import packs as pk
from solver.plant.model import Plant
from solver.schedule import Schedule
from solver.study.modes import Mode

# By field of `Mode`: the message for a breach. {by} is the amount at the first breach.
MESSAGES = {
    "min_gensets": "The mode needs {by} more of the gensets running",
    "online_kw": "Power online is {by} kW short",
    "min_stored_kwh": "No genset runs, and stored energy is {by} kWh short",
    "reserve": "Reserve is {by} kW short",
    "min_main_engines": "The mode needs {by} more of the main engines running",
}
# Their rows in the log.
_ROWS = range(len(b.KINDS), len(b.KINDS) + len(MESSAGES))
MIN_GENSETS, ONLINE, MIN_STORED, RESERVE, MIN_MAIN_ENGINES = _ROWS

# One record of the type `_RULES`. mypy cannot see its fields.
Rule = Any

_RULES = np.dtype(
    [
        ("min_units", float),
        ("min_units_per_bus", float),
        ("online_kw", float),
        ("min_stored_kwh", float),
        ("extra_kw", float),
        ("other_share", float),
        ("endurance_h", float),
        ("loses_any_source", bool),
        ("loses_other_section", bool),
        ("battery_counts", bool),
    ],
    align=True,
)


def _rule(mode: Mode) -> Rule:
    row = np.zeros((), _RULES)
    row["min_units"], row["min_units_per_bus"] = mode.min_gensets, mode.min_gensets_per_section
    row["online_kw"], row["min_stored_kwh"] = mode.online_kw, mode.min_stored_kwh
    if reserve := mode.reserve:
        row["loses_any_source"] = reserve.loss_of == "any_source"
        row["loses_other_section"] = reserve.loss_of == "other_section"
        row["extra_kw"], row["other_share"] = reserve.extra_kw, reserve.other_section_share
        row["battery_counts"], row["endurance_h"] = reserve.battery, reserve.endurance_min / 60
    return row


@lru_cache(maxsize=1)
def _rules(plant: Plant) -> Rule:
    return np.array([_rule(mode) for mode in plant.modes])


def check_modes(
    log: Floats,
    plant: Plant,
    schedule: Schedule,
    limits: Floats,
    machines: Machines,
    tolerance_kw: float,
) -> None:
    # The gensets come first. A shaft generator counts as a source, and needed PTI as a load.
    gensets, load_kw = int(on_shaft(plant, None).sum()), schedule.load.held_kw
    on, mode = schedule.genset_on[:gensets], schedule.load.mode
    changed = mode[1:] != mode[:-1]
    if plant.shafts:
        changed[:], load_kw = True, load_kw + machines.pti_kw
        wanted = np.array([own.min_main_engines for own in plant.modes])[mode]
        running = (
            schedule.genset_on[on_shaft(plant, s)].sum(axis=0) for s in range(len(plant.shafts))
        )
        too_few = np.sum([np.maximum(0, wanted - count) for count in running], axis=0)
        b.note_where(log, MIN_MAIN_ENGINES, too_few, 0.5)
    for row in on:
        changed |= row[1:] != row[:-1]
    _check(
        log,
        _rules(plant),
        island_labels(plant),
        mode,
        np.concatenate([[0], np.flatnonzero(changed) + 1, [len(mode)]]),
        on,
        np.array([unit.rated_kw for unit in plant.units], dtype=float),
        unit_buses(plant),
        machines.pto_kw,
        np.array([shaft.bus for shaft in plant.shafts], dtype=np.int64),
        load_kw,
        schedule.stored_kwh,
        limits,
        np.array([pack.section for pack in schedule.packs], dtype=np.int64),
        tolerance_kw,
    )


@kernel
def _check(
    log: Floats,
    rules: Rule,
    labels: Ints,
    mode: Ints,
    edges: Ints,
    on: Bools,
    rated_kw: Floats,
    unit_bus: Ints,
    pto_kw: Floats,
    shaft_bus: Ints,
    load_kw: Floats,
    stored_kwh: Floats,
    limits: Floats,
    pack_bus: Ints,
    tolerance: float,
) -> None:
    """Between two `edges`, neither the mode nor the running units change."""
    buses, work = len(load_kw), np.empty((3, BLOCK))
    count, running_kw, largest_kw = np.empty(buses), np.empty(buses), np.empty(buses)
    # Under `other_section`, each bus must hold the reserve alone, whatever the ties.
    each_alone = np.arange(buses)
    for n in range(len(edges) - 1):
        first, end = edges[n], edges[n + 1]
        rule, packs = rules[mode[first]], limits[:, mode[first]]
        count[:] = running_kw[:] = largest_kw[:] = 0.0
        for u in range(len(on)):
            if on[u, first]:
                bus = unit_bus[u]
                count[bus] += 1
                running_kw[bus] += rated_kw[u]
                largest_kw[bus] = max(largest_kw[bus], rated_kw[u])
        for s in range(len(shaft_bus)):
            running_kw[shaft_bus[s]] += pto_kw[s, first]
            largest_kw[shaft_bus[s]] = max(largest_kw[shaft_bus[s]], pto_kw[s, first])

        too_few = 0.0
        for bus in range(buses):
            too_few += max(0.0, rule.min_units_per_bus - count[bus])
        too_few = max(too_few, rule.min_units - count.sum())
        for t in range(first, end if too_few else first):
            note(log, MIN_GENSETS, t, too_few, 0)

        short_kw = rule.online_kw - running_kw.sum() - packs[:, pk.POWER_KW].sum()
        for t in range(first, end if short_kw > tolerance else first):
            note(log, ONLINE, t, short_kw, 0)

        for t in range(first, end if rule.min_stored_kwh and not running_kw.sum() else first):
            short_kwh = rule.min_stored_kwh
            for p in range(len(packs)):
                short_kwh -= stored_kwh[p, t]
            if short_kwh > tolerance:
                note(log, MIN_STORED, t, short_kwh, 0)

        if not (rule.loses_any_source or rule.loses_other_section):
            continue
        zones = labels[mode[first]] if rule.loses_any_source else each_alone
        for begin in range(first, end, BLOCK):
            stop = min(begin + BLOCK, end)
            worst_kw, battery_kw = work[0, : stop - begin], work[1, : stop - begin]
            worst_kw[:] = 0.0
            for zone in range(buses):
                if zones[zone] != zone:
                    continue
                battery_kw[:] = 0.0
                for p in range(len(packs) if rule.battery_counts else 0):
                    if zones[pack_bus[p]] == zone:
                        _add_backup(battery_kw, packs[p], stored_kwh[p, begin:stop], rule)
                # The load to be carried after the loss, less the ratings that run before it.
                beyond_kw, lost_kw = work[2, : stop - begin], 0.0
                beyond_kw[:] = rule.extra_kw
                for bus in range(buses):
                    if zones[bus] == zone:
                        _add(beyond_kw, load_kw[bus, begin:stop], 1.0, -running_kw[bus])
                        lost_kw = max(lost_kw, largest_kw[bus])
                    elif rule.loses_other_section:
                        _add(beyond_kw, load_kw[bus, begin:stop], rule.other_share, 0.0)
                for t in range(stop - begin):
                    if rule.loses_any_source:
                        # Either the battery is lost, or the largest unit and the battery helps.
                        short_kw = beyond_kw[t] + max(0.0, lost_kw - battery_kw[t])
                    else:
                        short_kw = beyond_kw[t] - battery_kw[t]
                    worst_kw[t] = max(worst_kw[t], short_kw)
            for t in range(stop - begin):
                if worst_kw[t] > tolerance:
                    note(log, RESERVE, begin + t, worst_kw[t], 0)


@inline
def _add(total_kw: Floats, kw: Floats, share: float, constant_kw: float) -> None:
    for t in range(len(kw)):
        total_kw[t] += share * kw[t] + constant_kw


@inline
def _add_backup(total_kw: Floats, limits: Floats, stored_kwh: Floats, rule: Rule) -> None:
    """A pack counts with its power, or with the power it can sustain for the endurance if less."""
    power_kw, low_kwh = limits[pk.RESERVE_KW], limits[pk.LOW_KWH]
    if rule.endurance_h == 0:
        total_kw += power_kw
        return
    kw_per_kwh = limits[pk.DISCHARGE_EFF] / rule.endurance_h
    for t in range(len(stored_kwh)):
        total_kw[t] += min(power_kw, max(0.0, stored_kwh[t] - low_kwh) * kw_per_kwh)
