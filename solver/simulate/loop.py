"""The step loop. It reads the present step only, so no controller can see the future."""

from collections.abc import Callable

from solver.arrays import Bools, Floats, Ints
from solver.compiled import helper, lean, rare
from solver.plant.rules import SHORE_KW, TIE_OPEN
from solver.simulate import battery, commitment, dispatch, pricing, steady
from solver.simulate.bus import SHIP, towards_kw
from solver.simulate.state import Plant, Rows, State

Law = Callable[..., float]

_SHORE_RECHARGE_S = 600.0


@lean
def run_steps(
    plant: Plant,
    state: State,
    split: Law,
    demand: Law,
    section_kw: Floats,
    mode: Ints,
    shore_first: Bools,
    rows: Rows,
) -> None:
    run, gensets, packs, buses = state.run[0], state.gensets, state.packs, state.buses
    two_sections = len(section_kw) > 1
    t = 0
    while t < len(mode):
        run.step = t
        run.first_kw = section_kw[0, t]
        run.second_kw = section_kw[1, t] if two_sections else 0.0
        new_mode = t == 0 or mode[t] != run.mode
        new_buses = _enter_mode(plant, state, mode[t]) if new_mode else False
        _take_shore_power(plant, state, shore_first[t])
        for b in range(run.first_bus, run.end_bus):
            battery.look_at_packs(run, packs, state.losses, buses[b], b)
        _commit(plant, state, split, demand, new_mode, new_buses)
        if state.modes[run.mode].has_reserves:
            battery.hold_back(plant, state, run.running_set, True)
        for b in range(run.first_bus, run.end_bus):
            _dispatch(plant, state, split, b, shore_first[t])

        for g in range(len(gensets)):
            rows.genset_on[g, t], rows.genset_kw[g, t] = gensets[g].on, gensets[g].kw
        for p in range(len(packs)):
            pack = packs[p]
            kw, loss_kw = battery.move_energy(pack, buses[pack.bus], run.step_h, len(packs) == 1)
            rows.battery_kw[p, t], rows.stored_kwh[p, t] = kw, pack.stored_kwh
            rows.cell_loss_kw[p, t] = loss_kw
        if two_sections:
            _write_sections(state, rows, t)
        else:
            rows.shore_kw[0, t] = buses[SHIP].shore_kw
            rows.unserved_kw[0, t] = buses[SHIP].unserved_kw
        t += 1
        if state.modes[run.mode].plain and steady.acts_as_one(state):
            engines = plant.engines[run.running_set, SHIP]
            t = steady.run_steady(state, engines, split, section_kw[0], mode, rows, t)


@rare
def _enter_mode(plant: Plant, state: State, m: int) -> bool:
    """Returns whether the tie has moved."""
    run = state.run[0]
    first_bus = 0 if plant.rules[m, TIE_OPEN] else SHIP
    new_buses = run.step == 0 or first_bus != run.first_bus
    woken = run.resting and not state.modes[m].resting
    run.mode, run.resting = m, state.modes[m].resting
    run.first_bus, run.end_bus = first_bus, SHIP + 1 if first_bus == SHIP else SHIP
    for g in range(len(state.gensets)):
        state.gensets[g].bus = SHIP if first_bus == SHIP else state.gensets[g].section
    for b in range(run.first_bus, run.end_bus):
        if new_buses:
            state.buses[b].above_s = state.buses[b].below_s = 0.0
        if new_buses or woken:
            state.buses[b].steps = 0
    battery.enter_mode(run, state.packs, state.buses, state.pack_limits, plant.rules)
    commitment.switch_to(plant, state, run.running_set)
    return new_buses


@helper
def _take_shore_power(plant: Plant, state: State, first: bool) -> None:
    """With the tie open, the sections share the connection by their loads."""
    run = state.run[0]
    for b in range(run.first_bus, run.end_bus):
        bus, offered_kw = state.buses[b], plant.rules[run.mode, SHORE_KW]
        load_kw = run.first_kw + run.second_kw
        if b != SHIP:
            load_kw = run.first_kw if b == 0 else run.second_kw
            both_kw = max(0.0, run.first_kw) + max(0.0, run.second_kw)
            if offered_kw < both_kw:
                offered_kw *= max(0.0, load_kw) / both_kw
            else:
                offered_kw = max(0.0, load_kw) + (offered_kw - both_kw) / 2
        bus.shore_kw = min(offered_kw, max(0.0, load_kw)) if first else 0.0
        bus.load_kw, bus.shore_spare_kw = load_kw - bus.shore_kw, offered_kw - bus.shore_kw


@helper
def _commit(
    plant: Plant, state: State, split: Law, demand: Law, new_mode: bool, new_buses: bool
) -> None:
    run, buses = state.run[0], state.buses
    if run.step == 0:
        for b in range(run.first_bus, run.end_bus):
            buses[b].need_kw, buses[b].start_load = buses[b].load_kw, 1.0
        commitment.switch_to(plant, state, commitment.smallest_for_need(plant, state))
    s = run.running_set
    if run.by_price and not run.resting:
        pricing.remember_load(state, new_mode)
        s = pricing.cheapest(plant, state, split)
        if s != run.running_set:
            commitment.switch_to(plant, state, s)
        return

    start, stops = False, 0
    for b in range(run.first_bus, run.end_bus):
        bus, engines = buses[b], plant.engines[s, b]
        bus.start_load, bus.stop_load = run.start_load, run.stop_load
        bus.demand_kw = max(bus.load_kw, run.least_demand_kw)
        if run.has_demand and bus.capacity_kwh > 0 and not run.resting:
            bus.demand_kw = demand(bus, engines, state.memory[b])
        starts_here, stops_here = commitment.watch_load(bus, engines)
        # A change of mode is planned, so the gensets that it needs are there in time.
        if new_mode and (
            not plant.allowed[run.mode, s] or (new_buses and bus.load_kw > engines.top_kw)
        ):
            starts_here, bus.need_kw = True, bus.demand_kw
        start |= starts_here
        stops |= stops_here << b
    mode = state.modes[run.mode]
    if not start and s != mode.largest_set and (mode.has_reserves or new_mode):
        start = battery.rules_short(plant, state, s, False) > 0
    if start:
        commitment.switch_to(plant, state, commitment.smallest_for_need(plant, state))
    elif stops:
        for b in range(run.first_bus, run.end_bus):
            s = commitment.step_down(plant, state, b) if stops >> b & 1 else run.running_set
            if s != run.running_set:
                commitment.switch_to(plant, state, s)


@helper
def _dispatch(plant: Plant, state: State, split: Law, b: int, shore_first: bool) -> None:
    run, gensets, bus = state.run[0], state.gensets, state.buses[b]
    engines = plant.engines[run.running_set, b]
    if run.leaving:
        dispatch.let_go(run, gensets, state.ramps, plant.may_run, bus, engines, b)
    ramp_low_kw, high_kw = 0.0, engines.top_kw
    if run.has_ramps:
        ramp_low_kw, high_kw, _ = dispatch.ramp_window(gensets, state.ramps, engines, b)

    wanted_kw, plugged_in = 0.0, shore_first and bus.shore_spare_kw > 0
    if bus.capacity_kwh > 0 and not run.resting:
        wanted_kw = split(bus, engines, state.memory[b])
        if plugged_in and state.modes[run.mode].shore_fills:
            wanted_kw = -bus.charge_kw
        elif plugged_in:
            wanted_kw = towards_kw(bus, bus.soc_target, _SHORE_RECHARGE_S)
    low_kw = min(max(ramp_low_kw, engines.min_kw), high_kw)
    dispatch.balance(bus, wanted_kw, low_kw, high_kw, plugged_in)
    within = dispatch.share_by_rating(gensets, bus, engines, b)
    if run.has_ramps and (run.leaving or not within):
        dispatch.share_within_ramps(gensets, bus, b, ramp_low_kw)
    bus.steps += 1


@helper
def _write_sections(state: State, rows: Rows, t: int) -> None:
    """With the tie closed, shore power and unserved load are booked by the sections' loads."""
    run, buses = state.run[0], state.buses
    if run.first_bus != SHIP:
        for b in range(SHIP):
            rows.shore_kw[b, t], rows.unserved_kw[b, t] = buses[b].shore_kw, buses[b].unserved_kw
        return
    both_kw = max(0.0, run.first_kw) + max(0.0, run.second_kw)
    first = max(0.0, run.first_kw) / both_kw if both_kw > 0 else 0.5
    for b in range(SHIP):
        share = first if b == 0 else 1 - first
        rows.shore_kw[b, t] = share * buses[SHIP].shore_kw
        rows.unserved_kw[b, t] = share * buses[SHIP].unserved_kw
