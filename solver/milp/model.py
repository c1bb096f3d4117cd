"""The whole model: its families, its objective, and how a solution is read."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats
from solver.milp.balance import add_balance
from solver.milp.candidates import candidates_of
from solver.milp.commitment import add_commitment
from solver.milp.connections import Connections, add_connections
from solver.milp.linear import Linear, add_up, ranges
from solver.milp.missed import add_missed_charges
from solver.milp.options import Options
from solver.milp.program import Program
from solver.milp.ramps import add_ramps
from solver.milp.requirements import add_requirements
from solver.milp.shafts import Shafts, add_shafts
from solver.milp.sizes import Sizes, add_sizes
from solver.milp.snapshots import Snapshots
from solver.milp.storage import Storage, add_storage
from solver.milp.units import Units, add_units, min_load
from solver.plant.design_space import DesignSpace, Packs
from solver.plant.missed import margin_applies
from solver.schedule import Pack, Schedule

# Less than this, in kW or kWh, is the solver's rounding.
NOISE = 1e-6


@dataclass(frozen=True, eq=False)
class Solution:
    """A design with its power at every snapshot. Arrays are as in `Schedule`."""

    # On the true cost curves; and how much higher it is on the model's.
    cost: float
    overstated: float
    packs: Packs
    on: Bools
    unit_kw: Floats
    battery_kw: Floats
    stored_kwh: Floats
    shore_kw: Floats
    machine_kw: Floats
    # A pack loses energy by charging and discharging at once, or a shaft machine by working at two
    # points of its curve at once.
    simultaneous: bool
    connections_kw: tuple[float, ...]

    def by_step(self, merged: Snapshots) -> "Solution":
        """Of a solution for merged snapshots. The power is constant within each."""
        each = merged.steps_each
        if each.max() == 1:
            return self
        names = "on", "unit_kw", "battery_kw", "shore_kw", "machine_kw"
        rows: dict[str, Any] = {name: getattr(self, name).repeat(each, axis=1) for name in names}
        gain_kwh = self.stored_kwh - self.stored_kwh[:, merged.previous]
        to_come = 1 - (ranges(each) + 1) / each.repeat(each)
        stored_kwh = self.stored_kwh.repeat(each, axis=1) - gain_kwh.repeat(each, axis=1) * to_come
        return replace(self, stored_kwh=stored_kwh, **rows)

    def schedules(self, snapshots: Snapshots) -> list[Schedule]:
        return [
            Schedule(
                load=scenario.load,
                packs=self.packs,
                genset_on=self.on[:, steps].copy(),
                genset_kw=self.unit_kw[:, steps].copy(),
                battery_kw=self.battery_kw[:, steps].copy(),
                stored_kwh=self.stored_kwh[:, steps].copy(),
                stored_start_kwh=self.stored_kwh[:, steps.stop - 1].copy(),
                shore_kw=self.shore_kw[:, steps].copy(),
                unserved_kw=np.zeros_like(scenario.load.section_kw),
                looped=True,
                price=scenario.price,
                machine_kw=self.machine_kw[:, steps].copy() if len(self.machine_kw) else None,
                connections_kw=self.connections_kw,
            )
            for scenario, steps in zip(snapshots.scenarios.all, snapshots.slices, strict=True)
        ]


class Model:
    """Minimise: packs + connections + sum_t weight[t] (fuel + maintenance + starts + shore)[t].

    `weight` is the annuity, times the price's probability, times the profile's runs a year.
    Raises `Infeasible` or `TooLarge` where that is clear before solving.
    """

    def __init__(self, snapshots: Snapshots, space: DesignSpace | None, options: Options) -> None:
        self.snapshots, self.program = snapshots, Program()
        candidates = candidates_of(snapshots, space, options)
        self.units = units = Units(self.program, snapshots, candidates, options)
        add_units(units)
        self.shafts = Shafts(units)
        add_shafts(self.shafts)
        start_cost = add_commitment(units)
        if not options.relaxed:
            add_ramps(units)

        self.sizes: Sizes | None = None
        self.packs: list[Storage] = []
        if space:
            self.sizes = sizes = Sizes(self.program, space, options)
            self.packs = [Storage(units, sizes, b) for b in range(len(sizes.costs))]
            add_sizes(sizes)
            for pack in self.packs:
                add_storage(pack)
            add_requirements(units, self.packs)
            if options.optional_battery:
                min_load(units, sizes.installed)
        self.shore_kw = add_balance(self.shafts, self.packs)
        shore_kw = add_up(self.shore_kw.values(), snapshots.count)
        self.connections: Connections | None = None
        offered_kw = Linear.of(snapshots.shore_kw)
        if snapshots.plant.shores:
            self.connections = add_connections(units, self.packs, shore_kw)
            offered_kw = self.connections.offered_kw
        scenarios = snapshots.scenarios
        self._has_margin = bool(space) and margin_applies(scenarios.study, scenarios.loads)
        if self._has_margin:
            add_missed_charges(self.packs, offered_kw)

        self._units_per_h = units.of_points(units.points.cost_per_h)
        shore_per_h = shore_kw * snapshots.shore_per_kwh
        self.step_cost = (self._units_per_h + shore_per_h) * snapshots.step_h + start_cost
        self.cost = (self.step_cost * snapshots.weight).total()
        if self.sizes:
            self.cost += self.sizes.cost
        if self.connections:
            self.cost += self.connections.cost
        self.program.minimise(self.cost)

    def solution(self, values: Floats) -> Solution:
        """Of a model with whole configurations. Within a group, the first units run."""
        snapshots, candidates, plant = self.snapshots, self.units.candidates, self.snapshots.plant

        def rows(vectors: list[Linear]) -> Floats:
            return np.array([v.at(values) for v in vectors]).reshape(len(vectors), snapshots.count)

        chosen = self.units.on.at(values) > 0.5
        on = candidates.configurations.on[candidates.configuration[chosen]].T
        unit_kw = np.maximum(rows(self.units.unit_kw), 0.0) * on
        shore_kw = np.zeros((len(plant.buses), snapshots.count))
        for i, kw in self.shore_kw.items():
            fed = [bus for bus in plant.islands[i] if bus in plant.shore.targets]
            shore_kw[fed[:1]] += np.maximum(kw.at(values), 0.0)
        excess_per_h = self._units_per_h.at(values)
        for scenario, steps in zip(snapshots.scenarios.all, snapshots.slices, strict=True):
            for unit, running, power_kw in zip(plant.units, on, unit_kw, strict=True):
                cost_per_h = unit.cost_per_h(power_kw[steps], scenario.fuel_per_kg)
                excess_per_h[steps] -= cost_per_h * running[steps]
        overstated = float((excess_per_h * snapshots.step_h * snapshots.weight).sum())
        charge_kw = rows([pack.charge_kw for pack in self.packs])
        discharge_kw = rows([pack.discharge_kw for pack in self.packs])
        both = np.minimum(charge_kw, discharge_kw) > 10 * NOISE
        lossy = any(both[pack.bus, pack.lossy].any() for pack in self.packs)
        sizes_kw = self.connections.size_kw.at(values) if self.connections else np.zeros(0)
        sizes_kw = np.where(sizes_kw > NOISE, sizes_kw, 0.0)
        return Solution(
            cost=float(self.cost.at(values)[0]) - overstated,
            overstated=overstated,
            packs=tuple(_pack(pack, values) for pack in self.packs),
            on=on,
            unit_kw=unit_kw,
            battery_kw=discharge_kw - charge_kw,
            stored_kwh=rows([pack.stored_kwh for pack in self.packs]),
            shore_kw=shore_kw,
            machine_kw=rows(self.shafts.machine_kw),
            simultaneous=lossy or self.shafts.off_curve_kw(values) > 10 * NOISE,
            connections_kw=tuple(sizes_kw.tolist()) if self._has_margin else (),
        )


def _pack(pack: Storage, values: Floats) -> Pack:
    space, sizes, bus = pack.space, pack.sizes, pack.bus
    # Rounding removes the solver's noise, so that a size of 200 is exactly that.
    kwh, kw = (round(float(v.at(values)[bus]), 9) for v in (sizes.capacity_kwh, sizes.converter_kw))
    if module_kwh := float(space.module_kwh[bus]):
        kwh = round(kwh / module_kwh) * module_kwh
    kwh, kw = (size if size > NOISE else 0.0 for size in (kwh, kw))
    if space.full_converter[bus]:
        kw = kwh * float(space.full_converter_c[bus])
    return Pack(
        battery=space.names[bus],
        capacity_kwh=kwh,
        converter_kw=kw,
        section=bus,
        health=float(space.health[bus]),
    )
