"""Who carries the load in one step, once the configuration is known."""

from typing import Any

from solver.arrays import Bools, Floats
from solver.compiled import helper, rare
from solver.plant.ramps import DOWN_KW, ramp_top_kw
from solver.simulate.bus import Bus, Engines, clip
from solver.simulate.state import Records

_NOISE_KW = 1e-7


@helper
def ramp_window(
    units: Records, ramps: Floats, engines: Engines, i: int
) -> tuple[float, float, float]:
    """Set how low and how high each unit of an island can go in this step.

    Returns the sums of the two, and the sum of the highs without the units that are leaving.
    """
    low_kw = high_kw = staying_kw = 0.0
    for u in range(len(units)):
        unit = units[u]
        if not unit.on or unit.island != i:
            continue
        top_kw = unit.max_kw if unit.leaving else unit.rated_kw * engines.top_share
        unit.low_kw, unit.high_kw = 0.0, top_kw
        if unit.kw >= 0:
            unit.low_kw = max(0.0, unit.kw - ramps[u, DOWN_KW])
            unit.high_kw = max(unit.low_kw, min(top_kw, ramp_top_kw(ramps, u, unit.kw)))
        low_kw += unit.low_kw
        high_kw += unit.high_kw
        staying_kw += 0.0 if unit.leaving else unit.high_kw
    return low_kw, high_kw, staying_kw


@rare
def stop_leaving(
    run: Any, units: Records, ramps: Floats, allowed: Bools, bus: Bus, engines: Engines, i: int
) -> None:
    """Stop the units that are leaving, once those that stay have ramped up to the load."""
    staying_kw = ramp_window(units, ramps, engines, i)[2]
    relieved = staying_kw >= min(bus.load_kw, engines.top_kw) - _NOISE_KW
    for u in range(len(units)):
        unit = units[u]
        if unit.leaving and unit.island == i and (relieved or not allowed[u, run.mode]):
            unit.steps_run += run.step - max(0, unit.since)
            unit.since = run.step if run.step > 0 else unit.since
            unit.on = unit.leaving = False
            unit.kw = 0.0
            run.leaving -= 1


@helper
def balance(bus: Bus, wanted_kw: float, low_kw: float, high_kw: float, plugged_in: bool) -> None:
    """The battery takes the difference within its limits, the engines what is left within theirs.

    If `plugged_in`, shore power is cheaper than the engines and has some to spare.
    """
    load_kw, spare_kw = bus.load_kw, bus.shore_spare_kw
    # Regenerated power is free, so the battery always takes it.
    wanted_kw = clip(min(wanted_kw, load_kw), -bus.charge_kw, bus.discharge_kw)
    bus.unserved_kw = 0.0
    if low_kw <= load_kw - wanted_kw <= high_kw and not plugged_in:
        bus.battery_kw, bus.engines_kw = wanted_kw, load_kw - wanted_kw
        return
    engines_kw = low_kw if plugged_in else clip(load_kw - wanted_kw, low_kw, high_kw)
    if plugged_in or bus.shore_kw > 0:
        more_kw = clip(
            load_kw - wanted_kw - engines_kw, -bus.shore_kw, spare_kw if plugged_in else 0.0
        )
        bus.shore_kw += more_kw
        load_kw -= more_kw
        spare_kw -= more_kw
    battery_kw = clip(load_kw - engines_kw, -bus.charge_kw, bus.discharge_kw)
    engines_kw = clip(load_kw - battery_kw, 0.0, high_kw)
    short_kw = load_kw - battery_kw - engines_kw
    if short_kw > _NOISE_KW:
        # Expensive shore power, and then what the battery holds in reserve, come before a blackout.
        more_kw = min(short_kw, spare_kw)
        bus.shore_kw += more_kw
        from_reserve_kw = clip(short_kw - more_kw, 0.0, bus.utmost_kw - battery_kw)
        battery_kw += from_reserve_kw
        bus.unserved_kw = short_kw - more_kw - from_reserve_kw
    bus.battery_kw, bus.engines_kw = battery_kw, engines_kw


@helper
def share_by_rating(units: Records, bus: Bus, engines: Engines, i: int) -> bool:
    """Load the units alike. Returns whether that keeps each within its window."""
    share, within = bus.engines_kw * engines.per_rated_kw, True
    for u in range(len(units)):
        unit = units[u]
        if unit.on and unit.island == i:
            unit.kw = share * unit.rated_kw
            within &= unit.low_kw - _NOISE_KW <= unit.kw <= unit.high_kw + _NOISE_KW
    return within


@rare
def share_within_ramps(units: Records, bus: Bus, i: int, low_kw: float) -> None:
    """As near to equal shares as the ramps allow, with the least left on units that are leaving.

    Where the load falls faster than the engines can shed it, the ramp limit gives way.
    """
    scale = min(1.0, bus.engines_kw / low_kw) if low_kw > 0 else 1.0
    left_kw = bus.engines_kw
    for u in range(len(units)):
        unit = units[u]
        if unit.on and unit.island == i:
            unit.kw = scale * unit.low_kw
            left_kw -= unit.kw
    # Raise the least loaded together, until they reach the next one or a limit.
    for _ in range(4 * len(units)):
        level = ceiling = 9.0
        for u in range(len(units)):
            level = min(level, _level(units[u], i))
        if left_kw <= _NOISE_KW or level == 9.0:
            return
        rated_kw = 0.0
        for u in range(len(units)):
            unit, own = units[u], _level(units[u], i)
            if own < level + 1e-12:
                rated_kw += unit.rated_kw
                own += (unit.high_kw - unit.kw) / unit.rated_kw
            ceiling = min(ceiling, own)
        rise = min(ceiling - level, left_kw / rated_kw)
        left_kw -= rise * rated_kw
        for u in range(len(units)):
            if _level(units[u], i) < level + 1e-12:
                units[u].kw += rise * units[u].rated_kw


@helper
def _level(unit: Any, i: int) -> float:
    """Its share of rating, put above all that stay if it is leaving; 9 if it can take no more."""
    if not unit.on or unit.island != i or unit.kw >= unit.high_kw - _NOISE_KW:
        return 9.0
    return unit.kw / unit.rated_kw + (2.0 if unit.leaving else 0.0)
