"""A faster loop for the periods in which no genset starts or stops.

In a plant with one bus, units that carry the same share and ramp alike act as one engine. This
holds for most steps of a long log, which take a third of the time here. A test compares both loops.
"""

from collections.abc import Callable

from solver.compiled import helper, rare
from solver.plant.ramps import DOWN_KW, HALF_KW, ramp_top_kw
from solver.simulate import battery, commitment, dispatch
from solver.simulate.state import Inputs, Records, Rows, State

_ALIKE = 1e-12


@helper
def acts_as_one(state: State) -> bool:
    """Whether the running units do. If so, the last row of the ramp table becomes theirs."""
    run, units, ramps = state.run[0], state.units, state.ramps
    if run.leaving:
        return False
    one, first = len(units), -1
    for column in range(HALF_KW + 1):
        ramps[one, column] = 0.0
    for u in range(len(units) if run.has_ramps else 0):
        if not units[u].on:
            continue
        first = u if first < 0 else first
        ratio = units[u].rated_kw / units[first].rated_kw
        if abs(units[u].kw - ratio * units[first].kw) > _ALIKE * units[u].rated_kw:
            return False
        for column in range(HALF_KW + 1):
            if abs(ramps[u, column] - ratio * ramps[first, column]) > _ALIKE * ramps[u, column]:
                return False
            ramps[one, column] += ramps[u, column]
    return True


@rare
def run_steady(
    state: State,
    engines: Records,
    split: Callable[..., float],
    inputs: Inputs,
    rows: Rows,
    begin: int,
) -> int:
    """Run from step `begin` until the mode changes or a unit is due. Returns that step."""
    run, units, bus, ramps = state.run[0], state.units, state.buses[0], state.ramps
    has_pack, memory = len(state.packs) > 0, state.memory[0]
    controlled, ramped = has_pack and not run.resting, run.has_ramps and engines.rated_kw > 0
    mode, end = inputs.mode, begin
    for t in range(begin, len(mode)):
        if mode[t] != run.mode:
            break
        bus.load_kw = inputs.load_kw[t, 0]
        bus.demand_kw = max(bus.load_kw, run.min_demand_kw)
        if has_pack:
            battery.look_at_pack(run, state.packs[0], state.losses, 0)
            battery.show_pack(state.packs[0], bus)
        timers = bus.above_s, bus.below_s, bus.below_peak_kw
        starts, stops = commitment.watch_load(bus, engines)
        if starts or stops:
            bus.above_s, bus.below_s, bus.below_peak_kw = timers
            break
        low_kw, high_kw = 0.0, engines.top_kw
        if ramped:
            low_kw = max(0.0, bus.engines_kw - ramps[len(units), DOWN_KW])
            high_kw = max(low_kw, min(high_kw, ramp_top_kw(ramps, len(units), bus.engines_kw)))
        wanted_kw = split(bus, engines, memory) if controlled else 0.0
        dispatch.balance(bus, wanted_kw, min(max(low_kw, engines.min_kw), high_kw), high_kw, False)
        bus.steps += 1
        rows.genset_kw[0, t], rows.unserved_kw[0, t] = bus.engines_kw, bus.unserved_kw
        if has_pack:
            pack = state.packs[0]
            kw, loss_kw = battery.move_energy(pack, bus, run.step_h, True)
            rows.battery_kw[0, t], rows.stored_kwh[0, t] = kw, pack.stored_kwh
            rows.cell_loss_kw[0, t] = loss_kw
        end = t + 1

    # The first unit's row holds the total, so it is shared out last.
    total_kw, shore_kw = rows.genset_kw[0, begin:end], rows.shore_kw[0, begin:end]
    for u in range(len(units) - 1, -1, -1):
        unit, on, own_kw = units[u], rows.genset_on[u, begin:end], rows.genset_kw[u, begin:end]
        running = unit.on
        part = unit.rated_kw * engines.per_rated_kw if running else 0.0
        for t in range(end - begin):
            own_kw[t] = total_kw[t] * part
        for t in range(end - begin):
            on[t] = running
        unit.kw = bus.engines_kw * part
    for t in range(end - begin):
        shore_kw[t] = 0.0
    return end
