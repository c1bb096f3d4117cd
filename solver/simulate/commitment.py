"""Which gensets run: the start/stop logic, and how a change of set is made."""

from typing import Any

from solver.compiled import helper, rare
from solver.simulate.battery import rules_short
from solver.simulate.bus import Bus, Engines
from solver.simulate.state import Plant, State

WORST = 1e300
# Ranks one broken minimum time above any shortfall of power.
TOO_SOON = 1e10


@helper
def carries_kw(bus: Bus, engines: Engines) -> float:
    """The most load at which these engines do not call for another."""
    return min(bus.start_load * engines.rated_kw, engines.top_kw)


@rare
def apply_minimum_times(run: Any, gensets: Any, groups: Any) -> None:
    for i in range(len(groups)):
        groups[i].least = groups[i].most = 0
    for g in range(len(gensets)):
        genset = gensets[g]
        group, spell = groups[genset.group], run.step - genset.since
        group.least += genset.on and spell < genset.up_steps
        group.most += genset.on or spell >= genset.down_steps


@helper
def changes(plant: Plant, state: State, s: int) -> tuple[int, int, float]:
    """On going to set `s`: minimum times broken, gensets switched, and the cost of starts."""
    too_soon, switched, start_cost = 0, 0, 0.0
    for i in range(len(state.groups)):
        group, count = state.groups[i], plant.counts[s, i]
        more = count - plant.counts[state.run[0].running_set, i]
        too_soon += max(0, group.least - count, count - group.most)
        switched += abs(more)
        start_cost += max(0, more) * group.start_cost
    return too_soon, switched, start_cost


@helper
def would_strand(plant: Plant, state: State, s: int, b: int) -> bool:
    """Whether set `s` leaves the battery to run out while the gensets it stops must rest."""
    run, bus = state.run[0], state.buses[b]
    lacking_kw, rest_steps = bus.load_kw, 0
    for i in range(len(state.groups)):
        genset = state.gensets[state.groups[i].genset]
        if genset.bus == b and plant.may_run[run.mode, state.groups[i].genset]:
            stops = plant.counts[run.running_set, i] - plant.counts[s, i]
            stops = max(0, stops) if genset.down_steps > 1 else 0
            lacking_kw -= (state.groups[i].most - stops) * genset.top_kw
            rest_steps = max(rest_steps, genset.down_steps if stops else 0)
    usable_kwh = (bus.soc - bus.soc_min) * bus.capacity_kwh * bus.discharge_efficiency
    return lacking_kw * rest_steps * run.step_h > usable_kwh + 1e-9


@rare
def smallest_for_need(plant: Plant, state: State) -> int:
    """The smallest set that carries each bus's `need_kw`.

    The mode's rules come first, then the minimum times, then the need.
    """
    run = state.run[0]
    apply_minimum_times(run, state.gensets, state.groups)
    best, best_short, best_lack, best_size = 0, WORST, WORST, WORST
    for s in range(len(plant.facts)):
        if not plant.allowed[run.mode, s]:
            continue
        too_soon, switched, _ = changes(plant, state, s)
        lack, size = too_soon * TOO_SOON, switched * 1e-4
        for b in range(run.first_bus, run.end_bus):
            bus, engines = state.buses[b], plant.engines[s, b]
            lack += max(0.0, bus.need_kw - carries_kw(bus, engines))
            size += engines.rated_kw
        better = lack < best_lack - 1e-6 or (lack < best_lack + 1e-6 and size < best_size)
        if better or best_short > 0:
            short = rules_short(plant, state, s, False)
            if short < best_short - 1e-6 or (short < best_short + 1e-6 and better):
                best, best_short, best_lack, best_size = s, short, lack, size
    return best


@rare
def step_down(plant: Plant, state: State, b: int) -> int:
    """The next smaller set on bus `b` that would not start again, and on while load is low."""
    run, bus = state.run[0], state.buses[b]
    apply_minimum_times(run, state.gensets, state.groups)
    now = run.running_set
    best, best_rank = now, WORST
    for s in range(now):
        engines = plant.engines[s, b]
        if not plant.allowed[run.mode, s] or bus.demand_kw > carries_kw(bus, engines):
            continue
        if not _is_smaller(plant, state, s, b):
            continue
        too_soon, switched, _ = changes(plant, state, s)
        # The largest set at which the descent would halt, or else the smallest of all.
        halts = bus.below_peak_kw >= bus.stop_load * engines.rated_kw > 0
        rank = (-engines.rated_kw if halts else engines.rated_kw + 1) + switched * 1e-4
        if too_soon or rank >= best_rank or would_strand(plant, state, s, b):
            continue
        if rules_short(plant, state, s, False) == 0:
            best, best_rank = s, rank
    return best


@helper
def _is_smaller(plant: Plant, state: State, s: int, b: int) -> bool:
    """Than the running set, on bus `b`, with the other bus left as it is."""
    now = state.run[0].running_set
    for i in range(len(state.groups)):
        elsewhere = state.gensets[state.groups[i].genset].bus != b
        if elsewhere and plant.counts[s, i] != plant.counts[now, i]:
            return False
    return plant.engines[s, b].rated_kw < plant.engines[now, b].rated_kw


@rare
def switch_to(plant: Plant, state: State, s: int) -> None:
    """Start and stop gensets. Of twins, the least used starts and the most used stops."""
    run, gensets = state.run[0], state.gensets
    for i in range(len(state.groups)):
        more = plant.counts[s, i] - plant.counts[run.running_set, i]
        for _ in range(abs(more)):
            chosen, best = 0, WORST
            for g in range(len(gensets)):
                genset = gensets[g]
                if genset.group != i or (genset.on and not genset.leaving) == (more > 0):
                    continue
                spell = run.step - genset.since
                if more < 0:
                    rank = max(0, genset.up_steps - spell) * TOO_SOON - genset.steps_run
                    rank -= run.step - max(0, genset.since)
                elif genset.leaving:
                    rank = -1.0
                else:
                    rank = max(0, genset.down_steps - spell) * TOO_SOON + genset.steps_run
                if rank < best or (rank == best and more < 0):
                    chosen, best = g, rank
            genset = gensets[chosen]
            if more < 0 or genset.leaving:
                genset.leaving = more < 0
                run.leaving += 1 if more < 0 else -1
            else:
                genset.on = True
                # Those that run at the first step have been running for long enough.
                genset.since = run.step if run.step > 0 else genset.since
                genset.kw = -1.0
    for b in range(run.first_bus, run.end_bus):
        if plant.engines[s, b].rated_kw != plant.engines[run.running_set, b].rated_kw:
            state.buses[b].above_s = state.buses[b].below_s = 0.0
    if s != run.running_set:
        run.running_set, run.switched_at = s, run.step
    for b in range(run.first_bus, run.end_bus):
        _find_neighbours(plant, state, b)


@helper
def _find_neighbours(plant: Plant, state: State, b: int) -> None:
    """The next ratings up and down, so that most steps can tell at once that no move is open."""
    run, bus = state.run[0], state.buses[b]
    now_kw = plant.engines[run.running_set, b].rated_kw
    bus.smaller_kw = bus.larger_kw = -1.0
    for s in range(len(plant.facts)):
        rated_kw = plant.engines[s, b].rated_kw
        if plant.allowed[run.mode, s] and rated_kw > now_kw:
            bus.larger_kw = rated_kw
        elif plant.allowed[run.mode, s] and rated_kw < now_kw and plant.enough[run.mode, s]:
            bus.smaller_kw = max(bus.smaller_kw, rated_kw)


@helper
def watch_load(bus: Bus, engines: Engines) -> tuple[bool, bool]:
    """Run the two timers. Returns whether a start, and whether a stop, falls due in this step."""
    above = bus.demand_kw > carries_kw(bus, engines)
    below = bus.demand_kw < bus.stop_load * engines.rated_kw or bus.demand_kw <= 0
    bus.above_s = bus.above_s + bus.step_s if above else 0.0
    bus.below_peak_kw = max(bus.below_peak_kw if bus.below_s > 0 else -WORST, bus.demand_kw)
    bus.below_s = bus.below_s + bus.step_s if below else 0.0
    # Nobody waits out the delay in a blackout.
    dead = engines.rated_kw == 0 and bus.load_kw > bus.utmost_kw + bus.shore_spare_kw
    start = (dead or bus.above_s > bus.delay_s + 1e-9) and bus.larger_kw >= 0
    if start:
        bus.need_kw = max(bus.demand_kw, bus.load_kw) if dead else bus.demand_kw
    else:
        bus.need_kw = carries_kw(bus, engines)
    fits = bus.smaller_kw >= 0 and bus.demand_kw <= bus.start_load * bus.smaller_kw
    return start, fits and bus.below_s > bus.stop_delay_s + 1e-9
