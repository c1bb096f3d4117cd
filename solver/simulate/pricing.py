"""Which units run where a strategy prices the configurations: the cheapest safe one."""

from collections.abc import Callable

from solver.compiled import helper, rare
from solver.simulate.commitment import (
    TOO_SOON,
    WORST,
    apply_minimum_times,
    changes,
    would_run_empty,
)
from solver.simulate.mode_rules import hold_back, shortfall
from solver.simulate.state import NOW, PEAK, State, Tables

# Ranks a configuration that may soon fall short below any that will not, and above any that
# does now.
_RISKY = 1e-3
_UNSERVED_FACTOR = 100.0


@helper
def remember_load(tables: Tables, state: State, restart: bool) -> None:
    """Follow the load's mean and its peaks. Both forget the past at a steady rate."""
    run = state.run[0]
    mean_step, peak_step = (1.0, 1.0) if restart else (run.mean_step, run.peak_step)
    load_kw, members = state.load_kw, tables.plant.members
    buses = members.shape[1]
    for b in range(buses):
        peak_kw = load_kw[PEAK, b] - peak_step * (load_kw[PEAK, b] - load_kw[NOW, b])
        load_kw[PEAK, b] = max(peak_kw, load_kw[NOW, b])
    # The buses of a larger island may all have their peaks together.
    for i in range(buses, len(members)):
        load_kw[PEAK, i] = 0.0
        for b in range(buses):
            load_kw[PEAK, i] += members[i, b] * load_kw[PEAK, b]
    for i in state.operated[: run.islands]:
        bus = state.buses[i]
        bus.mean_kw += mean_step * (bus.load_kw - bus.mean_kw)


@rare
def cheapest(tables: Tables, state: State, split: Callable[..., float]) -> int:
    """The mode's rules come first, then minimum times, then carrying the load, then the price."""
    run = state.run[0]
    now, has_requirements = run.configuration, state.modes[run.mode].has_requirements
    held = run.step > 0 and (run.step - run.switched_at) * run.step_s < run.hold_s
    apply_minimum_times(run, state.units, state.groups)
    best, best_short, best_lack, best_cost = 0, WORST, WORST, WORST
    for place in range(-1, len(tables.counts)):
        # The running configuration goes first: it wins ties, and most others then need no price.
        k = now if place < 0 else place
        if place == now or not tables.plant.allowed[run.mode, k]:
            continue
        too_soon, _, start_cost = changes(tables, state, k)
        lack = too_soon * TOO_SOON
        for i in state.operated[: run.islands]:
            bus = state.buses[i]
            given_kw = tables.engines[k, i].top_kw + bus.utmost_kw + bus.shore_spare_kw
            lack += max(0.0, bus.load_kw - given_kw)
            lack += _RISKY if k != now and would_run_empty(tables, state, k, i) else 0.0
        if best_short == 0 and lack > best_lack + 1e-6:
            continue
        short = shortfall(tables, state, k, NOW)
        if short > best_short + 1e-6:
            continue
        if k == now and held and short + lack == 0:
            return now
        if has_requirements:
            hold_back(tables, state, k, False)
            lack += _RISKY if k != now and shortfall(tables, state, k, PEAK) > 0 else 0.0
        cost = start_cost * 3600 / run.switch_s if run.step > 0 else 0.0
        for i in state.operated[: run.islands]:
            cost += _price(tables, state, split, k, i)
        tied = lack < best_lack + 1e-6 and cost < best_cost - 1e-9
        if short < best_short - 1e-6 or lack < best_lack - 1e-6 or tied:
            best, best_short, best_lack, best_cost = k, short, lack, cost
    return best


@helper
def _price(tables: Tables, state: State, split: Callable[..., float], k: int, i: int) -> float:
    """At the mean load, since the choice holds for a while. Unserved load has a high price."""
    bus, engines = state.buses[i], tables.engines[k, i]
    load_kw = bus.load_kw
    bus.load_kw = bus.mean_kw
    split(bus, engines, state.memory[i])
    bus.load_kw = load_kw
    lacking_kw = max(0.0, bus.mean_kw - engines.top_kw - bus.discharge_kw)
    from_shore_kw = min(lacking_kw, bus.shore_spare_kw)
    shore_per_h = from_shore_kw * state.run[0].shore_per_kwh
    return (
        bus.cost_per_h
        + shore_per_h
        + (lacking_kw - from_shore_kw) * _UNSERVED_FACTOR * bus.marginal_cost
    )
