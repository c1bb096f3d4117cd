"""Who carries the load in one step, once the running set is known."""

from typing import Any

from solver.arrays import Bools, Floats
from solver.compiled import helper, rare
from solver.plant.ramps import DOWN_KW, ramp_top_kw
from solver.simulate.bus import Bus, Engines, clip
from solver.simulate.state import Records

_NOISE_KW = 1e-7


@helper
def ramp_window(
    gensets: Records, ramps: Floats, engines: Engines, b: int
) -> tuple[float, float, float]:
    """Set how low and how high each genset of a bus can go in this step.

    Returns the sums of the two, and the sum of the highs without the gensets that are leaving.
    """
    low_kw = high_kw = staying_kw = 0.0
    for g in range(len(gensets)):
        genset = gensets[g]
        if not genset.on or genset.bus != b:
            continue
        top_kw = genset.top_kw if genset.leaving else genset.rated_kw * engines.top_share
        genset.low_kw, genset.high_kw = 0.0, top_kw
        if genset.kw >= 0:
            genset.low_kw = max(0.0, genset.kw - ramps[g, DOWN_KW])
            genset.high_kw = max(genset.low_kw, min(top_kw, ramp_top_kw(ramps, g, genset.kw)))
        low_kw += genset.low_kw
        high_kw += genset.high_kw
        staying_kw += 0.0 if genset.leaving else genset.high_kw
    return low_kw, high_kw, staying_kw


@rare
def let_go(
    run: Any, gensets: Records, ramps: Floats, may_run: Bools, bus: Bus, engines: Engines, b: int
) -> None:
    """Stop the gensets that are leaving, once those that stay have ramped up to the load."""
    staying_kw = ramp_window(gensets, ramps, engines, b)[2]
    relieved = staying_kw >= min(bus.load_kw, engines.top_kw) - _NOISE_KW
    for g in range(len(gensets)):
        genset = gensets[g]
        if genset.leaving and genset.bus == b and (relieved or not may_run[run.mode, g]):
            genset.steps_run += run.step - max(0, genset.since)
            genset.since = run.step if run.step > 0 else genset.since
            genset.on = genset.leaving = False
            genset.kw = 0.0
            run.leaving -= 1


@helper
def balance(bus: Bus, wanted_kw: float, low_kw: float, high_kw: float, plugged_in: bool) -> None:
    """The battery takes the difference within its limits, the engines what is left within theirs.

    If `plugged_in`, shore power is cheaper than the engines and has some to spare.
    """
    load_kw, spare_kw = bus.load_kw, bus.shore_spare_kw
    # Regenerated power is free, so the battery never turns it down.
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
        # Dear shore power, and then what the battery holds in reserve, come before a blackout.
        more_kw = min(short_kw, spare_kw)
        bus.shore_kw += more_kw
        from_reserve_kw = clip(short_kw - more_kw, 0.0, bus.utmost_kw - battery_kw)
        battery_kw += from_reserve_kw
        bus.unserved_kw = short_kw - more_kw - from_reserve_kw
    bus.battery_kw, bus.engines_kw = battery_kw, engines_kw


@helper
def share_by_rating(gensets: Records, bus: Bus, engines: Engines, b: int) -> bool:
    """Load the gensets alike. Returns whether that keeps each within its window."""
    share, within = bus.engines_kw * engines.per_rated_kw, True
    for g in range(len(gensets)):
        genset = gensets[g]
        if genset.on and genset.bus == b:
            genset.kw = share * genset.rated_kw
            within &= genset.low_kw - _NOISE_KW <= genset.kw <= genset.high_kw + _NOISE_KW
    return within


@rare
def share_within_ramps(gensets: Records, bus: Bus, b: int, low_kw: float) -> None:
    """As near to equal shares as the ramps allow, with the least left on gensets that are leaving.

    Where the load falls faster than the engines can shed it, the ramp limit gives way.
    """
    scale = min(1.0, bus.engines_kw / low_kw) if low_kw > 0 else 1.0
    left_kw = bus.engines_kw
    for g in range(len(gensets)):
        genset = gensets[g]
        if genset.on and genset.bus == b:
            genset.kw = scale * genset.low_kw
            left_kw -= genset.kw
    # Raise the least loaded together, until they reach the next one or a limit.
    for _ in range(4 * len(gensets)):
        level = ceiling = 9.0
        for g in range(len(gensets)):
            level = min(level, _level(gensets[g], b))
        if left_kw <= _NOISE_KW or level == 9.0:
            return
        rated_kw = 0.0
        for g in range(len(gensets)):
            genset, own = gensets[g], _level(gensets[g], b)
            if own < level + 1e-12:
                rated_kw += genset.rated_kw
                own += (genset.high_kw - genset.kw) / genset.rated_kw
            ceiling = min(ceiling, own)
        rise = min(ceiling - level, left_kw / rated_kw)
        left_kw -= rise * rated_kw
        for g in range(len(gensets)):
            if _level(gensets[g], b) < level + 1e-12:
                gensets[g].kw += rise * gensets[g].rated_kw


@helper
def _level(genset: Any, b: int) -> float:
    """Its share of rating, put above all that stay if it is leaving; 9 if it can take no more."""
    if not genset.on or genset.bus != b or genset.kw >= genset.high_kw - _NOISE_KW:
        return 9.0
    return genset.kw / genset.rated_kw + (2.0 if genset.leaving else 0.0)
