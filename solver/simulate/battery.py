"""The packs within one step: their limits, what the mode rules hold back, and their energy."""

import math
from typing import Any

from solver.arrays import Floats
from solver.compiled import helper, rare
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.simulate.bus import SHIP, Bus, clip
from solver.simulate.state import Plant, Records, State

# Worse than any shortfall in kW.
_GENSET_SHORT = 1e9
_TINY = 1e-12
# An optimised size meets its rule only to the solver's tolerance. The audit allows twice this.
_ROUNDING = 5e-4


@rare
def enter_mode(
    run: Any, packs: Records, buses: Records, pack_limits: Floats, rules: Floats
) -> None:
    """Give each pack this mode's limits, and each bus its packs' means."""
    for p in range(len(packs)):
        pack, m, used = packs[p], run.mode, 0.0 if run.resting else 1.0
        pack.bus = SHIP if run.first_bus == SHIP else pack.section
        pack.low_kwh, pack.high_kwh = pack_limits[p, m, pk.LOW_KWH], pack_limits[p, m, pk.HIGH_KWH]
        pack.charge_efficiency = pack_limits[p, m, pk.CHARGE_EFF]
        pack.discharge_efficiency = pack_limits[p, m, pk.DISCHARGE_EFF]
        pack.rated_charge_kw = used * pack_limits[p, m, pk.CHARGE_KW]
        pack.rated_discharge_kw = used * pack_limits[p, m, pk.DISCHARGE_KW]
        pack.power_kw = used * pack_limits[p, m, pk.POWER_KW]
    for b in range(run.first_bus, run.end_bus):
        bus = buses[b]
        bus.capacity_kwh = bus.soc_min = bus.soc_max = bus.soc_target = bus.wear_cost = 0.0
        bus.charge_efficiency = bus.discharge_efficiency = bus.reserve_soc = 0.0
        for p in range(len(packs)):
            bus.capacity_kwh += packs[p].working_kwh if packs[p].bus == b else 0.0
        for p in range(len(packs)):
            pack = packs[p]
            if pack.bus == b:
                share = pack.working_kwh / bus.capacity_kwh
                pack.soc_per_kwh = 1 / bus.capacity_kwh
                bus.soc_min += pack.low_kwh / bus.capacity_kwh
                bus.soc_max += pack.high_kwh / bus.capacity_kwh
                if rules[run.mode, r.BATTERY_COUNTS] and rules[run.mode, r.ENDURANCE_H]:
                    kwh = pack.power_kw * rules[run.mode, r.ENDURANCE_H] / pack.discharge_efficiency
                    bus.reserve_soc += min(pack.low_kwh + kwh, pack.high_kwh) / bus.capacity_kwh
                bus.soc_target += share * pack.soc_target
                bus.wear_cost += share * pack.wear_cost
                bus.charge_efficiency += share * pack.charge_efficiency
                bus.discharge_efficiency += share * pack.discharge_efficiency


@helper
def _can_give_kw(pack: Any, down_to_kwh: float, per_h: float) -> float:
    drawn_kw = max(0.0, pack.stored_kwh - down_to_kwh) * per_h
    # Beyond this current, the cells' resistance takes more than the current adds.
    if drawn_kw * pack.discharge_loss > 0.5:
        drawn_kw = 0.5 / pack.discharge_loss
    cells_kw = drawn_kw * (1 - pack.discharge_loss * drawn_kw)
    return min(pack.rated_discharge_kw, cells_kw * pack.discharge_efficiency)


@helper
def _drawn_kw(pack: Any, bus_kw: float) -> tuple[float, float]:
    """What leaves the store when the bus gets `bus_kw`, and how much of it heats the cells."""
    if bus_kw > 0:
        cells_kw, loss = bus_kw * (1 / pack.discharge_efficiency), pack.discharge_loss
    else:
        cells_kw, loss = bus_kw * pack.charge_efficiency, pack.charge_loss
    if loss < _TINY:
        return cells_kw, 0.0
    # The root of cells = drawn - loss drawn².
    drawn_kw = (1 - math.sqrt(max(0.0, 1 - 4 * loss * cells_kw))) * (0.5 / loss)
    return drawn_kw, drawn_kw - cells_kw


@helper
def look_at_pack(run: Any, pack: Any, losses: Floats, p: int) -> None:
    """Set what one pack can take and give in this step.

    Away from its limits that is its rating. Branching on it lets the processor work ahead.
    """
    if run.has_cells:
        at = int(pack.stored_kwh * pack.points_per_kwh + 0.5)
        pack.charge_loss, pack.discharge_loss = losses[p, 0, at], losses[p, 1, at]
    room_kw = max(0.0, pack.high_kwh - pack.stored_kwh) * run.steps_per_h
    pack.charge_kw, pack.discharge_kw = pack.rated_charge_kw, pack.rated_discharge_kw
    if room_kw < pack.rated_charge_kw:
        cells_kw = room_kw * (1 + pack.charge_loss * room_kw)
        pack.charge_kw = min(pack.rated_charge_kw, cells_kw / pack.charge_efficiency)
    # The cells never lose more than half of what is drawn.
    twice_kw = 2 * pack.rated_discharge_kw
    left_kw = (pack.stored_kwh - pack.low_kwh) * run.steps_per_h * pack.discharge_efficiency
    if left_kw < twice_kw or 2 * twice_kw * pack.discharge_loss > pack.discharge_efficiency:
        pack.discharge_kw = _can_give_kw(pack, pack.low_kwh, run.steps_per_h)
    pack.utmost_kw = pack.discharge_kw


@helper
def show_pack(pack: Any, bus: Bus) -> None:
    """For a bus with this pack alone."""
    bus.charge_kw, bus.soc = pack.charge_kw, pack.stored_kwh * pack.soc_per_kwh
    bus.discharge_kw = bus.utmost_kw = pack.discharge_kw


@helper
def look_at_packs(run: Any, packs: Records, losses: Floats, bus: Bus, b: int) -> None:
    """Set what the packs on one bus can take and give in this step."""
    charge_kw = discharge_kw = soc = 0.0
    for p in range(len(packs)):
        pack = packs[p]
        if pack.bus == b:
            look_at_pack(run, pack, losses, p)
            charge_kw += pack.charge_kw
            discharge_kw += pack.discharge_kw
            soc += pack.stored_kwh * pack.soc_per_kwh
    bus.charge_kw, bus.soc = charge_kw, soc
    bus.discharge_kw = bus.utmost_kw = discharge_kw


@helper
def _reserve_kw(pack: Any, stored_kwh: float, endurance_h: float) -> float:
    above_kwh = stored_kwh - pack.low_kwh
    return r.reserve_kw(pack.power_kw, above_kwh, pack.discharge_efficiency, endurance_h)


@rare
def rules_short(plant: Plant, state: State, s: int, at_peak: bool) -> float:
    """By how much set `s` would break the mode's rules at this step's end; 0 if it keeps them.

    `at_peak` holds the reserve against the highest load of late.
    """
    run, packs, buses = state.run[0], state.packs, state.buses
    if not state.modes[run.mode].has_rules:
        return 0.0
    first_kw = run.first_peak_kw if at_peak else run.first_kw
    second_kw = run.second_peak_kw if at_peak else run.second_kw
    rules, facts, m = plant.rules, plant.facts, run.mode
    online_kw, stored_kwh = (
        r.online_need_kw(rules, m, facts, s),
        r.stored_need_kwh(rules, m, facts, s),
    )
    short, pooled, need_0, need_1 = r.reserve_need_kw(rules, m, facts, s, first_kw, second_kw)
    if online_kw + stored_kwh + pooled + need_0 + need_1 > 0:
        for p in range(len(packs)):
            pack, bus = packs[p], buses[packs[p].bus]
            lacking_kw = bus.load_kw - bus.shore_spare_kw - plant.engines[s, pack.bus].top_kw
            forced_kw = pack.utmost_kw * clip(lacking_kw / (bus.utmost_kw + _TINY), 0.0, 1.0)
            left_kwh = pack.stored_kwh - _drawn_kw(pack, forced_kw)[0] * run.step_h
            reserve_kw = _reserve_kw(pack, left_kwh, rules[m, r.ENDURANCE_H])
            online_kw -= pack.power_kw
            stored_kwh -= left_kwh
            pooled -= reserve_kw
            need_0 -= reserve_kw if pack.section == 0 else 0.0
            need_1 -= reserve_kw if pack.section == 1 else 0.0
        short = max(short, pooled, 0.0) + max(need_0, 0.0) + max(need_1, 0.0)
        short += max(online_kw, 0.0) + max(stored_kwh, 0.0)
    short += _GENSET_SHORT * r.gensets_short(rules, m, facts, s)
    return short if short > _ROUNDING else 0.0


@rare
def hold_back(plant: Plant, state: State, s: int, chosen: bool) -> None:
    """Keep in the packs what the rules need of them beside set `s`.

    If that set is the `chosen` one, the power that they are counted on for adds to their peak.
    """
    run, packs, buses = state.run[0], state.packs, state.buses
    rules, facts, m = plant.rules, plant.facts, run.mode
    endurance_h = rules[m, r.ENDURANCE_H]
    online_kw, stored_kwh = (
        r.online_need_kw(rules, m, facts, s),
        r.stored_need_kwh(rules, m, facts, s),
    )
    _, pooled, need_0, need_1 = r.reserve_need_kw(rules, m, facts, s, run.first_kw, run.second_kw)
    all_power_kw = all_reserve_kw = all_usable_kwh = _TINY
    for p in range(len(packs)):
        pack = packs[p]
        all_power_kw += pack.power_kw
        all_reserve_kw += _reserve_kw(pack, pack.stored_kwh, endurance_h)
        all_usable_kwh += pack.stored_kwh - pack.low_kwh
        stored_kwh -= pack.low_kwh
        buses[pack.bus].discharge_kw = 0.0
    for p in range(len(packs)):
        pack = packs[p]
        reserve_kw = pooled * _reserve_kw(pack, pack.stored_kwh, endurance_h) / all_reserve_kw
        reserve_kw = min(pack.power_kw, reserve_kw + (need_0 if pack.section == 0 else need_1))
        kept_kwh = max(
            reserve_kw * endurance_h / pack.discharge_efficiency,
            stored_kwh * (pack.stored_kwh - pack.low_kwh) / all_usable_kwh,
        )
        pack.discharge_kw = _can_give_kw(pack, pack.low_kwh + kept_kwh, run.steps_per_h)
        buses[pack.bus].discharge_kw += pack.discharge_kw
        if chosen:
            counted_kw = pack.power_kw * min(1.0, online_kw / all_power_kw)
            pack.peak_kw = max(pack.peak_kw, reserve_kw, counted_kw)


@helper
def move_energy(pack: Any, bus: Bus, step_h: float, alone: bool) -> tuple[float, float]:
    """Give a pack its part of the bus's battery power. Returns that, and its cells' loss."""
    kw = bus.battery_kw
    if not alone:
        if kw < 0:
            kw *= pack.charge_kw / bus.charge_kw
        elif kw <= bus.discharge_kw:
            kw *= pack.discharge_kw / (bus.discharge_kw + _TINY)
        else:
            into_reserve = (kw - bus.discharge_kw) / (bus.utmost_kw - bus.discharge_kw)
            kw = pack.discharge_kw + min(1.0, into_reserve) * (pack.utmost_kw - pack.discharge_kw)
    drawn_kw, loss_kw = _drawn_kw(pack, kw)
    pack.stored_kwh = clip(pack.stored_kwh - drawn_kw * step_h, pack.low_kwh, pack.high_kwh)
    pack.peak_kw = max(pack.peak_kw, abs(kw))
    return kw, loss_kw
