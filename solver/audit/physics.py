"""Balance, stored energy and power limits. Tests are written so that NaN fails them.

Each check first counts the suspect steps of a block, in a loop without branches that the compiler
can vectorise. Only a block with suspect steps is then checked step by step.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.audit import breaches as b
from solver.audit.breaches import BLOCK, block_end, note
from solver.compiled import inline, kernel, lean
from solver.plant import packs as pk
from solver.plant.efficiency import efficiency_points
from solver.schedule import Schedule
from solver.study.batteries import Battery


@inline
def _add(total: Floats, row: Floats) -> None:
    for t in range(len(row)):
        total[t] += row[t]


@kernel
def check_balance(
    log: Floats,
    labels: Ints,
    max_shore_kw: Floats,
    mode: Ints,
    load_kw: Floats,
    genset_kw: Floats,
    genset_bus: Ints,
    battery_kw: Floats,
    pack_bus: Ints,
    shore_kw: Floats,
    unserved_kw: Floats,
    tolerance_kw: float,
) -> None:
    """Supply meets the load in each island; only regenerated power may be left over.

    `labels` are the `island_labels`, and `max_shore_kw` is by mode.
    """
    buses, first = len(load_kw), 0
    over_kw, regenerated_kw = np.empty((buses, BLOCK)), np.empty(buses)
    while first < len(mode):
        end = block_end(mode, first)
        island, connection_kw, suspect = labels[mode[first]], max_shore_kw[mode[first]], 0
        # Where each bus keeps within an equal part of a limit, the whole ship keeps the limit.
        bus_shore_kw, bus_unserved_kw = connection_kw / buses, tolerance_kw / buses
        over_kw[:] = 0.0
        for g in range(len(genset_kw)):
            _add(over_kw[island[genset_bus[g]]], genset_kw[g, first:end])
        for p in range(len(battery_kw)):
            _add(over_kw[island[pack_bus[p]]], battery_kw[p, first:end])
        # An island is labelled by its first bus, so its sum is complete when that is reached.
        for bus in range(buses - 1, -1, -1):
            over, load, complete = over_kw[island[bus]], load_kw[bus, first:end], island[bus] == bus
            shore, unserved = shore_kw[bus, first:end], unserved_kw[bus, first:end]
            for t in range(end - first):
                over[t] += shore[t] + unserved[t] - load[t]
                suspect += complete & (not abs(over[t]) <= tolerance_kw)
                suspect += (shore[t] < 0) | (shore[t] > bus_shore_kw)
                suspect += not abs(unserved[t]) <= bus_unserved_kw

        for t in range(first, end if suspect else first):
            all_shore_kw = all_unserved_kw = 0.0
            for bus in range(buses):
                regenerated_kw[bus] = 0.0
                regenerated_kw[island[bus]] += max(0.0, -load_kw[bus, t])
                all_shore_kw += shore_kw[bus, t]
                all_unserved_kw += unserved_kw[bus, t]
                if shore_kw[bus, t] < -tolerance_kw:
                    note(log, b.SHORE_POWER, t, shore_kw[bus, t], 0)
                if unserved_kw[bus, t] < -tolerance_kw:
                    note(log, b.BALANCE, t, unserved_kw[bus, t], 0)
            for bus in range(buses):
                if (
                    not -tolerance_kw
                    <= over_kw[bus, t - first]
                    <= regenerated_kw[bus] + tolerance_kw
                ):
                    note(log, b.BALANCE, t, over_kw[bus, t - first], 0)
                    break
            if all_shore_kw > connection_kw + tolerance_kw:
                note(log, b.SHORE_POWER, t, all_shore_kw - connection_kw, 0)
            if all_unserved_kw > tolerance_kw:
                note(log, b.UNSERVED, t, all_unserved_kw, 0)
        first = end


def extra_loss_kw(
    log: Floats, battery: Battery, schedule: Schedule, p: int, limits: Floats, tolerance_kw: float
) -> Floats:
    """What a pack loses on top of the efficiencies in its `limits`; empty if nothing.

    A converter's loss follows from its table. Only a cell model may add to it.
    """
    stated_kw = np.empty(0) if schedule.cell_loss_kw is None else schedule.cell_loss_kw[p]
    if not isinstance(battery.converter_efficiency, dict):
        return stated_kw
    share, efficiency = efficiency_points(battery.converter_efficiency)
    at_kw, of_best = share * schedule.packs[p].converter_kw, efficiency / efficiency.max()
    kw, own = schedule.battery_kw[p], limits[schedule.load.mode]
    loss_kw = np.where(
        kw > 0,
        np.interp(kw, at_kw, at_kw / of_best - at_kw) / own[:, pk.DISCHARGE_EFF],
        np.interp(-kw, at_kw, at_kw - at_kw * of_best) * own[:, pk.CHARGE_EFF],
    )
    if len(stated_kw):
        loss_kw = np.maximum(loss_kw, stated_kw) if battery.cell else loss_kw
        step_h = schedule.load.step_h
        off_kwh = np.abs(stated_kw - loss_kw) * step_h
        b.note_where(log, b.STORED_ENERGY, off_kwh, tolerance_kw * step_h)
    return loss_kw


@lean
def check_pack(
    log: Floats,
    limits: Floats,
    mode: Ints,
    battery_kw: Floats,
    stored_kwh: Floats,
    start_kwh: float,
    loss_kw: Floats,
    step_h: float,
    looped: bool,
    tolerance_kw: float,
) -> None:
    """One pack's power, window and energy account. `loss_kw` is as `extra_loss_kw`."""
    low_kwh, high_kwh = limits[0, pk.LOW_KWH], limits[0, pk.HIGH_KWH]
    window_tolerance_kwh = 1e-3 + 1e-6 * high_kwh
    # Tighter on short steps, so that a small error at each cannot add up to free energy.
    tolerance_kwh = tolerance_kw * step_h + 1e-8 * high_kwh + 1e-6
    if not low_kwh - window_tolerance_kwh <= start_kwh <= high_kwh + window_tolerance_kwh:
        note(log, b.SOC_WINDOW, 0, max(low_kwh - start_kwh, start_kwh - high_kwh), 0)
    has_loss, first = len(loss_kw) > 0, 0
    while first < len(mode):
        end = block_end(mode, first)
        row = limits[mode[first]]
        can = row[pk.DISCHARGE_KW], row[pk.CHARGE_KW], 1 / row[pk.DISCHARGE_EFF], row[pk.CHARGE_EFF]
        kw, kwh = battery_kw[first:end], stored_kwh[first:end]
        loss = loss_kw[first:end] if has_loss else kw
        suspect = 0
        for t in range(end - first - 1):
            beyond_kw, drawn_kw = _pack_step(can, kw[t + 1], loss[t + 1] * has_loss)
            suspect += not beyond_kw <= tolerance_kw
            suspect += not abs(kwh[t] - drawn_kw * step_h - kwh[t + 1]) <= tolerance_kwh
            suspect += max(low_kwh - kwh[t + 1], kwh[t + 1] - high_kwh) > window_tolerance_kwh

        # A block's first step depends on the block before, so it is always checked.
        for t in range(first, end if suspect else first + 1):
            beyond_kw, drawn_kw = _pack_step(can, battery_kw[t], loss_kw[t] if has_loss else 0.0)
            if not beyond_kw <= tolerance_kw:
                note(log, b.BATTERY_POWER, t, beyond_kw, 0)
            off_kwh = (stored_kwh[t - 1] if t else start_kwh) - drawn_kw * step_h - stored_kwh[t]
            if not abs(off_kwh) <= tolerance_kwh:
                note(log, b.STORED_ENERGY, t, off_kwh, 0)
            outside_kwh = max(low_kwh - stored_kwh[t], stored_kwh[t] - high_kwh)
            if not outside_kwh <= window_tolerance_kwh:
                note(log, b.SOC_WINDOW, t, outside_kwh, 0)
        first = end
    if looped and not abs(stored_kwh[-1] - start_kwh) <= window_tolerance_kwh:
        note(log, b.STORED_ENERGY, len(mode) - 1, stored_kwh[-1] - start_kwh, 0)


@inline
def _pack_step(can: tuple[float, ...], kw: float, loss_kw: float) -> tuple[float, float]:
    """How far `kw` is beyond the power limits, and what it draws from the store."""
    discharge_kw, charge_kw, per_discharged, per_charged = can
    cells_kw = kw * (per_discharged if kw > 0 else per_charged)
    return max(kw - discharge_kw, -kw - charge_kw), cells_kw + max(0.0, loss_kw)
