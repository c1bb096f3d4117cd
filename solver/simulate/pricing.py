"""Which gensets run where a strategy prices the sets: the cheapest of those that are safe."""

from collections.abc import Callable

from solver.compiled import helper, rare
from solver.plant.rules import SHORE_PRICE
from solver.simulate.battery import hold_back, rules_short
from solver.simulate.commitment import TOO_SOON, WORST, apply_minimum_times, changes, would_strand
from solver.simulate.state import Plant, State

# Ranks a set that may soon fall short below any that will not, and above any that does now.
_RISKY = 1e-3
_DEAR = 100.0


@helper
def remember_load(state: State, afresh: bool) -> None:
    """Follow the load's mean and its peaks. Both forget the past at a steady rate."""
    run = state.run[0]
    mean_step, peak_step = (1.0, 1.0) if afresh else (run.mean_step, run.peak_step)
    run.first_peak_kw -= peak_step * (run.first_peak_kw - run.first_kw)
    run.first_peak_kw = max(run.first_peak_kw, run.first_kw)
    run.second_peak_kw -= peak_step * (run.second_peak_kw - run.second_kw)
    run.second_peak_kw = max(run.second_peak_kw, run.second_kw)
    for b in range(run.first_bus, run.end_bus):
        bus = state.buses[b]
        bus.mean_kw += mean_step * (bus.load_kw - bus.mean_kw)


@rare
def cheapest(plant: Plant, state: State, split: Callable[..., float]) -> int:
    """The mode's rules come first, then minimum times, then carrying the load, then the price."""
    run = state.run[0]
    now, has_reserves = run.running_set, state.modes[run.mode].has_reserves
    held = run.step > 0 and (run.step - run.switched_at) * run.step_s < run.hold_s
    apply_minimum_times(run, state.gensets, state.groups)
    best, best_short, best_lack, best_cost = 0, WORST, WORST, WORST
    for place in range(-1, len(plant.facts)):
        # The running set goes first: it wins ties, and most others then need no price.
        s = now if place < 0 else place
        if place == now or not plant.allowed[run.mode, s]:
            continue
        too_soon, _, start_cost = changes(plant, state, s)
        lack = too_soon * TOO_SOON
        for b in range(run.first_bus, run.end_bus):
            bus = state.buses[b]
            given_kw = plant.engines[s, b].top_kw + bus.utmost_kw + bus.shore_spare_kw
            lack += max(0.0, bus.load_kw - given_kw)
            lack += _RISKY if s != now and would_strand(plant, state, s, b) else 0.0
        if best_short == 0 and lack > best_lack + 1e-6:
            continue
        short = rules_short(plant, state, s, False)
        if short > best_short + 1e-6:
            continue
        if s == now and held and short + lack == 0:
            return now
        if has_reserves:
            lack += _RISKY if s != now and rules_short(plant, state, s, True) > 0 else 0.0
            hold_back(plant, state, s, False)
        cost = start_cost * 3600 / run.switch_s if run.step > 0 else 0.0
        for b in range(run.first_bus, run.end_bus):
            cost += _price(plant, state, split, s, b)
        tied = lack < best_lack + 1e-6 and cost < best_cost - 1e-9
        if short < best_short - 1e-6 or lack < best_lack - 1e-6 or tied:
            best, best_short, best_lack, best_cost = s, short, lack, cost
    return best


@helper
def _price(plant: Plant, state: State, split: Callable[..., float], s: int, b: int) -> float:
    """At the mean load, since a set is chosen for a while. What it leaves unserved is dear."""
    bus, engines = state.buses[b], plant.engines[s, b]
    load_kw = bus.load_kw
    bus.load_kw = bus.mean_kw
    split(bus, engines, state.memory[b])
    bus.load_kw = load_kw
    lacking_kw = max(0.0, bus.mean_kw - engines.top_kw - bus.discharge_kw)
    from_shore_kw = min(lacking_kw, bus.shore_spare_kw)
    shore_per_h = from_shore_kw * plant.rules[state.run[0].mode, SHORE_PRICE]
    return bus.cost_per_h + shore_per_h + (lacking_kw - from_shore_kw) * _DEAR * bus.marginal_cost
