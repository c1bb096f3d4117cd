"""Which main engines run: the propulsion controller's thresholds, delays and interlocks.

A set of main engines is a number with one bit for each engine. The gensets are chosen afterwards,
so each set is judged beside all the gensets that could run.
"""

from typing import Any

from solver.compiled import helper, rare
from solver.plant import table as tb
from solver.plant.shafts import machine_kw_for, max_taken_kw, shaft_short_kw
from solver.simulate.bus import Bus, band, clip, towards_kw
from solver.simulate.commitment import WORST, apply_minimum_times
from solver.simulate.mode_rules import shortfall
from solver.simulate.state import NOW, State, Tables

_NOISE = 1e-6
# Charging slows as it nears its end, so this close counts as there.
_NEAR_SOC = 0.002

# How far a set falls short, the most important first: of the engines that the mode requires, of the
# mode's other rules, of minimum times, of the propellers' power, and of the switchboard's.
Faults = tuple[float, float, float, float, float]
MISSING, RULES, TOO_SOON, PROPELLER_KW, SWITCHBOARD_KW = range(5)


@rare
def choose(tables: Tables, state: State, new_mode: bool) -> None:
    """Start the main engines that are due, and mark those that are due to stop as leaving."""
    run, mains = state.run[0], state.mains
    k, now = _available_gensets(tables, state), run.main_set
    for i in state.operated[: run.islands]:
        state.buses[i].available_kw = tables.engines[k, i].top_kw
        _watch_battery(state, i)
    faults = _faults(tables, state, k, now, now)
    best, best_faults, best_rank = now, faults, _rank(tables, state, now, now)
    for j in range(tables.missing_mains.shape[1]):
        if j == now or tables.missing_mains[run.mode, j] < 0:
            continue
        rank = _rank(tables, state, j, now)
        if rank < best_rank or max(best_faults) > 0:
            own = _faults(tables, state, k, j, now)
            if own < best_faults or (own == best_faults and rank < best_rank):
                best, best_faults, best_rank = j, own, rank

    overloaded = best_faults < faults
    run.overload_s = run.overload_s + run.step_s if overloaded else 0.0
    # A change of mode is planned, so the engines that it needs are there in time.
    at_once = new_mode or best_faults[:TOO_SOON] < faults[:TOO_SOON]
    urgent = overloaded and (run.overload_s >= state.buses[0].delay_s or _dead(tables, state, now))
    settings, chosen, stops = state.propulsion[run.mode, 0], now, 0
    for n in range(len(mains)):
        main, bit = mains[n], 1 << n
        main.waiting_s = main.waiting_s + run.step_s if (best ^ now) & bit else 0.0
        if best & bit and (at_once or urgent or main.waiting_s > settings.start_delay_s + _NOISE):
            chosen |= bit
        elif not best & bit and (at_once or main.waiting_s > settings.stop_delay_s + _NOISE):
            stops |= bit
    # No engine stops before those that replace it have started.
    _switch_to(tables, state, chosen if best & ~chosen else chosen & ~stops, now)


@helper
def _available_gensets(tables: Tables, state: State) -> int:
    """The largest configuration that the mode and the rest times allow."""
    run = state.run[0]
    apply_minimum_times(run, state.units, state.groups)
    for k in range(len(tables.counts) - 1, 0, -1):
        available = tables.plant.allowed[run.mode, k]
        for g in range(len(state.groups)):
            available &= tables.counts[k, g] <= state.groups[g].max_count
        if available:
            return k
    return 0


@helper
def _watch_battery(state: State, i: int) -> None:
    """A main engine that runs only because the battery was low runs until that is charged."""
    bus, settings = state.buses[i], state.propulsion[state.run[0].mode]
    charging = False
    for s in range(len(state.shafts)):
        shaft = state.shafts[s]
        idle = shaft.propeller_kw <= settings[s].electric_below_kw
        charging |= shaft.island == i and idle and shaft.machine_kw > 0
    if bus.soc <= settings[0].soc_low + _NOISE:
        bus.drained = True
    elif bus.soc >= settings[0].soc_high - _NEAR_SOC or (
        not charging and bus.soc >= settings[0].soc_low + band(bus)
    ):
        bus.drained = False


@helper
def backing_kw(bus: Bus, settings: Any, load_kw: float, for_s: float) -> float:
    """What gensets, shore and battery can be counted on for. `load_kw` is that without PTI."""
    kw = bus.available_kw if settings.pti_from_gensets else clip(load_kw, 0.0, bus.available_kw)
    if bus.capacity_kwh > 0 and not bus.drained:
        lasting_kw = towards_kw(bus, bus.soc_min, max(for_s, bus.delay_s + bus.step_s))
        kw += clip(lasting_kw, 0.0, bus.discharge_kw)
    return kw + bus.shore_kw + bus.shore_spare_kw


@helper
def _machine_kw(tables: Tables, state: State, j: int, s: int) -> float:
    """The maximum PTO under set `j`. Where it is negative, the PTI that the propeller needs."""
    row, propeller_kw = j * len(tables.counts), state.shafts[s].propeller_kw
    return machine_kw_for(tables.plant, s, max_taken_kw(tables.plant, row, s, propeller_kw))


@rare
def _faults(tables: Tables, state: State, k: int, j: int, now: int) -> Faults:
    run, row = state.run[0], j * len(tables.counts)
    if tables.missing_mains[run.mode, j] < 0:
        return WORST, 0.0, 0.0, 0.0, 0.0
    too_soon = rest_s = short_kw = lack_kw = 0.0
    for n in range(len(state.mains)):
        main = state.mains[n]
        if j >> n & 1:
            too_soon += not main.on and run.step - main.since < main.down_steps
        elif now >> n & 1:
            too_soon += run.step - main.since < main.up_steps
            rest_s = max(rest_s, main.down_steps * run.step_s)
    for i in state.operated[: run.islands]:
        bus, load_kw = state.buses[i], state.load_kw[NOW, i]
        net_kw = load_kw
        for s in range(len(state.shafts)):
            if state.shafts[s].island == i:
                net_kw -= _machine_kw(tables, state, j, s)
                short_kw += shaft_short_kw(tables.plant, row, s, state.shafts[s].propeller_kw)
        given_kw = backing_kw(bus, state.propulsion[run.mode, 0], load_kw, rest_s)
        lack_kw += max(0.0, net_kw - given_kw - _NOISE)
        bus.load_kw = net_kw - bus.shore_kw
    run.main_set = j
    broken = shortfall(tables, state, k, NOW)
    # The requirements include what the propellers lack, which is ranked on its own here.
    broken = broken if broken > short_kw + _NOISE else 0.0
    missing = float(tables.missing_mains[run.mode, j])
    return missing, broken, too_soon, max(0.0, short_kw - _NOISE), lack_kw


@helper
def _rank(tables: Tables, state: State, j: int, now: int) -> tuple[float, float, float]:
    """The power beyond the thresholds; then the running rating; then what settles a tie."""
    run, plant, count = state.run[0], tables.plant, len(tables.counts)
    beyond_kw = size_kw = tie = 0.0
    for s in range(len(state.shafts)):
        settings, propeller_kw = state.propulsion[run.mode, s], state.shafts[s].propeller_kw
        rated_kw = plant.shaft_totals[j * count, s, tb.RATED_KW]
        now_kw = plant.shaft_totals[now * count, s, tb.RATED_KW]
        demand_kw = propeller_kw / plant.shafts[s, tb.GEARBOX_EFF]
        if rated_kw > 0:
            share = settings.stop_load if rated_kw < now_kw else settings.start_load
            beyond_kw += max(0.0, demand_kw - share * rated_kw - _NOISE)
        elif propeller_kw > (
            settings.electric_below_kw if now_kw > 0 else settings.mechanical_above_kw
        ):
            beyond_kw += demand_kw
        size_kw += rated_kw
    for n in range(len(state.mains)):
        main = state.mains[n]
        # The fewest changes, then the first shaft, then the engine with the fewest hours.
        tie += (j ^ now) >> n & 1
        tie += (j >> n & 1) * (1e-2 * main.island + 1e-12 * main.steps_run)
    return beyond_kw, -size_kw if run.min_demand_kw > 0 else size_kw, tie


@helper
def _dead(tables: Tables, state: State, now: int) -> bool:
    """Whether nothing at all drives a propeller, or a switchboard would black out."""
    run, plant, dead = state.run[0], tables.plant, False
    for i in state.operated[: run.islands]:
        bus = state.buses[i]
        given_kw = bus.available_kw + bus.utmost_kw + bus.shore_kw + bus.shore_spare_kw
        for s in range(len(state.shafts)):
            if state.shafts[s].island == i:
                given_kw += max(0.0, _machine_kw(tables, state, now, s))
                stopped = plant.shaft_totals[now * len(tables.counts), s, tb.COUNT] == 0
                has_pti = plant.machines[s, tb.TAKEN_KW, 0] < 0
                dead |= stopped and not has_pti and state.shafts[s].propeller_kw > 0
        dead |= state.load_kw[NOW, i] > given_kw + _NOISE
    return dead


@helper
def _switch_to(tables: Tables, state: State, j: int, now: int) -> None:
    run = state.run[0]
    run.main_set = j
    for n in range(len(state.mains)):
        main = state.mains[n]
        if (j ^ now) >> n & 1:
            main.waiting_s = 0.0
        if j >> n & 1 and not main.on:
            main.on, main.kw = True, -1.0
            # Those that run at the first step have been running for long enough.
            main.since = run.step if run.step > 0 else main.since
            shaft, settings = state.shafts[main.island], state.propulsion[run.mode, main.island]
            if shaft.propeller_kw <= settings.electric_below_kw:
                state.buses[shaft.island].drained = True
        main.leaving = main.on and not j >> n & 1
        if main.leaving and not tables.unit_allowed[len(state.units) + n, run.mode]:
            stop(run, main)


@helper
def stop(run: Any, main: Any) -> None:
    main.steps_run += run.step - max(0, main.since)
    main.since, main.kw = run.step, 0.0
    main.on = main.leaving = False
