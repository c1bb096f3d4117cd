"""A short cut through stretches in which nothing happens but the split of the load.

On one bus, gensets that carry the same share and ramp alike act as one engine. Most steps of a
long log are such, and take a third of the time here. A test holds that both ways agree.
"""

from collections.abc import Callable

from solver.arrays import Floats, Ints
from solver.compiled import helper, rare
from solver.plant.ramps import DOWN_KW, HALF_KW, ramp_top_kw
from solver.simulate import battery, commitment, dispatch
from solver.simulate.bus import SHIP
from solver.simulate.state import Records, Rows, State

_ALIKE = 1e-12


@helper
def acts_as_one(state: State) -> bool:
    """Whether the running gensets do. If so, the last row of the ramp table becomes theirs."""
    run, gensets, ramps = state.run[0], state.gensets, state.ramps
    if run.leaving:
        return False
    one, first = len(gensets), -1
    for column in range(HALF_KW + 1):
        ramps[one, column] = 0.0
    for g in range(len(gensets) if run.has_ramps else 0):
        if not gensets[g].on:
            continue
        first = g if first < 0 else first
        ratio = gensets[g].rated_kw / gensets[first].rated_kw
        if abs(gensets[g].kw - ratio * gensets[first].kw) > _ALIKE * gensets[g].rated_kw:
            return False
        for column in range(HALF_KW + 1):
            if abs(ramps[g, column] - ratio * ramps[first, column]) > _ALIKE * ramps[g, column]:
                return False
            ramps[one, column] += ramps[g, column]
    return True


@rare
def run_steady(
    state: State,
    engines: Records,
    split: Callable[..., float],
    load_kw: Floats,
    mode: Ints,
    rows: Rows,
    begin: int,
) -> int:
    """Run from step `begin` until the mode changes or a genset is due. Returns that step."""
    run, gensets, bus, ramps = state.run[0], state.gensets, state.buses[SHIP], state.ramps
    has_pack, memory = len(state.packs) > 0, state.memory[SHIP]
    controlled, ramped = has_pack and not run.resting, run.has_ramps and engines.rated_kw > 0
    end = begin
    for t in range(begin, len(mode)):
        if mode[t] != run.mode:
            break
        bus.load_kw = load_kw[t]
        bus.demand_kw = max(bus.load_kw, run.least_demand_kw)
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
            low_kw = max(0.0, bus.engines_kw - ramps[len(gensets), DOWN_KW])
            high_kw = max(low_kw, min(high_kw, ramp_top_kw(ramps, len(gensets), bus.engines_kw)))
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

    # The first genset's row holds the total, so it is shared out last.
    total_kw, shore_kw = rows.genset_kw[0, begin:end], rows.shore_kw[0, begin:end]
    for g in range(len(gensets) - 1, -1, -1):
        genset, on, own_kw = gensets[g], rows.genset_on[g, begin:end], rows.genset_kw[g, begin:end]
        running = genset.on
        part = genset.rated_kw * engines.per_rated_kw if running else 0.0
        for t in range(end - begin):
            own_kw[t] = total_kw[t] * part
        for t in range(end - begin):
            on[t] = running
        genset.kw = bus.engines_kw * part
    for t in range(end - begin):
        shore_kw[t] = 0.0
    return end
