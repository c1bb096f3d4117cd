"""The start/stop logic alone decides, and the battery is a backup."""

from solver.arrays import Floats
from solver.compiled import lean
from solver.simulate.bus import Bus, Engines, recharge_kw
from solver.study.strategies import Strategy, StrategySettings

RECHARGE_S = 600.0


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    # A backup keeps what it holds above its target.
    return min(0.0, recharge_kw(bus, RECHARGE_S, bus.start_load * engines.rated_kw))


PICTURE = (
    0.3, 0.4, 0.25, 0.35, 0.5, 0.5, 0.8, 1, 0.75, 0.65, 0.75, 0.5, 0.2, 0.3, 0.2, 0.3,
)  # fmt: skip

STRATEGY = Strategy(
    title="Start/stop with backup",
    text="The engines follow the load, and the battery bridges the wait for the next genset.",
    settings=StrategySettings,
    picture_engines=PICTURE,
    split=split,
    order=0,
)
