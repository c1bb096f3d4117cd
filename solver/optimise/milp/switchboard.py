"""Where engines and batteries meet: the balance on each bus, and the rules of the modes.

A need is what a rule asks of the battery when option o is chosen. See `solver.plant.rules`.
"""

from itertools import product

import numpy as np

from solver.arrays import Bools, Floats
from solver.optimise.milp.engines import Engines
from solver.optimise.milp.linear import Linear, add_up, counted_up
from solver.optimise.milp.scope import Form
from solver.optimise.milp.storage import Store, on_bus
from solver.plant.rules import ENDURANCE_H

# More levels prove little more, and take longer.
_LEVELS = 40


def shore_power(engines: Engines) -> list[Linear]:
    """s[t] on each bus; their sum is at most what the connection gives."""
    line, program = engines.line, engines.program
    connected = [(line.shore_kw > 0) & (line.tie_open | (bus == 0)) for bus in range(line.buses)]
    shore_kw = [program.variables_at("shore_kw", where, most=line.shore_kw) for where in connected]
    total_kw = add_up(shore_kw, line.steps)
    program.require("shore_limit", total_kw, most=line.shore_kw, where=line.tie_open)
    return shore_kw


def power_balance(engines: Engines, stores: list[Store], bus: int, shore_kw: Linear) -> None:
    """load <= engines + s + sum (d - c) <= load + regenerated power, on each bus."""
    line = engines.line
    net_kw = on_bus(line, stores, bus, [store.discharge_kw - store.charge_kw for store in stores])
    engines.program.require(
        "power_balance",
        engines.bus_kw(bus) + shore_kw + net_kw,
        least=line.load_kw[bus],
        most=line.load_kw[bus] + line.spill_kw[bus],
        where=~_balanced(stores, bus),
    )


def forced_discharge(engines: Engines, stores: list[Store], bus: int, shore_kw: Linear) -> None:
    """s + sum d >= sum_k w[k] max(0, load - kW[k]), and so without s for the load beyond the shore.

    Whole sets keep this anyway. Without it, the relaxation runs a fraction of an engine at full
    efficiency, and no battery has to cover the time in which that engine is stopped.
    """
    line, require = engines.line, engines.program.require
    load_kw = line.load_kw[bus]
    given_kw = on_bus(line, stores, bus, [store.discharge_kw for store in stores])
    where = (load_kw > 0) & ~_balanced(stores, bus)
    over_kw = given_kw + shore_kw - engines.lacking_kw(bus, load_kw)
    require("forced_discharge", over_kw, least=0.0, where=where)
    over_kw = given_kw - engines.lacking_kw(bus, load_kw - line.shore_kw)
    require("forced_beyond_shore", over_kw, least=0.0, where=where & (line.shore_kw > 0))


def _balanced(stores: list[Store], bus: int) -> Bools:
    """The steps at which the very definition of a pack's power balances this bus."""
    return stores[bus].alone if stores else np.zeros(1, dtype=np.bool_)


def peaks(engines: Engines, stores: list[Store]) -> None:
    """The packs' discharge limits >= sum_o y[o] max(0, peak - what the set and the shore can give).

    With the tie open, this holds for each bus and for both together, as they share the shore.
    """
    line, choices = engines.line, engines.choices
    short_kw = np.maximum(0, line.held_kw[:, choices.step] - choices.top_kw)
    short_kw *= np.any(line.held_kw > line.load_kw, axis=0)[choices.step]
    shore_kw, limits = line.shore_kw[choices.step], [store.most_discharge_kw for store in stores]
    most_kw = [on_bus(line, stores, bus, limits) for bus in range(line.buses)]
    for bus_kw, bus_short_kw in zip(most_kw, short_kw, strict=True):
        _cover(engines, "peak", bus_kw, bus_short_kw - shore_kw)
    shared = line.tie_open[choices.step] & (shore_kw > 0)
    both_kw = (short_kw.sum(axis=0) - shore_kw) * shared
    _cover(engines, "peak_of_both", add_up(most_kw, line.steps), both_kw)


def power_online(engines: Engines, stores: list[Store]) -> None:
    """sum min(P, discharge_c C) >= sum_o y[o] need[o]"""
    power_kw = add_up((store.power_kw for store in stores), 1).repeat(engines.line.steps)
    _cover(engines, "power_online", power_kw, engines.choices.needs.online_kw)


def stored_energy(engines: Engines, stores: list[Store]) -> None:
    """sum (e[t] + health soc_min C) >= sum_o y[o] need[o]"""
    held_kwh = add_up((s.energy_kwh + s.floor_kwh for s in stores), engines.line.steps)
    _cover(engines, "stored_energy", held_kwh, engines.choices.needs.stored_kwh)


def reserve(engines: Engines, stores: list[Store]) -> None:
    """sum min(P, discharge_c C, eff_out e[t] / endurance) >= sum_o y[o] need[o]

    There is a need for all packs together, and one for each section's. A sum of minima is held by
    a row for each way of picking power or energy from each pack.
    """
    line, choices = engines.line, engines.choices
    endurance_h = line.rules[line.mode, ENDURANCE_H]
    lasting = (endurance_h > 0)[choices.step]
    per_h = 1 / np.where(endurance_h > 0, endurance_h, np.inf)
    for need_kw, packs in zip(
        choices.needs.reserve_kw, (stores, stores[:1], stores[1:]), strict=True
    ):
        if not need_kw.any():
            continue
        power_kw = [store.power_kw.repeat(line.steps) for store in packs]
        energy_kw = [s.energy_kwh * (s.offer.discharge_efficiency * per_h) for s in packs]
        for i, picked in enumerate(product(*zip(power_kw, energy_kw, strict=True))):
            _cover(engines, "reserve", add_up(picked, line.steps), need_kw * (lasting | (i == 0)))


def capacity_levels(engines: Engines, stores: list[Store]) -> None:
    """sum C >= sum_j z[j] (level[j] - level[j-1]), z[j] >= z[j+1], and at each step,
    z[j] >= sum_o y[o] over the options that need level j or more.

    Whole sets keep this anyway. Without it, a battery of any size stands in for just the fraction
    of an engine that it can at each step, which a real one cannot.
    """
    program, choices = engines.program, engines.choices
    options = np.flatnonzero(choices.least_kwh > engines.scope.least_kwh)
    if not len(options):
        return
    need_kwh, step = choices.least_kwh[options], choices.step[options]
    levels_kwh = np.unique(np.quantile(need_kwh, np.linspace(0, 1, _LEVELS), method="lower"))
    reached = program.variables("level_reached", len(levels_kwh), most=1.0)
    added_kwh = (reached * np.diff(levels_kwh, prepend=engines.scope.least_kwh)).total()
    total_kwh = add_up((store.capacity_kwh for store in stores), 1)
    program.require("levels_fit", total_kwh - added_kwh, least=engines.scope.least_kwh)
    lower = np.arange(len(levels_kwh) - 1)
    program.require("levels_in_order", reached[lower] - reached[lower + 1], least=0.0)

    # A row for each level met at a step. An option is in its own, and in the lower ones there.
    level = np.searchsorted(levels_kwh, need_kwh, side="right") - 1
    keys, own_row = np.unique(step * _LEVELS + level, return_inverse=True)
    rows = own_row + 1 - np.searchsorted(keys, step * _LEVELS)
    row = np.repeat(own_row, rows) - counted_up(rows)
    needing = engines.chosen[np.repeat(options, rows)].sum_into(row, len(keys))
    program.require("capacity_levels", needing - reached[keys % _LEVELS], most=0.0)


def _cover(engines: Engines, name: str, offered: Linear, need: Floats) -> None:
    asked = np.bincount(engines.choices.step, need > 0, engines.line.steps) > 0
    if asked.any():
        needed = engines.of_options(np.maximum(need, 0.0))
        engines.program.require(name, offered - needed, least=0.0, where=asked)


def add_switchboard(engines: Engines, stores: list[Store]) -> list[Linear]:
    """Adds every family above, and returns the shore power on each bus."""
    shore_kw = shore_power(engines)
    for bus in range(engines.line.buses):
        power_balance(engines, stores, bus, shore_kw[bus])
        if stores and engines.scope.form is not Form.FIXED:
            forced_discharge(engines, stores, bus, shore_kw[bus])
    peaks(engines, stores)
    power_online(engines, stores)
    stored_energy(engines, stores)
    reserve(engines, stores)
    if stores and engines.scope.form is not Form.FIXED:
        capacity_levels(engines, stores)
    return shore_kw
