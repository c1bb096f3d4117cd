"""The shaft machines' power in one step: PTO, PTI and boost.

`offer` comes before the switchboard's controller, which then sees PTI as load, and the load less
what PTO carries. `settle` comes after it, and makes the two sides agree.
"""

from typing import Any

from solver.compiled import helper, rare
from solver.plant import table as tb
from solver.plant.shafts import machine_kw_for, taken_kw
from solver.simulate import dispatch, main_engines
from solver.simulate.bus import Bus, clip, towards_kw
from solver.simulate.state import NOW, PEAK, Inputs, Rows, State, Tables

_NOISE_KW = 1e-7


@rare
def offer(tables: Tables, state: State, inputs: Inputs, t: int, new_mode: bool) -> None:
    """Choose the main engines, and give each island the load that the shaft machines leave."""
    run, plant = state.run[0], tables.plant
    for s in range(len(state.shafts)):
        shaft = state.shafts[s]
        shaft.propeller_kw = state.shaft_kw[NOW, s] = inputs.shaft_kw[t, s]
        state.shaft_kw[PEAK, s] = shaft.propeller_kw
        for i in state.operated[: run.islands]:
            if plant.members[i, int(plant.shafts[s, tb.BUS])]:
                shaft.island = i
    main_engines.choose(tables, state, new_mode)
    for s in range(len(state.shafts)):
        _find_limits(tables, state, s)
    for i in state.operated[: run.islands]:
        _offer_what_is_needed(state, i)
        bus, load_kw = state.buses[i], state.load_kw[NOW, i]
        bus.offered_kw = 0.0
        for s in range(len(state.shafts)):
            shaft = state.shafts[s]
            if shaft.island == i:
                load_kw -= shaft.base_kw
                bus.offered_kw += shaft.offer_kw - shaft.base_kw
        shore_kw = inputs.shore_kw[t, i]
        bus.shore_kw = clip(load_kw, 0.0, shore_kw) if inputs.shore_first[t] else 0.0
        bus.shore_spare_kw = shore_kw - bus.shore_kw
        bus.from_shafts_kw = clip(load_kw - bus.shore_kw, 0.0, bus.offered_kw)
        bus.load_kw = load_kw - bus.shore_kw - bus.from_shafts_kw


@helper
def _machine_kw(tables: Tables, shaft: Any, s: int, engines_kw: float) -> float:
    """The machine's power when the main engines give this, within its rating and the PTO band."""
    row = tables.plant.shafts[s]
    kw = machine_kw_for(tables.plant, s, row[tb.GEARBOX_EFF] * engines_kw - shaft.propeller_kw)
    in_band = row[tb.BAND_LOW_KW] <= shaft.propeller_kw <= row[tb.BAND_HIGH_KW]
    return kw if in_band else min(kw, 0.0)


@helper
def _engines_kw(tables: Tables, shaft: Any, s: int) -> float:
    """What the propeller and the machine ask of the main engines."""
    shaft_kw = shaft.propeller_kw + taken_kw(tables.plant, s, shaft.machine_kw)
    return max(0.0, shaft_kw / tables.plant.shafts[s, tb.GEARBOX_EFF])


@helper
def _find_limits(tables: Tables, state: State, s: int) -> None:
    run, shaft = state.run[0], state.shafts[s]
    settings = state.propulsion[run.mode, s]
    totals = tables.plant.shaft_totals[run.main_set * len(tables.counts), s]
    rated_kw, shaft.min_kw = totals[tb.RATED_KW], totals[tb.MIN_KW]
    shaft.per_rated_kw = 1 / rated_kw if rated_kw > 0 else 0.0
    shaft.top_share = totals[tb.MAX_KW] * shaft.per_rated_kw
    ramps = state.ramps[len(state.units) :]
    _, shaft.high_kw, shaft.staying_kw = dispatch.ramp_window(state.mains, ramps, shaft, s)
    boost_above_kw = min(shaft.staying_kw, settings.boost_load * rated_kw)
    shaft.offer_kw = shaft.base_kw = min(0.0, _machine_kw(tables, shaft, s, boost_above_kw))
    if settings.pto_from_kw <= shaft.propeller_kw <= settings.pto_to_kw:
        pto_up_to_kw = min(shaft.staying_kw, settings.pto_load * rated_kw)
        shaft.offer_kw = max(shaft.base_kw, _machine_kw(tables, shaft, s, pto_up_to_kw))
    shaft.lasting_kw = _machine_kw(tables, shaft, s, shaft.staying_kw)
    shaft.max_kw = _machine_kw(tables, shaft, s, shaft.high_kw)


@helper
def _offer_what_is_needed(state: State, i: int) -> None:
    """The settings give way where nothing else can carry the load, or charge the battery."""
    bus, load_kw = state.buses[i], state.load_kw[NOW, i]
    settings = state.propulsion[state.run[0].mode, 0]
    lack_kw, room_kw = load_kw - main_engines.backing_kw(bus, settings, load_kw, 0.0), 0.0
    for s in range(len(state.shafts)):
        shaft = state.shafts[s]
        if shaft.island == i:
            lack_kw -= shaft.offer_kw
            room_kw += shaft.lasting_kw - shaft.offer_kw
    if lack_kw <= _NOISE_KW or room_kw <= 0:
        return
    part = 1.0 if bus.charge_kw > 0 and bus.drained else min(1.0, lack_kw / room_kw)
    for s in range(len(state.shafts)):
        shaft = state.shafts[s]
        if shaft.island == i:
            shaft.offer_kw += part * (shaft.lasting_kw - shaft.offer_kw)


@rare
def settle(tables: Tables, state: State, i: int, gensets_low_kw: float, plugged_in: bool) -> None:
    """Set the power of the island's shaft machines and of their main engines."""
    run, bus = state.run[0], state.buses[i]
    if bus.capacity_kwh > 0 and not plugged_in:
        soc = max(state.propulsion[run.mode, 0].soc_high, bus.soc_floor)
        wanted_kw = clip(towards_kw(bus, soc, bus.step_s), -bus.charge_kw, bus.discharge_kw)
        spare_kw = bus.offered_kw - bus.from_shafts_kw
        more_kw = clip(bus.battery_kw - wanted_kw, -bus.from_shafts_kw, spare_kw)
        bus.battery_kw -= more_kw
        bus.from_shafts_kw += more_kw
    # PTO makes room for a genset's minimum load and ramp limit.
    less_kw = clip(gensets_low_kw - bus.engines_kw, 0.0, bus.from_shafts_kw)
    bus.engines_kw += less_kw
    bus.from_shafts_kw -= less_kw
    _share_between_shafts(state, bus, i)
    for s in range(len(state.shafts)):
        if state.shafts[s].island == i:
            _load_main_engines(tables, state, bus, s, gensets_low_kw)


@helper
def _share_between_shafts(state: State, bus: Bus, i: int) -> None:
    """Before load is lost or the battery's reserve is used, the main engines give all they can.

    If that is not enough, PTI is reduced before any other load.
    """
    beyond_kw = pti_kw = 0.0
    for s in range(len(state.shafts)):
        shaft = state.shafts[s]
        if shaft.island == i:
            beyond_kw += shaft.max_kw - shaft.offer_kw
            pti_kw += max(0.0, -shaft.max_kw)
    room_kw = max(0.0, bus.offered_kw + beyond_kw - bus.from_shafts_kw)
    served_kw = min(bus.unserved_kw, room_kw)
    spared_kw = clip(bus.battery_kw - bus.discharge_kw, 0.0, room_kw - served_kw)
    shed_kw = min(bus.unserved_kw - served_kw, pti_kw)
    bus.unserved_kw -= served_kw + shed_kw
    bus.battery_kw -= spared_kw
    total_kw = bus.from_shafts_kw + served_kw + spared_kw
    for s in range(len(state.shafts)):
        shaft = state.shafts[s]
        if shaft.island == i:
            shaft.machine_kw = (
                shaft.base_kw
                + _part(total_kw, bus.offered_kw) * (shaft.offer_kw - shaft.base_kw)
                + _part(total_kw - bus.offered_kw, beyond_kw) * (shaft.max_kw - shaft.offer_kw)
                + _part(shed_kw, pti_kw) * max(0.0, -shaft.max_kw)
            )


@helper
def _part(kw: float, of_kw: float) -> float:
    return clip(kw / of_kw, 0.0, 1.0) if of_kw > 0 else 0.0


@helper
def _load_main_engines(
    tables: Tables, state: State, bus: Bus, s: int, gensets_low_kw: float
) -> None:
    """An engine that is leaving stops once the others and PTI drive the propeller without it."""
    shaft, mains = state.shafts[s], state.mains
    relieved = _engines_kw(tables, shaft, s) <= shaft.staying_kw + _NOISE_KW
    low_kw, leaving = 0.0, False
    for n in range(len(mains)):
        if mains[n].island == s:
            if mains[n].leaving and relieved:
                main_engines.stop(state.run[0], mains[n])
            low_kw += mains[n].low_kw if mains[n].on else 0.0
            leaving |= mains[n].leaving
    # The switchboard takes what the engines cannot shed and, under PTO, their minimum load.
    floor_kw = max(low_kw, min(shaft.min_kw, shaft.staying_kw) if shaft.offer_kw > 0 else 0.0)
    surplus_kw = max(0.0, _machine_kw(tables, shaft, s, floor_kw) - shaft.machine_kw)
    gensets_kw = clip(bus.engines_kw - gensets_low_kw, 0.0, surplus_kw)
    shore_kw = min(bus.shore_kw, surplus_kw - gensets_kw)
    battery_kw = clip(bus.battery_kw + bus.charge_kw, 0.0, surplus_kw - gensets_kw - shore_kw)
    bus.engines_kw -= gensets_kw
    bus.shore_kw -= shore_kw
    bus.battery_kw -= battery_kw
    shaft.machine_kw += gensets_kw + shore_kw + battery_kw

    asked_kw = _engines_kw(tables, shaft, s)
    shaft.engines_kw = min(asked_kw, shaft.high_kw)
    lacking_kw = (asked_kw - shaft.engines_kw) * tables.plant.shafts[s, tb.GEARBOX_EFF]
    shaft.unserved_kw = lacking_kw if lacking_kw > _NOISE_KW else 0.0
    if not dispatch.share_by_rating(mains, shaft, shaft, s) or leaving:
        dispatch.share_within_ramps(mains, shaft, s, low_kw)


@rare
def write(state: State, rows: Rows, t: int) -> None:
    for n in range(len(state.mains)):
        u = len(state.units) + n
        rows.genset_on[u, t], rows.genset_kw[u, t] = state.mains[n].on, state.mains[n].kw
    for s in range(len(state.shafts)):
        shaft = state.shafts[s]
        rows.machine_kw[s, t], rows.shaft_unserved_kw[s, t] = shaft.machine_kw, shaft.unserved_kw
