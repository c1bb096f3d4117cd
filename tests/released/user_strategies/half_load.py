from solver.arrays import Floats
from solver.compiled import lean
from solver.simulate.bus import Bus, Engines
from solver.study.strategies import Strategy, StrategySettings


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    """The battery power wanted, positive to discharge. The step loop keeps it within limits."""
    return min(0.0, bus.load_kw - 0.5 * engines.rated_kw)


STRATEGY = Strategy(
    title="Half load",
    text="The battery charges while the engines are under half load.",
    settings=StrategySettings,
    picture_engines=(0.5,) * 16,
    split=split,
)
