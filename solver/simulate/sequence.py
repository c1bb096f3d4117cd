"""Which units run under power management settings: the first stage of the order that is enough.

`docs/simulator.md` states this logic in words, and the settings sheet gives its limits in kW.
"""

from typing import Any

from solver.compiled import helper, rare
from solver.simulate import commitment
from solver.simulate.bus import Bus, Engines
from solver.simulate.mode_rules import shortfall
from solver.simulate.state import NOW, State, Tables

_NOISE = 1e-9


@helper
def enter_mode(state: State) -> None:
    run = state.run[0]
    mode = state.modes[run.mode]
    for i in state.operated[: run.islands]:
        bus, rated_kw = state.buses[i], 0.0
        for p in range(len(state.packs)):
            rated_kw += state.packs[p].rated_discharge_kw if state.packs[p].island == i else 0.0
        bus.start_load, bus.stop_load = mode.start_load, mode.stop_load
        bus.support_kw, bus.charge_load = min(mode.battery_kw, rated_kw), mode.charge_load
        bus.soc_low, bus.soc_floor = max(mode.soc_low, bus.soc_min), mode.reserve_soc
        bus.soc_high = min(mode.soc_high, bus.soc_max)


@helper
def _carries(bus: Bus, engines: Engines, is_smaller: bool) -> bool:
    limit_kw = min(bus.start_load * engines.rated_kw, engines.top_kw)
    if is_smaller:
        limit_kw += bus.support_kw if bus.soc >= bus.soc_high - _NOISE else 0.0
        limit_kw *= bus.stop_load / bus.start_load
    elif bus.soc > bus.soc_low + _NOISE:
        limit_kw += bus.support_kw
    return bus.load_kw <= limit_kw + _NOISE and not _overloaded(bus, engines)


@helper
def _overloaded(bus: Bus, engines: Engines) -> bool:
    return bus.load_kw > engines.top_kw + bus.utmost_kw + bus.shore_spare_kw + _NOISE


@helper
def _in_island(tables: Tables, state: State, stage: int, i: int) -> int:
    """The configuration that is `stage` in island `i`, and the running one elsewhere."""
    run = state.run[0]
    if run.islands == 1:
        return stage
    for k in range(len(tables.counts)):
        same = True
        for g in range(len(state.groups)):
            source = stage if state.units[state.groups[g].unit].island == i else run.configuration
            same &= tables.counts[k, g] == tables.counts[source, g]
        if same:
            return k
    return run.configuration


@helper
def _wanted(tables: Tables, state: State, mode: Any, i: int) -> int:
    """The first stage that carries the load and keeps the rules and the minimum times.

    If none carries the load, it is the largest that keeps the others; -1 if there is none.
    """
    run, bus = state.run[0], state.buses[i]
    now, fallback = run.configuration, -1
    now_kw = tables.engines[now, i].rated_kw
    for stage in state.sequence[run.mode, : mode.stages]:
        engines = tables.engines[stage, i]
        is_smaller = engines.rated_kw < now_kw and tables.plant.allowed[run.mode, now]
        carries = _carries(bus, engines, is_smaller)
        if is_smaller and not carries:
            continue
        k = _in_island(tables, state, stage, i)
        if not tables.plant.allowed[run.mode, k] or shortfall(tables, state, k, NOW) > 0:
            continue
        if k != now and commitment.changes(tables, state, k)[0]:
            continue
        if is_smaller and commitment.would_run_empty(tables, state, k, i):
            continue
        if carries:
            return k
        fallback = k
    return fallback


@rare
def commit(tables: Tables, state: State, new_mode: bool) -> None:
    run = state.run[0]
    mode = state.modes[run.mode]
    for i in state.operated[: run.islands]:
        now, bus = run.configuration, state.buses[i]
        engines = tables.engines[now, i]
        commitment.apply_minimum_times(run, state.units, state.groups)
        k = _wanted(tables, state, mode, i)
        k = now if k < 0 else k
        larger = tables.engines[k, i].rated_kw > engines.rated_kw
        bus.above_s = bus.above_s + bus.step_s if larger else 0.0
        bus.below_s = bus.below_s + bus.step_s if k != now and not larger else 0.0
        bus.overload_s = bus.overload_s + bus.step_s if _overloaded(bus, engines) else 0.0
        # In an overload, a genset starts as fast as it can: in the study's `delay_s`.
        urgent = bus.overload_s > 0 and (engines.rated_kw == 0 or bus.overload_s >= bus.delay_s)
        due = bus.above_s > mode.start_delay_s + _NOISE or bus.below_s > mode.stop_delay_s + _NOISE
        # A change of mode is planned, so the units that it needs are there in time.
        if k != now and (due or urgent or new_mode or not _keeps_rules(tables, state)):
            commitment.switch_to(tables, state, k)
            bus.above_s = bus.below_s = 0.0
    _leave_the_order_if_needed(tables, state)


@helper
def _keeps_rules(tables: Tables, state: State) -> bool:
    run = state.run[0]
    allowed = tables.plant.allowed[run.mode, run.configuration]
    return allowed and shortfall(tables, state, run.configuration, NOW) == 0


@helper
def _leave_the_order_if_needed(tables: Tables, state: State) -> None:
    """Any genset starts where no stage can keep the mode's rules or carry the load."""
    run, needed = state.run[0], not _keeps_rules(tables, state)
    for i in state.operated[: run.islands]:
        bus, engines = state.buses[i], tables.engines[run.configuration, i]
        overloaded = _overloaded(bus, engines)
        needed |= overloaded and (engines.rated_kw == 0 or bus.overload_s >= bus.delay_s)
        bus.need_kw = bus.load_kw if overloaded else commitment.carries_kw(bus, engines)
    if needed:
        commitment.switch_to(tables, state, commitment.smallest_for_need(tables, state))
