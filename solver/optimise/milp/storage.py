"""The batteries: their size, power, stored energy and throughput.

For each pack, C is capacity and P the converter. At each step c is charge and d discharge, both
at the bus, and e is the energy above the lowest state of charge at the step's end.
"""

import numpy as np

from solver.arrays import Floats
from solver.optimise.milp.engines import Engines
from solver.optimise.milp.linear import Linear, add_up
from solver.optimise.milp.offers import Offer
from solver.optimise.milp.program import Program
from solver.optimise.milp.scope import Form, Scope
from solver.optimise.milp.timeline import Timeline


class Store:
    """One pack's variables."""

    def __init__(self, engines: Engines, offer: Offer) -> None:
        program, line, scope = engines.program, engines.line, engines.scope
        self.program, self.line, self.offer = program, line, offer
        battery = offer.battery
        self.modules: Linear | None = None
        if battery.module_kwh and battery.fixed_capacity_kwh is None:
            self.modules = program.variables("modules", 1, whole=scope.form is not Form.RELAXED)
            self.capacity_kwh = self.modules * battery.module_kwh
        else:
            self.capacity_kwh = program.variables("capacity_kwh", 1)
        cells_kw = self.capacity_kwh * battery.discharge_c
        full = battery.converter == "full"
        self.converter_kw = cells_kw if full else program.variables("converter_kw", 1)
        self.power_kw = cells_kw if full else self._least("power_kw", cells_kw, 1)

        modes = np.unique(line.mode, return_index=True, return_inverse=True)
        cells_in_c = battery.charge_c / offer.charge_efficiency[modes[1]]
        cells_out_c = battery.discharge_c * offer.discharge_efficiency[modes[1]]
        capacity_kwh, count = self.capacity_kwh.repeat(len(cells_in_c)), len(cells_in_c)
        self.most_charge_kw = self._least("most_in_kw", capacity_kwh * cells_in_c, count)[modes[2]]
        self.most_discharge_kw = self._least("most_out_kw", capacity_kwh * cells_out_c, count)[
            modes[2]
        ]

        # Alone with the engines on its bus, a pack gives what they lack and takes what they spare.
        # Saying so at once saves two variables and two rows a step, and halves the time to solve.
        bus, steps = line.bus_of(offer.section), np.arange(line.steps)
        self.alone = (line.tie_open | (len(scope.batteries) == 1)) & engines.choices.one_team
        self.alone &= (line.shore_kw == 0) & (line.spill_kw[bus, steps] == 0)
        self.charge_kw = program.variables_at("charge_kw", ~self.alone)
        self.charge_kw += engines.spare_kw(bus, line.load_kw[bus, steps]) * self.alone
        self.discharge_kw = program.variables_at("discharge_kw", ~self.alone)
        self.discharge_kw += engines.lacking_kw(bus, line.load_kw[bus, steps]) * self.alone
        self.energy_kwh = program.variables("energy_kwh", line.steps)
        self.floor_kwh = self.capacity_kwh.repeat(line.steps) * (offer.health * battery.soc_min)

    def _least(self, name: str, cells_kw: Linear, count: int) -> Linear:
        """At most what the cells allow, and at most the converter."""
        least_kw = self.program.variables(name, count)
        self.program.require(f"{name}_by_cells", least_kw - cells_kw, most=0.0)
        converter_kw = self.converter_kw.repeat(count)
        self.program.require(f"{name}_by_converter", least_kw - converter_kw, most=0.0)
        return least_kw

    @property
    def drawn_kwh(self) -> Linear:
        """Out of the cells."""
        return self.discharge_kw * (self.line.step_h / self.offer.discharge_efficiency)


def energy_balance(store: Store) -> None:
    """e[t] = e[t-1] + h (eff_in c[t] - d[t] / eff_out), with the last step before the first."""
    line = store.line
    added_kwh = store.charge_kw * (line.step_h * store.offer.charge_efficiency)
    before_kwh = store.energy_kwh[line.before]
    store.program.equate(
        "energy_balance", store.energy_kwh, before_kwh + added_kwh - store.drawn_kwh
    )


def soc_window(store: Store) -> None:
    """0 <= e[t] <= health (soc_max - soc_min) C"""
    window_kwh = store.capacity_kwh.repeat(store.line.steps) * store.offer.window
    store.program.require("soc_window", store.energy_kwh - window_kwh, most=0.0)


def starting_soc(store: Store) -> None:
    """e[last] = health (soc_start - soc_min) C, for a profile that fixes it."""
    for loop in store.line.loops:
        soc = store.line.study.profile(loop.load.name).soc_start
        if soc is not None:
            above = store.offer.health * (soc - store.offer.battery.soc_min)
            last_kwh = store.energy_kwh[[loop.steps.stop - 1]]
            store.program.equate("starting_soc", last_kwh, store.capacity_kwh * above)


def power_limits(store: Store) -> None:
    """c[t] <= min(P, charge_c C / eff_in), and d[t] <= min(P, discharge_c C eff_out)."""
    store.program.require("charge_limit", store.charge_kw - store.most_charge_kw, most=0.0)
    store.program.require("discharge_limit", store.discharge_kw - store.most_discharge_kw, most=0.0)


def one_direction(store: Store) -> None:
    """c[t] <= M z[t] and d[t] <= M (1 - z[t]): losses may not be used to burn surplus."""
    line, program, lossy = store.line, store.program, store.offer.lossy
    engines_kw = sum(genset.top_kw for genset in line.study.gensets)
    most_kw = engines_kw + line.shore_kw + np.abs(line.load_kw).sum(axis=0)
    charging = program.variables_at("charging", lossy, most=1.0, whole=True)
    program.require("only_charges", store.charge_kw - charging * most_kw, most=0.0, where=lossy)
    idle_kw = store.discharge_kw + charging * most_kw
    program.require("only_discharges", idle_kw, most=most_kw, where=lossy)


def given_direction(store: Store, direction: Floats) -> None:
    """c[t] = 0 where the direction is 1, and d[t] = 0 where it is -1."""
    barred_kw = store.charge_kw * (direction > 0) + store.discharge_kw * (direction < 0)
    store.program.require("given_direction", barred_kw, most=0.0)


def throughput(store: Store) -> None:
    """sum_t (times a year) h d[t] / eff_out <= C cycle_life / (years that the pack must last)"""
    if np.isfinite(cycles := store.offer.yearly_cycles):
        needed_kwh = (store.drawn_kwh * (store.line.per_year / cycles)).total()
        store.program.require("throughput", needed_kwh - store.capacity_kwh, most=0.0)


def fixed_sizes(program: Program, stores: list[Store]) -> None:
    """C and P are as given: by section, or in all for the packs of one battery type."""
    for name in dict.fromkeys(store.offer.battery.name for store in stores):
        same = [store for store in stores if store.offer.battery.name == name]
        battery, sections = same[0].offer.battery, same[0].line.study.sections
        for fixed, sizes in (
            (battery.fixed_capacity_kwh, [store.capacity_kwh for store in same]),
            (battery.fixed_converter_kw, [store.converter_kw for store in same]),
        ):
            if isinstance(fixed, dict):
                for store, size in zip(same, sizes, strict=True):
                    program.equate(
                        "fixed_size", size, fixed.get(sections[store.offer.section], 0.0)
                    )
            elif fixed is not None:
                program.equate("fixed_size", add_up(sizes, 1), fixed)


def size_limits(program: Program, stores: list[Store], scope: Scope) -> None:
    """sum C, sum C / (Wh per kg) and sum C / (Wh per L) keep within the study's limits."""
    sizing, batteries = stores[0].line.study.sizing, [store.offer.battery for store in stores]
    for name, limit, densities in (
        ("capacity_limit", sizing.max_capacity_kwh, [1.0] * len(stores)),
        ("weight_limit", sizing.max_weight_t, [battery.wh_per_kg for battery in batteries]),
        ("volume_limit", sizing.max_volume_m3, [battery.wh_per_l for battery in batteries]),
    ):
        if limit is not None:
            bulk = (s.capacity_kwh * (1 / d) for s, d in zip(stores, densities, strict=True) if d)
            program.require(name, add_up(bulk, 1), most=limit)
    total_kwh = add_up((store.capacity_kwh for store in stores), 1)
    program.require("capacity_in_scope", total_kwh, least=scope.least_kwh, most=scope.most_kwh)


def add_storage(program: Program, stores: list[Store], scope: Scope) -> None:
    for store in stores:
        energy_balance(store)
        soc_window(store)
        starting_soc(store)
        power_limits(store)
        throughput(store)
        if scope.form is Form.EXACT:
            one_direction(store)
        if scope.direction is not None:
            given_direction(store, scope.direction[store.offer.section])
    if stores:
        fixed_sizes(program, stores)
        size_limits(program, stores, scope)


def on_bus(line: Timeline, stores: list[Store], bus: int, values: list[Linear]) -> Linear:
    """The sum over the packs that are on this bus at each step."""
    here: list[Floats] = [(line.bus_of(store.offer.section) == bus) * 1.0 for store in stores]
    return add_up((value * share for value, share in zip(values, here, strict=True)), line.steps)
