"""The battery stays charged and stands in for a genset."""

from solver.arrays import Floats
from solver.compiled import lean
from solver.simulate.bus import Bus, Engines, lasting_kw, recharge_kw
from solver.study.strategies import Strategy, StrategySettings

RECHARGE_S = 300.0


@lean
def demand(bus: Bus, engines: Engines, memory: Floats) -> float:
    # The battery counts as running capacity, so the engines may be loaded right up to their limit.
    if engines.rated_kw > 0:
        with_battery = 1 + lasting_kw(bus, bus.soc_min) / engines.rated_kw
        bus.start_load = min(1.0, bus.start_load * with_battery)
        bus.stop_load = min(bus.start_load, bus.stop_load * with_battery)
    return bus.load_kw


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    return recharge_kw(bus, RECHARGE_S, engines.top_kw)


PICTURE = (
    0.3, 0.4, 0.25, 0.35, 0.6, 0.9, 0.7, 0.9, 0.72, 0.58, 0.7, 0.5, 0.2, 0.3, 0.2, 0.3,
)  # fmt: skip

STRATEGY = Strategy(
    title="Spinning reserve",
    text="The battery stays charged and stands by instead of a genset, so that fewer run.",
    settings=StrategySettings,
    picture_engines=PICTURE,
    split=split,
    demand=demand,
    target_in_window=1.0,
    order=5,
)
