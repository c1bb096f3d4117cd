"""Run one set of packs and one controller through a load, and return the schedule."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, cast

import numba
import numpy as np

from solver.ageing.cycles import full_cycles
from solver.arrays import Floats
from solver.loads.profile import LoadProfile
from solver.plant import rules as r
from solver.plant.cells import loss_per_kw
from solver.plant.fuel import marginal_kg_kwh
from solver.plant.packs import LOW_KWH, pack_table
from solver.plant.ramps import HALF_KW, ramp_table
from solver.plant.sets import section_of, twin_groups
from solver.schedule import Pack, Schedule
from solver.simulate import state as st
from solver.simulate.bus import BUS, ENGINES, SHIP
from solver.simulate.designs import Settings
from solver.simulate.loop import Law, run_steps
from solver.simulate.state import Rows, State
from solver.simulate.tables import fuel_cost_per_kg, plant_tables, shore_first
from solver.study.model import Study
from solver.study.strategies import Strategy, strategies

_ALL_KW = 1e9
# After this many laps that each drain the battery, the next starts empty.
_LAPS = 3
# Of the load's energy.
_NOT_DRAINED = 5e-4
_LONG_AGO = -(10**15)
_LAW = numba.float64(numba.from_dtype(BUS), numba.from_dtype(ENGINES), numba.float64[::1])
_COMPILING = threading.Lock()


class Simulator:
    """One study's plant and loads, ready for any number of designs, on any number of threads."""

    def __init__(self, study: Study, loads: Sequence[LoadProfile]) -> None:
        self.study, self.loads = study, tuple(loads)
        self._plant = plant_tables(study)
        self._groups = twin_groups(study)
        self._marginal_cost = marginal_kg_kwh(study.gensets) * fuel_cost_per_kg(study)
        self._shore_first = [shore_first(study, load) for load in loads]
        self._losses = cache(self._loss_table)
        self._own = threading.local()

    def all_running(self) -> list[Schedule]:
        """Every genset that the mode allows runs, and there is no battery."""
        settings = {"start_stop_load": (1.0, 0.0), "delay_s": 0.0, "all_running": True}
        return self.run((), "start_stop", settings)

    def run(
        self, packs: Sequence[Pack], strategy: str, settings: Settings, *, keep: bool = True
    ) -> list[Schedule]:
        """A schedule for each load. Unless they are to `keep`, this thread's next run reuses them.

        A sized converter that was not given comes back as the peak used or held in reserve.
        """
        schedules, peak_kw = [], np.zeros(len(packs))
        for place, load in enumerate(self.loads):
            state, start_kwh, rows = self._lap(place, packs, strategy, settings, keep)
            peak_kw = np.maximum(peak_kw, state.packs["peak_kw"])
            if not state.run["has_cells"][0]:
                rows["cell_loss_kw"] = None
            schedules.append(Schedule(load, (), stored_start_kwh=start_kwh, looped=False, **rows))
        installed = tuple(
            pack
            if "converter_kw" in settings or self.study.battery(pack.battery).converter == "full"
            else pack.model_copy(update={"converter_kw": min(pack.converter_kw, float(kw))})
            for pack, kw in zip(packs, peak_kw, strict=True)
        )
        return [replace(schedule, packs=installed) for schedule in schedules]

    def _lap(
        self, place: int, packs: Sequence[Pack], strategy: str, settings: Settings, keep: bool
    ) -> tuple[State, Floats, dict[str, Any]]:
        """With `never_drained`, a run that ends emptier than it began is begun again from its end.

        Drained energy is charged at the marginal rate, but the running hours that it saves are not.
        """
        load, start_kwh = self.loads[place], None
        fixed = (
            not settings.get("never_drained") or self.study.profile(load.name).soc_start is not None
        )
        for lap in range(_LAPS + 1):
            arguments = self.arguments(place, packs, strategy, settings, keep=keep)
            state: State = arguments[1]
            stored_kwh = state.packs["stored_kwh"]
            if start_kwh is not None:
                stored_kwh[:] = start_kwh if lap < _LAPS else state.pack_limits[:, 0, LOW_KWH]
            start_kwh = stored_kwh.copy()
            _compiled_loop(arguments)(*arguments)
            drained_kwh = np.maximum(0, start_kwh - stored_kwh).sum()
            if fixed or drained_kwh <= _NOT_DRAINED * abs(load.load_kw.sum()) * load.step_h:
                break
            start_kwh = np.minimum(start_kwh, stored_kwh)
        assert start_kwh is not None
        return state, start_kwh, arguments[-1]._asdict()

    def arguments(
        self, place: int, packs: Sequence[Pack], name: str, settings: Settings, *, keep: bool = True
    ) -> tuple[Any, ...]:
        """What `run_steps` takes for one load."""
        load, strategy = self.loads[place], strategies()[name]
        state = State(
            self._run(load, packs, strategy, settings),
            self._modes(strategy, settings),
            *self._gensets(load.step_s),
            self._packs(load, packs, strategy, settings),
            self._buses(load, settings),
            np.tile(np.array(strategy.memory(settings, load.step_s), float), (SHIP + 1, 1)),
            np.vstack([ramp_table(self.study, load.step_s), np.zeros(HALF_KW + 1)]),
            pack_table(self.study, packs),
            self._losses(tuple((pack.battery, pack.capacity_kwh) for pack in packs)),
        )
        return (
            self._plant,
            state,
            strategy.split,
            strategy.demand or strategy.split,
            np.ascontiguousarray(load.section_kw, dtype=np.float64),
            np.ascontiguousarray(load.mode, dtype=np.int16),
            self._shore_first[place],
            self._rows(place, len(packs), keep),
        )

    def _run(
        self, load: LoadProfile, packs: Sequence[Pack], strategy: Strategy, settings: Settings
    ) -> st.Records:
        run, study = np.zeros(1, st.RUN), self.study
        if strategy.prices_sets:
            run["by_price"], run["hold_s"] = True, settings["hold_s"]
            run["switch_s"] = max(settings["switch_s"], load.step_s)
            run["mean_step"] = load.step_s / max(settings["window_s"], load.step_s)
            run["peak_step"] = load.step_s / max(settings["peak_memory_s"], load.step_s)
        run["least_demand_kw"] = _ALL_KW if settings.get("all_running") else -math.inf
        run["has_demand"] = strategy.demand is not None
        run["has_ramps"] = any(g.ramp_kw_min or g.ramp_above_half_kw_min for g in study.gensets)
        run["has_cells"] = any(study.battery(pack.battery).cell for pack in packs)
        run["start_load"], run["stop_load"] = settings["start_stop_load"]
        run["step_s"], run["step_h"], run["steps_per_h"] = load.step_s, load.step_h, 1 / load.step_h
        return run

    def _modes(self, strategy: Strategy, settings: Settings) -> st.Records:
        rules, allowed = self._plant.rules, self._plant.allowed
        modes = np.zeros(len(rules), st.MODE)
        modes["has_reserves"] = rules[:, [r.ONLINE_KW, r.MIN_STORED_KWH, r.LOSS_OF]].any(axis=1)
        modes["has_rules"] = modes["has_reserves"] | ~self._plant.enough[:, 0]
        modes["resting"][1:] = [m in settings.get("battery_rests_in", ()) for m in self.study.modes]
        modes["shore_fills"] = rules[:, r.SHORE_PRICE] < self._marginal_cost
        if len(self.study.sections) == 1 and not strategy.prices_sets and not strategy.demand:
            modes["plain"] = ~modes["has_reserves"] & (rules[:, r.SHORE_KW] == 0)
        modes["largest_set"] = [np.flatnonzero(row)[-1] for row in allowed]
        return modes

    def _gensets(self, step_s: float) -> tuple[st.Records, st.Records]:
        given = self.study.gensets
        gensets, groups = np.zeros(len(given), st.GENSET), np.zeros(len(self._groups), st.GROUP)
        gensets["section"], gensets["since"] = section_of(self.study), _LONG_AGO
        gensets["rated_kw"] = [genset.rated_kw for genset in given]
        gensets["top_kw"] = [genset.top_kw for genset in given]
        gensets["up_steps"] = [_steps(genset.min_up_min, step_s) for genset in given]
        gensets["down_steps"] = [_steps(genset.min_down_min, step_s) for genset in given]
        for i, members in enumerate(self._groups):
            gensets["group"][members] = i
            groups["genset"][i], groups["start_cost"][i] = members[0], given[members[0]].start_cost
        return gensets, groups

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
            row["section"], row["working_kwh"] = pack.section, pack.working_kwh
            row["soc_target"] = target
            row["points_per_kwh"] = (st.LOSS_POINTS - 1) / pack.working_kwh
            row["stored_kwh"] = pack.working_kwh * (target if soc_start is None else soc_start)
            row["wear_cost"] = battery.cost_per_kwh / (full_cycles(battery) or math.inf)
        return rows

    def _buses(self, load: LoadProfile, settings: Settings) -> st.Records:
        buses = np.zeros(SHIP + 1, BUS)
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

    def _rows(self, place: int, packs: int, keep: bool) -> Rows:
        """Fresh memory costs about as much time as filling it, so a sweep reuses its arrays."""
        spare = {} if keep else vars(self._own)
        if (key := f"{place} {packs}") not in spare:
            steps, gensets = self.loads[place].steps, len(self.study.gensets)
            counts = (gensets, packs, packs, packs, *[len(self.study.sections)] * 2)
            floats = (np.empty((count, steps)) for count in counts)
            spare[key] = Rows(np.empty((gensets, steps), np.bool_), *floats)
        return spare[key]


def _steps(minutes: float, step_s: float) -> int:
    return math.ceil(min(minutes * 60 / step_s, 1e9) - 1e-9)


def _compiled_loop(arguments: tuple[Any, ...]) -> Law:
    """The one compiled loop. It takes a strategy's laws as pointers, so that it serves them all."""
    loop: Any = run_steps
    with _COMPILING:
        if hasattr(loop, "signatures") and not loop.signatures:
            kinds = [numba.typeof(argument) for argument in arguments]
            kinds[2:4] = [numba.types.FunctionType(_LAW)] * 2
            kinds[4:6] = [kind.copy(readonly=True) for kind in kinds[4:6]]
            loop.compile(tuple(kinds))
            loop.disable_compile()
    return cast(Law, loop)
