"""The packs within one step: their limits and their energy."""

import math
from typing import Any

from solver.arrays import Floats
from solver.compiled import helper, rare
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant.converter import AT_BEST_KW, BUS_KW, along
from solver.simulate.bus import Bus, clip
from solver.simulate.state import Records, State

_TINY = 1e-12


@rare
def enter_mode(state: State) -> None:
    """Give each pack this mode's limits, and each island the means of its packs."""
    run, packs, m = state.run[0], state.packs, state.run[0].mode
    for p in range(len(packs)):
        pack, row = packs[p], state.pack_limits[p, m]
        pack.low_kwh, pack.high_kwh = row[pk.LOW_KWH], row[pk.HIGH_KWH]
        pack.charge_efficiency = row[pk.CHARGE_EFF]
        pack.discharge_efficiency = row[pk.DISCHARGE_EFF]
        pack.rated_charge_kw, pack.rated_discharge_kw = row[pk.CHARGE_KW], row[pk.DISCHARGE_KW]
    for i in state.operated[: run.islands]:
        bus = state.buses[i]
        bus.capacity_kwh = bus.soc_min = bus.soc_max = bus.soc_target = bus.wear_cost = 0.0
        bus.charge_efficiency = bus.discharge_efficiency = bus.reserve_soc = 0.0
        for p in range(len(packs)):
            bus.capacity_kwh += packs[p].working_kwh if packs[p].island == i else 0.0
        for p in range(len(packs)):
            pack, limits = packs[p], state.pack_limits[p]
            if pack.island == i:
                share = pack.working_kwh / bus.capacity_kwh
                pack.soc_per_kwh = 1 / bus.capacity_kwh
                bus.soc_min += pack.low_kwh / bus.capacity_kwh
                bus.soc_max += pack.high_kwh / bus.capacity_kwh
                if state.modes[m].battery_is_reserve and run.endurance_h:
                    power_kw = limits[m, pk.RESERVE_KW]
                    kwh = pk.needed_kwh(limits, m, r.RESERVE, power_kw, run.endurance_h)
                    bus.reserve_soc += min(kwh, pack.high_kwh) / bus.capacity_kwh
                bus.soc_target += share * pack.soc_target
                bus.wear_cost += share * pack.wear_cost
                bus.charge_efficiency += share * pack.charge_efficiency
                bus.discharge_efficiency += share * pack.discharge_efficiency


@rare
def _on_curve(pack: Any, given: int, kw: float) -> float:
    return along(pack.converter, pack.converter_points, given, kw)


@helper
def _bus_kw(pack: Any, at_best_kw: float) -> float:
    return _on_curve(pack, AT_BEST_KW, at_best_kw) if pack.converter_points else at_best_kw


@helper
def can_give_kw(pack: Any, down_to_kwh: float, per_h: float) -> float:
    store_kw = max(0.0, pack.stored_kwh - down_to_kwh) * per_h
    # Beyond this current, the cells' resistance takes more than the current adds.
    if store_kw * pack.discharge_loss > 0.5:
        store_kw = 0.5 / pack.discharge_loss
    cells_kw = store_kw * (1 - pack.discharge_loss * store_kw)
    return min(pack.rated_discharge_kw, _bus_kw(pack, cells_kw * pack.discharge_efficiency))


@helper
def drawn_kw(pack: Any, bus_kw: float) -> tuple[float, float]:
    """What leaves the store when the bus gets `bus_kw`, and its part of `cell_loss_kw`."""
    if bus_kw > 0:
        per_kw, loss = 1 / pack.discharge_efficiency, pack.discharge_loss
    else:
        per_kw, loss = pack.charge_efficiency, pack.charge_loss
    cells_kw = at_best_kw = bus_kw * per_kw
    if pack.converter_points:
        cells_kw = _on_curve(pack, BUS_KW, bus_kw) * per_kw
    if loss < _TINY:
        return cells_kw, cells_kw - at_best_kw
    # The root of cells = drawn - loss drawn².
    store_kw = (1 - math.sqrt(max(0.0, 1 - 4 * loss * cells_kw))) * (0.5 / loss)
    return store_kw, store_kw - at_best_kw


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
        pack.charge_kw = min(
            pack.rated_charge_kw, -_bus_kw(pack, -cells_kw / pack.charge_efficiency)
        )
    # The cells never lose more than half of what is drawn.
    twice_kw = 2 * pack.rated_discharge_kw
    left_kw = (pack.stored_kwh - pack.low_kwh) * run.steps_per_h * pack.discharge_efficiency
    lossy = 2 * twice_kw * pack.discharge_loss > pack.discharge_efficiency
    if left_kw < twice_kw or lossy or pack.converter_points:
        pack.discharge_kw = can_give_kw(pack, pack.low_kwh, run.steps_per_h)
    pack.utmost_kw = pack.discharge_kw


@helper
def show_pack(pack: Any, bus: Bus) -> None:
    """For a bus with this pack alone."""
    bus.charge_kw, bus.soc = pack.charge_kw, pack.stored_kwh * pack.soc_per_kwh
    bus.discharge_kw = bus.utmost_kw = pack.discharge_kw


@helper
def look_at_packs(run: Any, packs: Records, losses: Floats, bus: Bus, i: int) -> None:
    """Set what the packs of one island can take and give in this step."""
    charge_kw = discharge_kw = soc = 0.0
    for p in range(len(packs)):
        pack = packs[p]
        if pack.island == i:
            look_at_pack(run, pack, losses, p)
            charge_kw += pack.charge_kw
            discharge_kw += pack.discharge_kw
            soc += pack.stored_kwh * pack.soc_per_kwh
    bus.charge_kw, bus.soc = charge_kw, soc
    bus.discharge_kw = bus.utmost_kw = discharge_kw


@helper
def move_energy(pack: Any, bus: Bus, step_h: float, alone: bool) -> tuple[float, float]:
    """Give a pack its part of the bus's battery power. Returns that, and its `cell_loss_kw`."""
    kw = bus.battery_kw
    if not alone:
        if kw < 0:
            kw *= pack.charge_kw / bus.charge_kw
        elif kw <= bus.discharge_kw:
            kw *= pack.discharge_kw / (bus.discharge_kw + _TINY)
        else:
            into_reserve = (kw - bus.discharge_kw) / (bus.utmost_kw - bus.discharge_kw)
            kw = pack.discharge_kw + min(1.0, into_reserve) * (pack.utmost_kw - pack.discharge_kw)
    store_kw, loss_kw = drawn_kw(pack, kw)
    pack.stored_kwh = clip(pack.stored_kwh - store_kw * step_h, pack.low_kwh, pack.high_kwh)
    pack.peak_kw = max(pack.peak_kw, abs(kw))
    return kw, loss_kw
