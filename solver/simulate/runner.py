"""Run one set of packs and one controller through a load, and return the schedule."""

import math
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, cast

import numba
import numpy as np

from solver.ageing.cycles import full_cycles
from solver.arrays import Floats, Ints
from solver.loads.profile import LoadProfile
from solver.plant import rules as r
from solver.plant.cells import loss_per_kw
from solver.plant.converter import converter_curve, varies_with_load
from solver.plant.min_times import min_steps
from solver.plant.model import plant_of
from solver.plant.packs import CHARGE_KW, DISCHARGE_KW, POWER_KW, RESERVE_KW, pack_table
from solver.plant.prices import flow_prices, with_fuel_eu
from solver.plant.ramps import HALF_KW, ramps_of
from solver.plant.shore import with_connections
from solver.repeated import Repeated
from solver.schedule import Pack, Schedule
from solver.simulate import state as st
from solver.simulate.bus import BUS, ENGINES
from solver.simulate.designs import Settings, simulation_of
from solver.simulate.loop import Law, run_steps
from solver.simulate.mode_settings import by_mode, counts_of, soc_window
from solver.simulate.propulsion_settings import THRESHOLDS, break_even, propulsion_by_mode
from solver.simulate.repeat import Loop
from solver.simulate.state import Inputs, Rows, State
from solver.simulate.tables import genset_groups, plant_tables, step_inputs
from solver.study.model import Study
from solver.study.strategies import Strategy, strategies

_ALL_KW = 1e9
_LONG_AGO = -(10**15)
# Longer than any log, and small enough for the arithmetic on step numbers.
_MAX_STEPS = 10**9
_LAW = numba.float64(numba.from_dtype(BUS), numba.from_dtype(ENGINES), numba.float64[::1])
_COMPILING = threading.Lock()


class Simulator:
    """One study's plant and loads, ready for any number of designs, on any number of threads."""

    def __init__(
        self,
        study: Study,
        loads: Sequence[LoadProfile],
        connections_kw: Mapping[str, float] | None = None,
    ) -> None:
        """`connections_kw` limits shore connections by name. By default, the study does."""
        self.study, self.loads = study, tuple(loads)
        if connections_kw is None:
            connections_kw = simulation_of(study).shore_connections_kw
        sizes_kw = [min(s.max_kw, connections_kw.get(s.name, math.inf)) for s in study.shores]
        self.plant = with_fuel_eu(study, plant_of(with_connections(study, sizes_kw)), loads)
        # A controller is set once, so it works with the expected prices.
        fuel_per_kg = flow_prices(study, self.plant)
        self.tables = plant_tables(self.plant, fuel_per_kg)
        self._loops = [
            Loop(load, step_inputs(self.plant, load, fuel_per_kg), self.plant.identical_units)
            for load in loads
        ]
        self._places = {tuple(row): k for k, row in enumerate(self.tables.counts.tolist())}
        self._place_of = cache(lambda names: self._places[counts_of(self.plant, names)])
        self._required = r.required_columns(self.tables.plant)
        self._marginal_cost = float(np.dot(self.plant.marginal_kg_kwh, fuel_per_kg).sum())
        self.break_even = break_even(self.plant, fuel_per_kg)
        self._losses = cache(self._loss_table)
        self._own = threading.local()

    def all_running(self) -> list[Schedule]:
        """Every engine that the mode allows runs. There is no battery, and no PTO by choice."""
        settings = {"start_stop_load": (1.0, 0.0), "delay_s": 0.0, "all_running": True}
        settings["propulsion"] = {"pto_load": 0.0, "start_delay_s": 0.0}
        return self.run((), "start_stop", settings)

    def run(
        self, packs: Sequence[Pack], strategy: str, settings: Settings, *, keep: bool = True
    ) -> list[Schedule]:
        """A schedule for each load.

        Without `keep`, the schedules serve only for their totals: they may begin at any step, and
        this thread's next run overwrites their arrays.

        A sized converter that was not given comes back as the peak used or held in reserve,
        unless its losses depend on its rating.
        """
        done, advances = [], []
        for place, loop in enumerate(self._loops):
            fixed_start = bool(packs) and self.study.profile(loop.load.name).soc_start is not None
            new_state = partial(self._state, place, packs, strategy, settings)
            advances.append(partial(self._advance, place, strategy, keep))
            done.append(loop.run(new_state, advances[-1], fixed_start))
        peak_kw = np.max([state.packs["peak_kw"] for state, _, _ in done], axis=0)
        installed = tuple(
            pack
            if "converter_kw" in settings
            or self.study.battery(pack.battery).converter == "full"
            or varies_with_load(self.study.battery(pack.battery))
            else pack.model_copy(update={"converter_kw": min(pack.converter_kw, float(kw))})
            for pack, kw in zip(packs, peak_kw, strict=True)
        )
        schedules: list[Schedule] = []
        for loop, advance, (state, shown, runs) in zip(self._loops, advances, done, strict=True):
            if keep and not shown:
                _limit_to_converters(state, installed)
                shown = loop.from_the_start(state, advance, runs.schedule)
            runs = replace(runs, schedule=replace(runs.schedule, packs=installed))
            shown = replace(shown or runs.schedule, packs=installed)
            schedules.append(Repeated(**vars(shown), runs=runs))
        return schedules

    def estimate(
        self, place: int, packs: Sequence[Pack], strategy: str, settings: Settings
    ) -> Schedule:
        """A few runs of one load, for tuning. The next run overwrites its arrays."""
        state = self._state(place, packs, strategy, settings)
        runs = self._loops[place].run_briefly(state, partial(self._advance, place, strategy, False))
        runs = replace(runs, schedule=replace(runs.schedule, packs=tuple(packs)))
        return Repeated(**vars(replace(runs.schedule, load=self.loads[place])), runs=runs)

    def _advance(
        self,
        place: int,
        name: str,
        keep: bool,
        state: State,
        load: LoadProfile,
        inputs: Inputs,
        reuse: bool,
    ) -> Schedule:
        start_kwh = state.packs["stored_kwh"].copy()
        rows = self._rows(place, load.steps, len(state.packs), keep or not reuse)
        arguments = self.tables, state, *_laws(name), inputs, rows
        _compiled_loop(arguments)(*arguments)
        arrays: dict[str, Any] = rows._asdict()
        if not (state.run["has_cells"][0] or state.packs["converter_points"].any()):
            arrays["cell_loss_kw"] = None
        if not self.plant.shafts:
            arrays["machine_kw"] = arrays["shaft_unserved_kw"] = None
        return Schedule(load, (), stored_start_kwh=start_kwh, looped=False, **arrays)

    def arguments(
        self, place: int, packs: Sequence[Pack], name: str, settings: Settings, *, keep: bool = True
    ) -> tuple[Any, ...]:
        """What `run_steps` takes for one run of a load, from a cold start."""
        state, inputs = self._state(place, packs, name, settings), self._loops[place].inputs
        rows = self._rows(place, self.loads[place].steps, len(packs), keep)
        return self.tables, state, *_laws(name), inputs, rows

    def _state(self, place: int, packs: Sequence[Pack], name: str, settings: Settings) -> State:
        load, strategy = self.loads[place], strategies()[name]
        islands, modes = len(self.plant.islands), self._modes(strategy, settings)
        units, groups = self._units(load.step_s)
        sequence = self._sequence(modes, packs, strategy, settings)
        limits = pack_table(self.study, packs)
        for column in (CHARGE_KW, DISCHARGE_KW, POWER_KW, RESERVE_KW):
            limits[:, modes["resting"], column] = 0.0
        return State(
            run=self._run(load, packs, strategy, settings),
            modes=modes,
            units=units[: len(self.study.gensets)],
            groups=groups,
            packs=self._packs(load, packs, strategy, settings),
            buses=self._buses(load, settings),
            operated=np.zeros(islands, dtype=np.int64),
            load_kw=np.zeros((st.PEAK + 1, islands)),
            shaft_kw=np.zeros((st.PEAK + 1, len(self.plant.shafts))),
            need=np.zeros((islands, r.UNMET + 1)),
            memory=np.tile(np.array(strategy.memory(settings, load.step_s), float), (islands, 1)),
            ramps=np.vstack([ramps_of(self.plant, load.step_s), np.zeros(HALF_KW + 1)]),
            pack_limits=limits,
            losses=self._losses(tuple((pack.battery, pack.capacity_kwh) for pack in packs)),
            sequence=sequence,
            mains=units[len(self.study.gensets) :],
            shafts=np.zeros(len(self.plant.shafts), st.SHAFT),
            propulsion=self._propulsion(packs, settings),
        )

    def _propulsion(self, packs: Sequence[Pack], settings: Settings) -> st.Records:
        rows = np.zeros((len(self.plant.modes), len(self.plant.shafts)), st.PROPULSION)
        if not self.plant.shafts:
            return rows
        window = soc_window(self.study, packs)
        given = propulsion_by_mode(self.study, self.break_even, window, settings)
        for m, s in np.ndindex(rows.shape):
            own = given[m] | {
                first: given[m][name]
                for first, name in zip(THRESHOLDS[0], THRESHOLDS[s], strict=True)
            }
            own["pto_to_kw"] = math.inf if own["pto_to_kw"] is None else own["pto_to_kw"]
            rows[m, s] = tuple(own[name] for name in st.PROPULSION.names or ())
        return rows

    def _sequence(
        self, modes: st.Records, packs: Sequence[Pack], strategy: Strategy, settings: Settings
    ) -> Ints:
        """The genset order of each mode. It also writes the other settings into `modes`."""
        if not strategy.by_mode:
            return np.zeros((len(modes), 1), dtype=np.int64)
        given = by_mode(self.study, self.plant, packs, settings)
        sequence = np.zeros((len(modes), max(len(own["sequence"]) for own in given)), np.int64)
        for m, own in enumerate(given):
            stages = {self._place_of(tuple(names)) for names in own["sequence"]}
            modes["stages"][m], sequence[m, : len(stages)] = len(stages), sorted(stages)
        for name in given[0].keys() - {"sequence"}:
            modes[name] = [own[name] for own in given]
        return sequence

    def _run(
        self, load: LoadProfile, packs: Sequence[Pack], strategy: Strategy, settings: Settings
    ) -> st.Records:
        run, study = np.zeros(1, st.RUN), self.study
        if strategy.prices_sets:
            run["by_price"], run["hold_s"] = True, settings["hold_s"]
            run["switch_s"] = max(settings["switch_s"], load.step_s)
            run["mean_step"] = load.step_s / max(settings["window_s"], load.step_s)
            run["peak_step"] = load.step_s / max(settings["peak_memory_s"], load.step_s)
        run["min_demand_kw"] = _ALL_KW if settings.get("all_running") else -math.inf
        run["fills_below_per_kwh"] = math.inf if study.runs_on_battery else self._marginal_cost
        run["by_sequence"] = strategy.by_mode
        run["has_demand"] = strategy.demand is not None
        run["has_ramps"] = any(
            min(unit.ramp_up_kw_min, unit.ramp_up_above_half_kw_min) < math.inf
            for unit in self.plant.units
        )
        run["has_cells"] = any(study.battery(pack.battery).cell for pack in packs)
        run["start_load"], run["stop_load"] = settings["start_stop_load"]
        run["step_s"], run["step_h"], run["steps_per_h"] = load.step_s, load.step_h, 1 / load.step_h
        return run

    def _modes(self, strategy: Strategy, settings: Settings) -> st.Records:
        plant, modes = self.plant, np.zeros(len(self.plant.modes), st.MODE)
        modes["has_requirements"] = np.delete(self._required, r.DISCHARGE, axis=1).any(axis=1)
        modes["battery_is_reserve"] = self._required[:, r.RESERVE]
        modes["resting"][1:] = [m in settings.get("battery_rests_in", ()) for m in self.study.modes]
        if (
            plant.units
            and len(plant.buses) == 1
            and not (plant.shafts or strategy.prices_sets or strategy.by_mode or strategy.demand)
        ):
            modes["plain"] = ~modes["has_requirements"] & (np.array(plant.shore.max_kw) == 0)
        allowed = self.tables.plant.allowed
        modes["largest_configuration"] = [np.flatnonzero(row)[-1] for row in allowed]
        return modes

    def _units(self, step_s: float) -> tuple[st.Records, st.Records]:
        given, identical = self.plant.units, genset_groups(self.plant)
        units, groups = np.zeros(len(given), st.UNIT), np.zeros(len(identical), st.GROUP)
        units["bus"], units["since"] = [unit.bus for unit in given], _LONG_AGO
        units["island"] = [unit.shaft or 0 for unit in given]
        units["rated_kw"] = [unit.rated_kw for unit in given]
        units["max_kw"] = [unit.max_kw for unit in given]
        units["up_steps"] = [min(min_steps(u.min_up_min, step_s), _MAX_STEPS) for u in given]
        units["down_steps"] = [min(min_steps(u.min_down_min, step_s), _MAX_STEPS) for u in given]
        for g, members in enumerate(identical):
            units["group"][list(members)] = g
            groups["unit"][g], groups["start_cost"][g] = members[0], given[members[0]].start_cost
        return units, groups

    def _packs(
        self, load: LoadProfile, packs: Sequence[Pack], strategy: Strategy, settings: Settings
    ) -> st.Records:
        rows, soc_start = np.zeros(len(packs), st.PACK), self.study.profile(load.name).soc_start
        for row, pack in zip(rows, packs, strict=True):
            battery = self.study.battery(pack.battery)
            usual = battery.soc_min + strategy.target_in_window * (
                battery.soc_max - battery.soc_min
            )
            target = min(max(settings.get("soc_target", usual), battery.soc_min), battery.soc_max)
            row["bus"], row["working_kwh"] = pack.section, pack.working_kwh
            row["soc_target"] = target
            row["points_per_kwh"] = (st.LOSS_POINTS - 1) / pack.working_kwh
            row["stored_kwh"] = pack.working_kwh * (target if soc_start is None else soc_start)
            curve = converter_curve(battery, pack.converter_kw)
            row["converter"][:, : curve.shape[1]], row["converter_points"] = curve, curve.shape[1]
            row["wear_cost"] = battery.cost_per_kwh / (full_cycles(battery) or math.inf)
        return rows

    def _buses(self, load: LoadProfile, settings: Settings) -> st.Records:
        buses = np.zeros(len(self.plant.islands), BUS)
        buses["step_s"], buses["marginal_cost"] = load.step_s, self._marginal_cost
        buses["delay_s"] = settings["delay_s"]
        buses["stop_delay_s"] = settings.get("stop_delay_s", settings["delay_s"])
        return buses

    def _loss_table(self, packs: tuple[tuple[str, float], ...]) -> Floats:
        table, soc = np.zeros((len(packs), 2, st.LOSS_POINTS)), np.linspace(0, 1, st.LOSS_POINTS)
        for rows, (name, capacity_kwh) in zip(table, packs, strict=True):
            if (battery := self.study.battery(name)).cell:
                rows[:] = loss_per_kw(battery, capacity_kwh, soc)
        return table

    def _rows(self, place: int, steps: int, packs: int, keep: bool) -> Rows:
        """Fresh memory costs about as much time as filling it, so a sweep reuses its arrays."""
        spare = {} if keep else vars(self._own)
        if (key := f"{place} {steps} {packs}") not in spare:
            gensets = len(self.plant.units)
            buses, shafts = len(self.plant.buses), len(self.plant.shafts)
            counts = gensets, packs, packs, packs, buses, buses, shafts, shafts
            floats = (np.empty((count, steps)) for count in counts)
            spare[key] = Rows(np.empty((gensets, steps), np.bool_), *floats)
        return spare[key]


def _limit_to_converters(state: State, packs: Sequence[Pack]) -> None:
    """Steps after the counted ones must keep within the converters that those have sized."""
    for row, limits, pack in zip(state.packs, state.pack_limits, packs, strict=True):
        for name, column in (("rated_charge_kw", CHARGE_KW), ("rated_discharge_kw", DISCHARGE_KW)):
            row[name] = min(row[name], pack.converter_kw)
            limits[:, column] = np.minimum(limits[:, column], pack.converter_kw)


def _laws(name: str) -> tuple[Law, Law]:
    strategy = strategies()[name]
    return strategy.split, strategy.demand or strategy.split


def _compiled_loop(arguments: tuple[Any, ...]) -> Law:
    """The one compiled loop. It takes a strategy's functions as pointers, so it serves them all."""
    loop: Any = run_steps
    with _COMPILING:
        if hasattr(loop, "overloads") and not loop.overloads:
            kinds = [numba.typeof(argument) for argument in arguments]
            kinds[2:4] = [numba.types.FunctionType(_LAW)] * 2
            loop.compile(tuple(kinds))
            loop.disable_compile()
    return cast(Law, loop)
