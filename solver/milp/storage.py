"""One pack's power, stored energy and throughput.

C is its capacity and P its converter. At each step c is charge and d discharge, both at the bus,
and e is the energy above the lowest state of charge at the step's end.
"""

import numpy as np

from solver.arrays import Bools, Floats
from solver.milp.battery import efficiency_of
from solver.milp.linear import Linear
from solver.milp.program import Index
from solver.milp.sizes import Sizes
from solver.milp.units import Units
from solver.plant.packs import reserve_rates


class Storage:
    """The variables of the pack on one bus, with an entry for each snapshot."""

    def __init__(self, units: Units, sizes: Sizes, bus: int) -> None:
        program, snapshots, space = units.program, units.snapshots, sizes.space
        self.program, self.snapshots, self.options = program, snapshots, sizes.options
        self.sizes, self.space, self.bus = sizes, space, bus
        self.index = {"b": bus, **snapshots.index}
        self.charge_efficiency, self.discharge_efficiency = efficiency_of(snapshots, space)[:, bus]
        self.lossy = self.charge_efficiency * self.discharge_efficiency < 1
        self.capacity_kwh = sizes.capacity_kwh.repeat(bus, snapshots.count)

        rate_c = space.discharge_c[[bus]]
        self.power_kw = self._rating("power_kw", {"b": bus}, rate_c).repeat(0, snapshots.count)
        modes, first, mode = np.unique(snapshots.mode, return_index=True, return_inverse=True)
        by_mode: Index = {"b": bus, "m": modes}
        in_c = space.charge_c[bus] / self.charge_efficiency[first]
        self.max_charge_kw = self._rating("max_charge_kw", by_mode, in_c)[mode]
        out_c = rate_c * self.discharge_efficiency[first]
        self.max_discharge_kw = self._rating("max_discharge_kw", by_mode, out_c)[mode]
        self.max_reserve_kw = self.power_kw
        reserve_c = np.array(reserve_rates(space.study, space.batteries[bus]))[modes]
        if (reserve_c > rate_c).any():
            self.max_reserve_kw = self._rating("max_reserve_kw", by_mode, reserve_c)[mode]

        # With given units, a pack that is alone in its island gives their deficit and takes their
        # surplus. Substituting that saves two variables and a row at each step.
        self.alone = snapshots.operated[:, bus] & (snapshots.spill_kw[:, bus] == 0)
        self.alone &= (snapshots.shore_kw == 0) & units.candidates.joint
        self.alone &= units.options.commitment is not None and not snapshots.machines_in(bus)
        self.charge_kw = program.variables("charge_kw", self.index, where=~self.alone)
        self.discharge_kw = program.variables("discharge_kw", self.index, where=~self.alone)
        if self.alone.any():
            self.charge_kw += units.surplus_kw(bus, snapshots.load_kw[:, bus]) * self.alone
            self.discharge_kw += units.deficit_kw(bus, snapshots.load_kw[:, bus]) * self.alone
        self.energy_kwh = program.variables("energy_kwh", self.index)
        floor = space.health[bus] * space.batteries[bus].soc_min
        self.stored_kwh = self.energy_kwh + self.capacity_kwh * floor
        self.drawn_kwh = self.discharge_kw * (snapshots.step_h / self.discharge_efficiency)

    def _rating(self, name: str, index: Index, rate_c: Floats) -> Linear:
        """rating <= rate_c C, and rating <= P"""
        kw, sizes, count = self.program.variables(name, index), self.sizes, len(rate_c)
        cells_kw = sizes.capacity_kwh.repeat(self.bus, count) * rate_c
        self.program.constrain(f"{name}_by_cells", index, kw - cells_kw, ub=0.0)
        converter_kw = sizes.converter_kw.repeat(self.bus, count)
        self.program.constrain(f"{name}_by_converter", index, kw - converter_kw, ub=0.0)
        return kw


def energy_balance(pack: Storage) -> None:
    """e[t] = e[t-1] + h (charge_efficiency c[t] - d[t] / discharge_efficiency)"""
    added_kwh = pack.charge_kw * (pack.snapshots.step_h * pack.charge_efficiency)
    rise_kwh = pack.energy_kwh - pack.energy_kwh[pack.snapshots.previous]
    pack.program.equate("energy_balance", pack.index, rise_kwh - added_kwh + pack.drawn_kwh)


def soc_window(pack: Storage) -> None:
    """0 <= e[t] <= health (soc_max - soc_min) C"""
    body = pack.energy_kwh - pack.capacity_kwh * pack.space.window[pack.bus]
    pack.program.constrain("soc_window", pack.index, body, ub=0.0)


def soc_start(pack: Storage) -> None:
    """e[last] = health (soc_start - soc_min) C, for a profile that fixes it."""
    for s, scenario in enumerate(pack.snapshots.scenarios.all):
        if scenario.soc_start is not None:
            last = [pack.snapshots.slices[s].stop - 1]
            start_kwh = pack.capacity_kwh[last] * (pack.space.health[pack.bus] * scenario.soc_start)
            body = pack.stored_kwh[last] - start_kwh
            pack.program.equate("soc_start", {"b": pack.bus, "s": s}, body)


def power_limits(pack: Storage) -> None:
    """c[t] <= min(P, charge_c C / efficiency), and d[t] <= min(P, discharge_c C efficiency)"""
    constrain = pack.program.constrain
    constrain("charge_limit", pack.index, pack.charge_kw - pack.max_charge_kw, ub=0.0)
    constrain("discharge_limit", pack.index, pack.discharge_kw - pack.max_discharge_kw, ub=0.0)


def one_direction(pack: Storage) -> None:
    """c[t] <= M z[t] and d[t] <= M (1 - z[t]), so that losses cannot absorb a surplus."""
    snapshots, program, index, lossy = pack.snapshots, pack.program, pack.index, pack.lossy
    bus_kw = snapshots.load_kw[:, : len(snapshots.plant.buses)]
    max_kw = sum(u.max_kw for u in snapshots.plant.units) + snapshots.shore_kw + abs(bus_kw).sum(1)
    max_kw -= sum(shaft.machine_kw[0] for shaft in snapshots.plant.shafts)
    allowed_kw = program.variables("charging", index, ub=1.0, integer=True, where=lossy) * max_kw
    program.constrain("charge_only", index, pack.charge_kw - allowed_kw, ub=0.0, where=lossy)
    body = pack.discharge_kw + allowed_kw
    program.constrain("discharge_only", index, body, ub=max_kw, where=lossy)


def given_direction(pack: Storage, discharging: Bools) -> None:
    """c[t] = 0 where the pack is to discharge, and d[t] = 0 elsewhere."""
    body = pack.charge_kw * discharging + pack.discharge_kw * ~discharging
    pack.program.constrain("given_direction", pack.index, body, ub=0.0)


def throughput_limit(pack: Storage) -> None:
    """sum_t (runs a year) h d[t] / discharge_efficiency <= (cycles a year) C"""
    space, options = pack.space, pack.options
    by_bus = space.max_cycles_per_year if options.best_case_ageing else space.cycles_per_year
    if np.isfinite(cycles := options.cycles_per_year.get(pack.bus, by_bus[pack.bus])):
        needed_kwh = (pack.drawn_kwh * (pack.snapshots.runs_per_year / cycles)).total()
        body = needed_kwh - pack.sizes.capacity_kwh[[pack.bus]]
        pack.program.constrain("throughput_limit", {"b": pack.bus}, body, ub=0.0)


def add_storage(pack: Storage) -> None:
    energy_balance(pack)
    soc_window(pack)
    soc_start(pack)
    power_limits(pack)
    throughput_limit(pack)
    if pack.options.one_direction:
        one_direction(pack)
    if pack.options.discharging is not None:
        given_direction(pack, pack.options.discharging[pack.bus])
