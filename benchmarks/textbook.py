"""The sizing problem as the papers write it: a binary for each engine and step, in plain Pyomo.

It shares nothing with the optimiser, so the tests use its proved optimum as the right answer,
and `benchmarks.peers` uses it as the method to beat. It has no FuelEU penalty, and no table for
methane slip.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from solver.economics.flows import flows_of
from solver.economics.rates import annuity, flow_costs_per_t, pack_costs
from solver.loads.profile import LoadProfile
from solver.plant.fuel import fuel_points
from solver.plant.packs import throughput_per_year
from solver.study.batteries import Battery
from solver.study.gensets import SLIP_SHARES, Genset
from solver.study.model import Study
from solver.study.modes import Mode
from solver.study.money import FuelPrice
from solver.study.shafts import Shaft

# An engine at one step: whether it runs, and its kW.
_Running = tuple[Genset, Any, Any]


@dataclass(frozen=True)
class Found:
    # None if no schedule was found.
    cost: float | None
    proved: bool


def solve_textbook(
    study: Study,
    loads: Sequence[LoadProfile],
    batteries: Sequence[str],
    seconds: float = 60,
    low_load: bool = False,
    options: dict[str, object] | None = None,
) -> Found:
    """`batteries` names one for each section, or none. `low_load` drops minimum loads.

    With shafts it only lets engines follow a load that is below their minimum. They may not pass
    that load on to a shaft machine.
    """
    model = textbook_model(study, loads, batteries, low_load)
    results = SolverFactory("highs").solve(
        model,
        time_limit=seconds,
        rel_gap=0,
        threads=1,
        solver_options=options or {},
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    cost = results.incumbent_objective
    proved = results.termination_condition != TerminationCondition.maxTimeLimit
    return Found(cost if cost is not None and math.isfinite(cost) else None, proved)


def textbook_model(
    study: Study, loads: Sequence[LoadProfile], batteries: Sequence[str], low_load: bool
) -> pyo.ConcreteModel:
    m = _Builder(study, [study.battery(name) for name in batteries], not low_load)
    for load in loads:
        runs = study.profile(load.name).repeats_per_year(load.duration_h)
        for price, probability in zip(study.fuel.prices, study.fuel.probabilities, strict=True):
            m.add_loop(load, runs * probability, price)
    return m.finished()


@dataclass
class _Pack:
    battery: Battery
    kwh: Any
    converter_kw: Any
    power_kw: Any
    health: float
    yearly_kwh: list[Any]


@dataclass
class _Standby:
    """A shaft machine at the peak of a step: the PTI needed, or the PTO that could be had."""

    section: int
    pti_kw: Any
    pto_kw: Any
    can_generate: Any


def _machine_points(shaft: Shaft) -> list[tuple[float, float]]:
    """(kW to the switchboard, kW from the shaft), from full PTI to full PTO."""
    points = {(0.0, 0.0)}
    if machine := shaft.shaft_machine:
        given = machine.efficiency
        table = sorted(given.items()) if isinstance(given, dict) else [(100.0, given)]
        for percent in {min(percent, 100.0) for percent, _ in table} | {100.0}:
            kw = machine.rated_kw * percent / 100
            efficiency = float(np.interp(percent, *zip(*table, strict=True)))
            points |= {(kw, kw / efficiency)} if "pto" in machine.modes else set()
            points |= {(-kw, -kw * efficiency)} if "pti" in machine.modes else set()
    return sorted(points)


def _in_band(shaft: Shaft, propeller_kw: float) -> bool:
    band = shaft.shaft_machine and shaft.shaft_machine.pto_band_kw
    return not band or band[0] <= propeller_kw <= band[1]


class _Builder:
    def __init__(self, study: Study, batteries: list[Battery], holds_minimum: bool) -> None:
        self.holds_minimum = holds_minimum
        self.study, self.model = study, pyo.ConcreteModel()
        self.model.real = pyo.VarList(domain=pyo.NonNegativeReals)
        self.model.whole = pyo.VarList(domain=pyo.NonNegativeIntegers)
        self.model.binary = pyo.VarList(domain=pyo.Binary)
        self.model.rules = pyo.ConstraintList()
        self.real, self.binary = self.model.real.add, self.model.binary.add
        self.costs: list[Any] = []
        self.packs = [self._pack(battery) for battery in batteries]
        self.sections = range(len(study.sections))
        self.home = [self._section(genset) for genset in study.gensets]

    def _section(self, equipment: Any) -> int:
        sections = self.study.sections
        return sections.index(equipment.section) if equipment and len(sections) > 1 else 0

    def rule(self, *relations: Any) -> None:
        for relation in relations:
            if relation is False:
                self.model.rules.add(self.real() <= -1)
            elif relation is not True:
                self.model.rules.add(relation)

    def _pack(self, battery: Battery) -> _Pack:
        kwh, converter_kw, power_kw = self.real(), self.real(), self.real()
        self.rule(power_kw <= converter_kw, power_kw <= battery.discharge_c * kwh)
        if battery.converter == "full":
            rates = [self._reserve_c(battery, mode) for mode in self.study.modes.values()]
            self.rule(converter_kw == max([battery.discharge_c, *rates]) * kwh)
        if battery.module_kwh and battery.fixed_capacity_kwh is None:
            self.rule(kwh == battery.module_kwh * self.model.whole.add())
        costs = pack_costs(self.study, battery)
        self.costs.append(costs.per_kwh * kwh + costs.per_kw * converter_kw)
        standing_kwh = 8.76 * battery.standing_load_w_per_kwh * kwh
        self.costs.append(annuity(self.study) * standing_kwh * self._marginal_cost_per_kwh())
        health = (self.study.sizing.end_of_life and battery.end_of_life_capacity) or 1.0
        return _Pack(battery, kwh, converter_kw, power_kw, health, [])

    @staticmethod
    def _reserve_c(battery: Battery, mode: Mode) -> float:
        counts = mode.reserve and mode.reserve.battery and battery.peak_discharge_c
        if counts and mode.reserve.endurance_min <= battery.peak_duration_min:
            return battery.peak_discharge_c
        return battery.discharge_c

    def _marginal_cost_per_kwh(self) -> float:
        study = self.study
        rise_per_h = 0.0
        for price, share in zip(study.fuel.prices, study.fuel.probabilities, strict=True):
            for engine in study.engines:
                kg_h = fuel_points(engine)[1]
                rise_kg_h = float(kg_h[-1] - kg_h[0])
                rise_per_h += share * self._fuel_cost(engine, price, rise_kg_h, engine.rated_kw)
        return rise_per_h / sum(engine.rated_kw for engine in study.engines)

    def _fuel_cost(self, engine: Genset, price: FuelPrice, kg_h: Any, kw: Any) -> Any:
        """Per hour: the engine's own fuel, of which some may slip unburnt, and its pilot oil."""
        study, own = self.study, self.study.fuel_place(engine.fuel)
        costs = (flow_costs_per_t(study, price) / 1000).tolist()
        per_kg = dict(zip(flows_of(study), costs, strict=True))
        cost, flange_kw = per_kg[own, False] * kg_h, kw / engine.generator_efficiency
        if (share := study.all_fuels[own].slip_share) is not None:
            slip_kg_h = SLIP_SHARES.get(engine.engine_class or "", share) * kg_h
            if (g_kwh := engine.methane_slip_g_kwh) is not None:
                assert not isinstance(g_kwh, dict)
                slip_kg_h = g_kwh / 1000 * flange_kw
            cost += (per_kg[own, True] - per_kg[own, False]) * slip_kg_h
        if pilot := engine.pilot:
            cost += per_kg[study.fuel_place(pilot.fuel), False] * pilot.g_kwh / 1000 * flange_kw
        return cost

    def add_loop(self, load: LoadProfile, runs: float, price: FuelPrice) -> None:
        study, h, worth = self.study, load.step_h, runs * annuity(self.study)
        modes = [[Mode(), *study.modes.values()][i] for i in load.mode]
        engines = [self._genset(g, load, worth, price) for g in study.gensets]
        mains = {e.name: self._genset(e, load, worth, price) for e in study.main_engines}
        flows = [self._battery(pack, load, modes, runs) for pack in self.packs]
        for t, mode in enumerate(modes):
            on, kw = [e[0][t] for e in engines], [e[1][t] for e in engines]
            shore = [self.real() if mode.shore_kw else 0 for _ in self.sections]
            self.rule(sum(shore) <= mode.shore_kw)
            self.costs.append(worth * h * mode.shore_price_per_kwh * sum(shore))
            buses = [[s] for s in self.sections] if mode.bus_tie == "open" else [[*self.sections]]
            machines, standby = [], []
            for shaft, propeller_kw, peak_kw in zip(
                study.shafts,
                load.propeller_kw[:, t].tolist(),
                load.held_propeller_kw[:, t].tolist(),
                strict=True,
            ):
                own = [e for e in study.main_engines if e.name in shaft.main_engines]
                drive = [(e, mains[e.name][0][t], mains[e.name][1][t]) for e in own]
                machines.append(self._shaft(shaft, mode, drive, propeller_kw))
                standby.append(self._standby(shaft, drive, peak_kw))
            for bus in buses:
                here = [g for g, home in enumerate(self.home) if home in bus]
                supply = sum(kw[g] for g in here) + sum(shore[s] for s in bus)
                supply += sum(flows[s][0][t] for s in bus if flows)
                supply += sum(x for x, m in zip(machines, standby, strict=True) if m.section in bus)
                demand = load.section_kw[bus, t].tolist()
                self.rule(supply >= sum(demand), supply <= sum(max(0.0, kw) for kw in demand))
                self._share([(study.gensets[g], on[g], kw[g]) for g in here], sum(demand))
            stored, held = [flow[1][t] for flow in flows], load.held_kw[:, t].tolist()
            for machine in standby:
                held[machine.section] += machine.pti_kw
            self._mode_rules(mode, buses, on, stored, held, standby)
            if load.peak_kw is not None or load.shaft_peak_kw is not None:
                self._peaks(mode, buses, on, held, standby)

    def _share(self, engines: list[_Running], load_kw: float) -> None:
        """Among the gensets of a bus, or the main engines of a shaft."""
        if self.study.load_sharing == "by_rating" and len(engines) > 1:
            share = self.real()
            for engine, on, kw in engines:
                own = kw / engine.rated_kw
                self.rule(own <= share, own >= share - 1 + on)
        if self.study.shafts and not self.holds_minimum and engines:
            follows = self.binary()
            self.rule(*(kw >= e.min_kw * (on - follows) for e, on, kw in engines))
            self.rule(sum(kw for _, _, kw in engines) >= load_kw * follows)
            if self.study.load_sharing != "by_rating":
                self.rule(sum(e.min_kw * on for e, on, _ in engines) >= (load_kw + 0.01) * follows)

    def _shaft(self, shaft: Shaft, mode: Mode, drive: list[_Running], propeller_kw: float) -> Any:
        """The shaft's balance at one step. Returns the machine's kW to the switchboard."""
        points = [p for p in _machine_points(shaft) if p[0] <= 0 or _in_band(shaft, propeller_kw)]
        machine_kw = taken_kw = 0
        stretches = [(self.binary(), self.real(), *ends) for ends in pairwise(points)]
        for used, part, (kw_0, taken_0), (kw_1, taken_1) in stretches:
            self.rule(part <= used)
            machine_kw += kw_0 * used + (kw_1 - kw_0) * part
            taken_kw += taken_0 * used + (taken_1 - taken_0) * part
        if stretches:
            self.rule(sum(stretch[0] for stretch in stretches) == 1)
        engines_kw = sum(kw for _, _, kw in drive)
        self.rule(shaft.gearbox_efficiency * engines_kw == propeller_kw + taken_kw)
        self._share(drive, propeller_kw / shaft.gearbox_efficiency)
        self.rule(sum(on for _, on, _ in drive) >= mode.min_main_engines)
        if mode.main_engines is not None:
            self.rule(*(on == 0 for e, on, _ in drive if e.name not in mode.main_engines))
        return machine_kw

    def _standby(self, shaft: Shaft, drive: list[_Running], peak_kw: float) -> _Standby:
        """Worked out for each set of running main engines, with a binary for each set."""
        machine_kw, taken_kw = zip(*_machine_points(shaft), strict=True)
        found = _Standby(self._section(shaft.shaft_machine), 0, 0, 0)
        sets = {runs: self.binary() for runs in product((False, True), repeat=len(drive))}
        self.rule(sum(sets.values()) == 1)
        for n, (_, on, _) in enumerate(drive):
            self.rule(on == sum(chosen for runs, chosen in sets.items() if runs[n]))
        for runs, chosen in sets.items():
            running = [engine for (engine, _, _), on in zip(drive, runs, strict=True) if on]
            top_kw = sum(engine.top_kw for engine in running)
            if running and self.study.load_sharing == "by_rating":
                top_share = min(engine.top_kw / engine.rated_kw for engine in running)
                top_kw = top_share * sum(engine.rated_kw for engine in running)
            spare_kw = shaft.gearbox_efficiency * top_kw - peak_kw
            kw = float(np.interp(spare_kw, taken_kw, machine_kw))
            if spare_kw < taken_kw[0] - 1e-6:
                self.rule(chosen == 0)
            elif kw < 0:
                found.pti_kw += -kw * chosen
            elif kw > 0 and _in_band(shaft, peak_kw):
                found.pto_kw += kw * chosen
                found.can_generate += chosen
        return found

    def _peaks(
        self,
        mode: Mode,
        buses: list[list[int]],
        on: list[Any],
        peak: list[Any],
        standby: list[_Standby],
    ) -> None:
        """A second dispatch, for the highest sample of the step."""
        shore = [self.real() for _ in buses]
        self.rule(sum(shore) <= mode.shore_kw)
        for bus, supply in zip(buses, shore, strict=True):
            share = self.real()
            for genset, running, home in zip(self.study.gensets, on, self.home, strict=True):
                if home in bus:
                    kw = self.real()
                    self.rule(kw <= genset.top_kw * running)
                    if self.study.load_sharing == "by_rating":
                        own = kw / genset.rated_kw
                        self.rule(own <= share, own >= share - 1 + running)
                    supply = supply + kw
            for pack in (self.packs[s] for s in bus if self.packs):
                kw, out = (
                    self.real(),
                    mode.discharge_efficiency or pack.battery.discharge_efficiency,
                )
                self.rule(kw <= pack.converter_kw, kw <= out * pack.battery.discharge_c * pack.kwh)
                supply = supply + kw
            supply = supply + sum(m.pto_kw for m in standby if m.section in bus)
            self.rule(supply >= sum(peak[s] for s in bus))

    def _genset(
        self, genset: Genset, load: LoadProfile, worth: float, price: FuelPrice
    ) -> tuple[list[Any], list[Any]]:
        steps, minutes = load.steps, load.step_s / 60
        on, kw, start, stop = ([make() for _ in range(steps)] for make in self._kinds)
        up, down = (
            min(steps, math.ceil(time / minutes - 1e-9))
            for time in (genset.min_up_min, genset.min_down_min)
        )
        for t in range(steps):
            self.rule(
                kw[t] >= genset.min_kw * self.holds_minimum * on[t],
                kw[t] <= genset.top_kw * on[t],
                start[t] - stop[t] == on[t] - on[t - 1],
            )
            if up > 1:
                self.rule(sum(start[t - lag] for lag in range(up)) <= on[t])
            if down > 1:
                self.rule(sum(stop[t - lag] for lag in range(down)) <= 1 - on[t])
            if genset.ramp_kw_min:
                ramp_kw, top_kw = genset.ramp_kw_min * minutes, genset.top_kw
                reach_kw = self._reach(genset, kw[t - 1], minutes)
                self.rule(
                    kw[t] <= reach_kw + top_kw * (1 - on[t - 1]),
                    kw[t - 1] - kw[t] <= ramp_kw * genset.ramp_down_factor + top_kw * (1 - on[t]),
                )
            hourly = self._fuel_cost(genset, price, self._fuel(genset, on[t], kw[t]), kw[t])
            hourly += genset.maintenance_per_h * on[t]
            self.costs.append(worth * (load.step_h * hourly + genset.start_cost * start[t]))
        return on, kw

    def _reach(self, genset: Genset, before: Any, minutes: float) -> Any:
        """The most that a genset gives a step later: so long at one rate, then at the other."""
        below, above = genset.ramp_kw_min or 0.0, genset.ramp_above_half_kw_min
        if not above:
            return before + below * minutes
        early, late, half_kw = self.real(), self.real(), genset.rated_kw / 2
        starts_below, ends_above = self.binary(), self.binary()
        big_kw = genset.rated_kw + below * minutes
        self.rule(
            early + late <= minutes,
            early <= minutes * starts_below,
            late <= minutes * ends_above,
            before + below * early <= half_kw + big_kw * (1 - starts_below),
            before + below * early >= half_kw * ends_above,
        )
        return before + below * early + above * late

    @property
    def _kinds(self) -> tuple[Any, ...]:
        return self.binary, self.real, self.real, self.real

    def _fuel(self, genset: Genset, on: Any, kw: Any) -> Any:
        """A binary for each straight stretch of the curve."""
        stretches = list(pairwise(zip(*(v.tolist() for v in fuel_points(genset)), strict=True)))
        parts = (
            [(on, kw)] if len(stretches) == 1 else [(self.binary(), self.real()) for _ in stretches]
        )
        kg_h = 0
        for (used, part_kw), ((kw_0, kg_0), (kw_1, kg_1)) in zip(parts, stretches, strict=True):
            if len(stretches) > 1:
                self.rule(part_kw >= kw_0 * used, part_kw <= kw_1 * used)
            kg_h += kg_0 * used + (kg_1 - kg_0) / (kw_1 - kw_0) * (part_kw - kw_0 * used)
        if len(stretches) > 1:
            self.rule(sum(p[0] for p in parts) == on, sum(p[1] for p in parts) == kw)
        return kg_h

    def _battery(
        self, pack: _Pack, load: LoadProfile, modes: list[Mode], runs: float
    ) -> tuple[list[Any], list[Any]]:
        battery, working_kwh, h = pack.battery, pack.health * pack.kwh, load.step_h
        stored, net = [self.real() for _ in modes], []
        for t, mode in enumerate(modes):
            into = mode.charge_efficiency or battery.charge_efficiency
            out = mode.discharge_efficiency or battery.discharge_efficiency
            charge, discharge, charging = self.real(), self.real(), self.binary()
            big_kw = sum(engine.rated_kw for engine in self.study.engines) + mode.shore_kw
            big_kw -= sum(_machine_points(shaft)[0][0] for shaft in self.study.shafts)
            big_kw += float(abs(load.section_kw[:, t]).sum())
            self.rule(
                stored[t] == stored[t - 1] + h * (into * charge - discharge / out),
                stored[t] >= battery.soc_min * working_kwh,
                stored[t] <= battery.soc_max * working_kwh,
                charge + discharge <= pack.converter_kw,
                into * charge <= battery.charge_c * pack.kwh,
                discharge / out <= battery.discharge_c * pack.kwh,
                charge <= big_kw * charging,
                discharge <= big_kw * (1 - charging),
            )
            pack.yearly_kwh.append(runs * h * discharge / out)
            net.append(discharge - charge)
        if (soc := self.study.profile(load.name).soc_start) is not None:
            self.rule(stored[-1] == soc * working_kwh)
        return net, stored

    def _mode_rules(
        self,
        mode: Mode,
        buses: list[list[int]],
        on: list[Any],
        stored: list[Any],
        load: list[Any],
        standby: list[_Standby],
    ) -> None:
        gensets = self.study.gensets
        rated = [g.rated_kw * running for g, running in zip(gensets, on, strict=True)]
        # A shaft generator counts as one more source, with the power that it has to spare.
        rated += [machine.pto_kw for machine in standby]
        homes = self.home + [machine.section for machine in standby]
        for genset, running in zip(gensets, on, strict=True):
            if mode.gensets is not None and genset.name not in mode.gensets:
                self.rule(running == 0)

        def within(values: list[Any], sections: list[int]) -> Any:
            return sum(v for v, home in zip(values, homes, strict=False) if home in sections)

        if mode.min_gensets:
            self.rule(sum(on) >= mode.min_gensets)
        if mode.min_gensets_per_section:
            self.rule(*(within(on, [s]) >= mode.min_gensets_per_section for s in self.sections))
        if mode.online_kw:
            self.rule(sum(rated) + sum(pack.power_kw for pack in self.packs) >= mode.online_kw)
        if mode.min_stored_kwh:
            sources = sum(on) + sum(machine.can_generate for machine in standby)
            self.rule(sum(stored) >= mode.min_stored_kwh * (1 - sources))
        if not (reserve := mode.reserve):
            return
        backup: list[Any] = [0 for _ in self.sections]
        for s, pack in enumerate(self.packs if reserve.battery else []):
            out = mode.discharge_efficiency or pack.battery.discharge_efficiency
            above_kwh = stored[s] - pack.battery.soc_min * pack.health * pack.kwh
            backup[s] = self.real()
            self.rule(backup[s] <= pack.converter_kw)
            self.rule(backup[s] <= self._reserve_c(pack.battery, mode) * pack.kwh)
            self.rule(backup[s] * reserve.endurance_min / 60 <= out * above_kwh)
        if reserve.loss_of == "other_section":
            for s in self.sections:
                need_kw = load[s] + reserve.other_section_share * load[1 - s] + reserve.extra_kw
                self.rule(within(rated, [s]) + backup[s] >= need_kw)
            return
        for bus in buses:
            need_kw = sum(load[s] for s in bus) + reserve.extra_kw
            self.rule(within(rated, bus) >= need_kw)
            for lost in (rated[g] for g, home in enumerate(homes) if home in bus):
                self.rule(within(rated, bus) - lost + sum(backup[s] for s in bus) >= need_kw)

    def _fix(self, fixed: float | dict[str, float] | None, sizes: dict[str, Any]) -> None:
        if isinstance(fixed, dict):
            self.rule(*(size == fixed.get(section, 0) for section, size in sizes.items()))
        elif fixed is not None and sizes:
            self.rule(sum(sizes.values()) == fixed)

    def finished(self) -> pyo.ConcreteModel:
        for pack in self.packs:
            if math.isfinite(cycles := throughput_per_year(self.study, pack.battery)):
                self.rule(sum(pack.yearly_kwh) <= cycles * pack.kwh)
        sizing, sections = self.study.sizing, self.study.sections
        for limit, per_unit in (
            (sizing.max_capacity_kwh, [1.0 for _ in self.packs]),
            (sizing.max_weight_t, [pack.battery.wh_per_kg for pack in self.packs]),
            (sizing.max_volume_m3, [pack.battery.wh_per_l for pack in self.packs]),
        ):
            if limit is not None:
                self.rule(
                    sum(p.kwh / d for p, d in zip(self.packs, per_unit, strict=True)) <= limit
                )
        for battery in self.study.batteries:
            own = {sections[s]: p for s, p in enumerate(self.packs) if p.battery is battery}
            self._fix(battery.fixed_capacity_kwh, {s: p.kwh for s, p in own.items()})
            self._fix(battery.fixed_converter_kw, {s: p.converter_kw for s, p in own.items()})
        if all(pack.battery.fixed_capacity_kwh is None for pack in self.packs):
            total_kwh = sum(pack.kwh for pack in self.packs)
            minima = {pack.battery.min_capacity_kwh for pack in self.packs}
            self.rule(*(total_kwh >= min_kwh for min_kwh in minima if min_kwh))
        installation = max((pack.battery.installation_cost for pack in self.packs), default=0.0)
        installation *= 1 - self.study.economics.grant_share
        self.model.cost = pyo.Objective(expr=pyo.quicksum(self.costs) + installation)
        return self.model
