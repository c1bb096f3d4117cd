"""The step loop. It reads the present step only, so no controller can see the future."""

from collections.abc import Callable

from solver.compiled import helper, lean, rare
from solver.plant.packs import CHARGE_KW
from solver.plant.rules import ENDURANCE_H
from solver.simulate import (
    battery,
    commitment,
    dispatch,
    islands,
    mode_rules,
    pricing,
    sequence,
    shaft_power,
    steady,
)
from solver.simulate.bus import towards_kw
from solver.simulate.state import NOW, Inputs, Rows, State, Tables

Law = Callable[..., float]

_SHORE_RECHARGE_S = 600.0


@lean
def run_steps(
    tables: Tables, state: State, split: Law, demand: Law, inputs: Inputs, rows: Rows
) -> None:
    run, units, packs, buses = state.run[0], state.units, state.packs, state.buses
    t = 0
    while t < len(inputs.mode):
        run.step = run.steps_before + t
        new_mode = run.step == 0 or inputs.mode[t] != run.mode
        tie_moved = _enter_mode(tables, state, inputs.mode[t]) if new_mode else False
        islands.take_load(state, inputs, t)
        for i in state.operated[: run.islands]:
            battery.look_at_packs(run, packs, state.losses, buses[i], i)
        if len(state.shafts):
            shaft_power.offer(tables, state, inputs, t, new_mode)
        _commit(tables, state, split, demand, new_mode, tie_moved or len(state.shafts) > 0)
        if state.modes[run.mode].has_requirements:
            mode_rules.hold_back(tables, state, run.configuration, True)
        for i in state.operated[: run.islands]:
            _dispatch(tables, state, split, i, inputs.shore_first[t])

        for u in range(len(units)):
            rows.genset_on[u, t], rows.genset_kw[u, t] = units[u].on, units[u].kw
        for p in range(len(packs)):
            pack = packs[p]
            kw, loss_kw = battery.move_energy(pack, buses[pack.island], run.step_h, len(packs) == 1)
            rows.battery_kw[p, t], rows.stored_kwh[p, t] = kw, pack.stored_kwh
            rows.cell_loss_kw[p, t] = loss_kw
        islands.write_buses(tables, state, rows, t)
        if len(state.shafts):
            shaft_power.write(state, rows, t)
        t += 1
        if state.modes[run.mode].plain and steady.acts_as_one(state):
            engines = tables.engines[run.configuration, 0]
            t = steady.run_steady(state, engines, split, inputs, rows, t)
    run.steps_before += len(inputs.mode)


@rare
def _enter_mode(tables: Tables, state: State, m: int) -> bool:
    """Returns whether a tie has moved."""
    run = state.run[0]
    tie_moved = islands.enter_mode(tables, state, m)
    if run.resting and not state.modes[m].resting:
        for i in state.operated[: run.islands]:
            state.buses[i].steps = 0
    run.mode, run.resting = m, state.modes[m].resting
    run.endurance_h = tables.plant.rules[m, ENDURANCE_H]
    battery.enter_mode(state)
    if run.by_sequence:
        sequence.enter_mode(state)
    commitment.switch_to(tables, state, run.configuration)
    return tie_moved


@helper
def _commit(
    tables: Tables, state: State, split: Law, demand: Law, new_mode: bool, rerouted: bool
) -> None:
    """`rerouted` says that a change of mode can move load: through a tie or a shaft machine."""
    run, buses = state.run[0], state.buses
    if run.by_sequence:
        sequence.commit(tables, state, new_mode)
        return
    if run.step == 0:
        for i in state.operated[: run.islands]:
            buses[i].need_kw, buses[i].start_load = buses[i].load_kw, 1.0
        commitment.switch_to(tables, state, commitment.smallest_for_need(tables, state))
    k = run.configuration
    if run.by_price and not run.resting:
        pricing.remember_load(tables, state, new_mode)
        k = pricing.cheapest(tables, state, split)
        if k != run.configuration:
            commitment.switch_to(tables, state, k)
        return

    start, stops = False, 0
    for i in state.operated[: run.islands]:
        bus, engines = buses[i], tables.engines[k, i]
        bus.start_load, bus.stop_load = run.start_load, run.stop_load
        bus.demand_kw = max(bus.load_kw, run.min_demand_kw)
        if run.has_demand and bus.capacity_kwh > 0 and not run.resting:
            bus.demand_kw = demand(bus, engines, state.memory[i])
        starts_here, stops_here = commitment.watch_load(bus, engines)
        # A change of mode is planned, so the units that it needs are there in time.
        if new_mode and (
            not tables.plant.allowed[run.mode, k] or (rerouted and bus.load_kw > engines.top_kw)
        ):
            starts_here, bus.need_kw = True, bus.demand_kw
        start |= starts_here
        stops |= stops_here << i
    mode = state.modes[run.mode]
    if not start and k != mode.largest_configuration and (mode.has_requirements or new_mode):
        start = mode_rules.shortfall(tables, state, k, NOW) > 0
    if start:
        commitment.switch_to(tables, state, commitment.smallest_for_need(tables, state))
    elif stops:
        for i in state.operated[: run.islands]:
            k = commitment.step_down(tables, state, i) if stops >> i & 1 else run.configuration
            if k != run.configuration:
                commitment.switch_to(tables, state, k)


@helper
def _dispatch(tables: Tables, state: State, split: Law, i: int, shore_first: bool) -> None:
    run, units, bus = state.run[0], state.units, state.buses[i]
    engines = tables.engines[run.configuration, i]
    if run.leaving:
        dispatch.stop_leaving(run, units, state.ramps, tables.unit_allowed, bus, engines, i)
    ramp_low_kw, high_kw = 0.0, engines.top_kw
    if run.has_ramps:
        ramp_low_kw, high_kw, _ = dispatch.ramp_window(units, state.ramps, engines, i)

    wanted_kw, plugged_in = 0.0, shore_first and bus.shore_spare_kw > 0
    if bus.capacity_kwh > 0 and not run.resting:
        wanted_kw = split(bus, engines, state.memory[i])
        if plugged_in and run.by_sequence:
            wanted_kw = min(0.0, towards_kw(bus, bus.soc_high, bus.step_s))
        elif plugged_in and run.shore_cheaper_h > 0:
            wanted_kw = _until_cheaper_kw(state, i)
        elif plugged_in and run.shore_per_kwh < run.fills_below_per_kwh:
            wanted_kw = -bus.charge_kw
        elif plugged_in:
            wanted_kw = towards_kw(bus, bus.soc_target, _SHORE_RECHARGE_S)
    low_kw = min(max(ramp_low_kw, engines.min_kw), high_kw)
    dispatch.balance(bus, wanted_kw, low_kw, high_kw, plugged_in)
    if len(state.shafts):
        shaft_power.settle(tables, state, i, low_kw, plugged_in)
    within = dispatch.share_by_rating(units, bus, engines, i)
    if run.has_ramps and (run.leaving or not within):
        dispatch.share_within_ramps(units, bus, i, ramp_low_kw)
    bus.steps += 1


@rare
def _until_cheaper_kw(state: State, i: int) -> float:
    """The battery holds only the charge that the cheaper hours before departure cannot give."""
    run, bus, charge_kw = state.run[0], state.buses[i], 0.0
    for p in range(len(state.packs)):
        if state.packs[p].island == i:
            charge_kw += state.pack_limits[p, run.mode, CHARGE_KW]
    later_kwh = run.shore_cheaper_h * min(charge_kw, bus.shore_spare_kw) * bus.charge_efficiency
    soc = max(bus.soc_min, bus.soc_max - later_kwh / bus.capacity_kwh)
    if run.shore_per_kwh >= run.fills_below_per_kwh:
        soc = min(soc, bus.soc_target)
    # The battery may take load that shore power has been given.
    bus.load_kw, bus.shore_spare_kw = bus.load_kw + bus.shore_kw, bus.shore_spare_kw + bus.shore_kw
    bus.shore_kw = 0.0
    return towards_kw(bus, soc, bus.step_s)
