"""Which units run: the start/stop logic, and how a change of configuration is made."""

from typing import Any

from solver.compiled import helper, rare
from solver.simulate.bus import Bus, Engines
from solver.simulate.mode_rules import shortfall
from solver.simulate.state import NOW, State, Tables

WORST = 1e300
# Ranks one broken minimum time above any shortfall of power.
TOO_SOON = 1e10


@helper
def carries_kw(bus: Bus, engines: Engines) -> float:
    """The highest load at which no further genset is started."""
    return min(bus.start_load * engines.rated_kw, engines.top_kw)


@rare
def apply_minimum_times(run: Any, units: Any, groups: Any) -> None:
    for g in range(len(groups)):
        groups[g].min_count = groups[g].max_count = 0
    for u in range(len(units)):
        unit = units[u]
        group, elapsed = groups[unit.group], run.step - unit.since
        group.min_count += unit.on and elapsed < unit.up_steps
        group.max_count += unit.on or elapsed >= unit.down_steps


@helper
def changes(tables: Tables, state: State, k: int) -> tuple[int, int, float]:
    """For a change to `k`: minimum times broken, units switched, and the cost of starts."""
    too_soon, switched, start_cost = 0, 0, 0.0
    for g in range(len(state.groups)):
        group, count = state.groups[g], tables.counts[k, g]
        more = count - tables.counts[state.run[0].configuration, g]
        too_soon += max(0, group.min_count - count, count - group.max_count)
        switched += abs(more)
        start_cost += max(0, more) * group.start_cost
    return too_soon, switched, start_cost


@helper
def would_run_empty(tables: Tables, state: State, k: int, i: int) -> bool:
    """Whether the battery would run out while the units that configuration `k` stops must rest."""
    run, bus = state.run[0], state.buses[i]
    lacking_kw, rest_steps = bus.load_kw, 0
    for g in range(len(state.groups)):
        unit = state.units[state.groups[g].unit]
        if unit.island == i and tables.unit_allowed[state.groups[g].unit, run.mode]:
            stops = tables.counts[run.configuration, g] - tables.counts[k, g]
            stops = max(0, stops) if unit.down_steps > 1 else 0
            lacking_kw -= (state.groups[g].max_count - stops) * unit.max_kw
            rest_steps = max(rest_steps, unit.down_steps if stops else 0)
    usable_kwh = (bus.soc - bus.soc_min) * bus.capacity_kwh * bus.discharge_efficiency
    return lacking_kw * rest_steps * run.step_h > usable_kwh + 1e-9


@rare
def smallest_for_need(tables: Tables, state: State) -> int:
    """The smallest configuration that carries each island's `need_kw`.

    The mode's rules come first, then the minimum times, then the need.
    """
    run = state.run[0]
    apply_minimum_times(run, state.units, state.groups)
    best, best_short, best_lack, best_size = 0, WORST, WORST, WORST
    for k in range(len(tables.counts)):
        if not tables.plant.allowed[run.mode, k]:
            continue
        too_soon, switched, _ = changes(tables, state, k)
        lack, size = too_soon * TOO_SOON, switched * 1e-4
        for i in state.operated[: run.islands]:
            bus, engines = state.buses[i], tables.engines[k, i]
            lack += max(0.0, bus.need_kw - carries_kw(bus, engines))
            size += engines.rated_kw
        better = lack < best_lack - 1e-6 or (lack < best_lack + 1e-6 and size < best_size)
        if better or best_short > 0:
            short = shortfall(tables, state, k, NOW)
            if short < best_short - 1e-6 or (short < best_short + 1e-6 and better):
                best, best_short, best_lack, best_size = k, short, lack, size
    return best


@rare
def step_down(tables: Tables, state: State, i: int) -> int:
    """The next smaller configuration of island `i` that needs no new start.

    If the load is low enough, several units stop at once.
    """
    run, bus = state.run[0], state.buses[i]
    apply_minimum_times(run, state.units, state.groups)
    now = run.configuration
    best, best_rank = now, WORST
    for k in range(now):
        engines = tables.engines[k, i]
        if not tables.plant.allowed[run.mode, k] or bus.demand_kw > carries_kw(bus, engines):
            continue
        if not _is_smaller(tables, state, k, i):
            continue
        too_soon, switched, _ = changes(tables, state, k)
        # The largest one from which no further stop would follow, or else the smallest of all.
        halts = bus.below_peak_kw >= bus.stop_load * engines.rated_kw > 0
        rank = (-engines.rated_kw if halts else engines.rated_kw + 1) + switched * 1e-4
        if too_soon or rank >= best_rank or would_run_empty(tables, state, k, i):
            continue
        if shortfall(tables, state, k, NOW) == 0:
            best, best_rank = k, rank
    return best


@helper
def _is_smaller(tables: Tables, state: State, k: int, i: int) -> bool:
    """Whether `k` is smaller than the running configuration in island `i`, and equal elsewhere."""
    now = state.run[0].configuration
    for g in range(len(state.groups)):
        elsewhere = state.units[state.groups[g].unit].island != i
        if elsewhere and tables.counts[k, g] != tables.counts[now, g]:
            return False
    return tables.engines[k, i].rated_kw < tables.engines[now, i].rated_kw


@rare
def switch_to(tables: Tables, state: State, k: int) -> None:
    """Start and stop units. Of identical units, the least used starts and the most used stops."""
    run, units = state.run[0], state.units
    for g in range(len(state.groups)):
        more = tables.counts[k, g] - tables.counts[run.configuration, g]
        for _ in range(abs(more)):
            chosen, best = 0, WORST
            for u in range(len(units)):
                unit = units[u]
                if unit.group != g or (unit.on and not unit.leaving) == (more > 0):
                    continue
                elapsed = run.step - unit.since
                if more < 0:
                    rank = max(0, unit.up_steps - elapsed) * TOO_SOON - unit.steps_run
                    rank -= run.step - max(0, unit.since)
                elif unit.leaving:
                    rank = -1.0
                else:
                    rank = max(0, unit.down_steps - elapsed) * TOO_SOON + unit.steps_run
                if rank < best or (rank == best and more < 0):
                    chosen, best = u, rank
            unit = units[chosen]
            if more < 0 or unit.leaving:
                unit.leaving = more < 0
                run.leaving += 1 if more < 0 else -1
            else:
                unit.on = True
                # Those that run at the first step have been running for long enough.
                unit.since = run.step if run.step > 0 else unit.since
                unit.kw = -1.0
    for i in state.operated[: run.islands]:
        if tables.engines[k, i].rated_kw != tables.engines[run.configuration, i].rated_kw:
            state.buses[i].above_s = state.buses[i].below_s = 0.0
    if k != run.configuration:
        run.configuration, run.switched_at = k, run.step
    for i in state.operated[: run.islands]:
        _find_neighbours(tables, state, i)


@helper
def _find_neighbours(tables: Tables, state: State, i: int) -> None:
    """The next ratings up and down, so that most steps see at once that nothing can change."""
    run, bus = state.run[0], state.buses[i]
    now_kw = tables.engines[run.configuration, i].rated_kw
    bus.smaller_kw = bus.larger_kw = -1.0
    for k in range(len(tables.counts)):
        rated_kw = tables.engines[k, i].rated_kw
        allowed = tables.plant.allowed[run.mode, k]
        if allowed and rated_kw > now_kw:
            bus.larger_kw = rated_kw
        elif allowed and rated_kw < now_kw and tables.plant.missing[run.mode, k] == 0:
            bus.smaller_kw = max(bus.smaller_kw, rated_kw)


@helper
def watch_load(bus: Bus, engines: Engines) -> tuple[bool, bool]:
    """Run the two timers. Returns whether a start, and whether a stop, falls due in this step."""
    above = bus.demand_kw > carries_kw(bus, engines)
    below = bus.demand_kw < bus.stop_load * engines.rated_kw or bus.demand_kw <= 0
    bus.above_s = bus.above_s + bus.step_s if above else 0.0
    bus.below_peak_kw = max(bus.below_peak_kw if bus.below_s > 0 else -WORST, bus.demand_kw)
    bus.below_s = bus.below_s + bus.step_s if below else 0.0
    # In a blackout, a genset starts without the delay.
    dead = engines.rated_kw == 0 and bus.load_kw > bus.utmost_kw + bus.shore_spare_kw
    start = (dead or bus.above_s > bus.delay_s + 1e-9) and bus.larger_kw >= 0
    if start:
        bus.need_kw = max(bus.demand_kw, bus.load_kw) if dead else bus.demand_kw
    else:
        bus.need_kw = carries_kw(bus, engines)
    fits = bus.smaller_kw >= 0 and bus.demand_kw <= bus.start_load * bus.smaller_kw
    return start, fits and bus.below_s > bus.stop_delay_s + 1e-9
