"""Where engines and batteries meet: the balance on each bus, and the rules of the modes.

A need is what a rule asks of the battery when option o is chosen. See `solver.plant.rules`.
"""

from itertools import product

import numpy as np

from solver.compiled import Floats
from solver.optimise.milp.engines import Engines
from solver.optimise.milp.linear import Linear, add_up
from solver.optimise.milp.scope import Form
from solver.optimise.milp.storage import Store, on_bus
from solver.plant.rules import ENDURANCE_H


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
    )


def forced_discharge(engines: Engines, stores: list[Store], bus: int, shore_kw: Linear) -> None:
    """s + sum d >= sum_k w[k] max(0, load - kW[k]), and so without s for the load beyond the shore.

    Whole sets keep this anyway. Without it, the relaxation runs a fraction of an engine at full
    efficiency, and no battery has to cover the time in which that engine is stopped.
    """
    line, choices = engines.line, engines.choices

    def lacking_kw(load_kw: Floats) -> Linear:
        if not choices.one_team:
            return engines.of_options(np.maximum(0, load_kw[choices.step] - choices.top_kw[bus]))
        short_kw = np.maximum(0, load_kw[engines.point_step] - choices.kw)
        return engines.of_points(short_kw * (engines.point_bus == bus))

    load_kw, require = line.load_kw[bus], engines.program.require
    given_kw = on_bus(line, stores, bus, [store.discharge_kw for store in stores])
    require(
        "forced_discharge", given_kw + shore_kw - lacking_kw(load_kw), least=0, where=load_kw > 0
    )
    beyond_kw = given_kw - lacking_kw(load_kw - line.shore_kw)
    require("forced_beyond_shore", beyond_kw, least=0, where=(line.shore_kw > 0) & (load_kw > 0))


def peaks(engines: Engines, stores: list[Store]) -> None:
    """The packs' discharge limits >= sum_o y[o] max(0, peak - what the set and the shore can give).

    With the tie open, this holds for each bus and for both together, as they share the shore.
    """
    line, choices = engines.line, engines.choices
    short_kw = np.maximum(0, line.held_kw[:, choices.step] - choices.top_kw)
    short_kw *= (line.held_kw > line.load_kw).any(axis=0)[choices.step]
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
    return shore_kw
