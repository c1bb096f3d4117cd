"""Balance, stored energy and power limits. Tests are written so that NaN fails them."""

from solver.audit import breaches as b
from solver.audit.breaches import note
from solver.compiled import Floats, Ints, lean
from solver.plant import packs as pk
from solver.plant.rules import SHORE_KW, TIE_OPEN


@lean
def check_balance(
    log: Floats,
    rules: Floats,
    mode: Ints,
    load_kw: Floats,
    genset_kw: Floats,
    genset_section: Ints,
    battery_kw: Floats,
    pack_section: Ints,
    shore_kw: Floats,
    unserved_kw: Floats,
    tolerance_kw: float,
) -> None:
    """Supply meets the load on each bus; only regenerated power may be left over."""
    for t in range(len(mode)):
        over_0 = over_1 = regenerated_0 = regenerated_1 = shore = unserved = 0.0
        for s in range(len(load_kw)):
            over = shore_kw[s, t] + unserved_kw[s, t] - load_kw[s, t]
            if s == 0:
                over_0, regenerated_0 = over, max(0.0, -load_kw[s, t])
            else:
                over_1, regenerated_1 = over, max(0.0, -load_kw[s, t])
            shore += shore_kw[s, t]
            unserved += unserved_kw[s, t]
            if shore_kw[s, t] < -tolerance_kw:
                note(log, b.SHORE_POWER, t, shore_kw[s, t], 0)
            if unserved_kw[s, t] < -tolerance_kw:
                note(log, b.BALANCE, t, unserved_kw[s, t], 0)
        for g in range(len(genset_kw)):
            if genset_section[g] == 0:
                over_0 += genset_kw[g, t]
            else:
                over_1 += genset_kw[g, t]
        for p in range(len(battery_kw)):
            if pack_section[p] == 0:
                over_0 += battery_kw[p, t]
            else:
                over_1 += battery_kw[p, t]
        if not rules[mode[t], TIE_OPEN]:
            over_0, over_1, regenerated_0 = over_0 + over_1, 0.0, regenerated_0 + regenerated_1
        if not -tolerance_kw <= over_0 <= regenerated_0 + tolerance_kw:
            note(log, b.BALANCE, t, over_0, 0)
        elif not -tolerance_kw <= over_1 <= regenerated_1 + tolerance_kw:
            note(log, b.BALANCE, t, over_1, 0)
        if shore > rules[mode[t], SHORE_KW] + tolerance_kw:
            note(log, b.SHORE_POWER, t, shore - rules[mode[t], SHORE_KW], 0)
        if unserved > tolerance_kw:
            note(log, b.UNSERVED, t, unserved, 0)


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
    """One pack's power, window and energy account. `loss_kw` is empty without a cell model."""
    low_kwh, high_kwh = limits[0, pk.LOW_KWH], limits[0, pk.HIGH_KWH]
    window_tolerance_kwh = 1e-3 + 1e-6 * high_kwh
    # Tighter on short steps, so that a small error at each cannot add up to free energy.
    tolerance_kwh = tolerance_kw * step_h + 1e-8 * high_kwh + 1e-6
    if not low_kwh - window_tolerance_kwh <= start_kwh <= high_kwh + window_tolerance_kwh:
        note(log, b.SOC_WINDOW, 0, max(low_kwh - start_kwh, start_kwh - high_kwh), 0)
    before_kwh = start_kwh
    for t in range(len(mode)):
        kw, kwh, m = battery_kw[t], stored_kwh[t], mode[t]
        beyond_kw = max(kw - limits[m, pk.DISCHARGE_KW], -kw - limits[m, pk.CHARGE_KW])
        if not beyond_kw <= tolerance_kw:
            note(log, b.BATTERY_POWER, t, beyond_kw, 0)
        cells_kw = max(kw, 0.0) / limits[m, pk.DISCHARGE_EFF]
        cells_kw += min(kw, 0.0) * limits[m, pk.CHARGE_EFF]
        if len(loss_kw):
            cells_kw += max(0.0, loss_kw[t])
        off_kwh = before_kwh - cells_kw * step_h - kwh
        if not abs(off_kwh) <= tolerance_kwh:
            note(log, b.STORED_ENERGY, t, off_kwh, 0)
        if not low_kwh - window_tolerance_kwh <= kwh <= high_kwh + window_tolerance_kwh:
            note(log, b.SOC_WINDOW, t, max(low_kwh - kwh, kwh - high_kwh), 0)
        before_kwh = kwh
    if looped and not abs(before_kwh - start_kwh) <= window_tolerance_kwh:
        note(log, b.STORED_ENERGY, len(mode) - 1, before_kwh - start_kwh, 0)
