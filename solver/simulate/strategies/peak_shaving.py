"""The battery carries the peaks, so that another genset need not start for them."""

from solver.arrays import Floats
from solver.compiled import helper, lean
from solver.simulate.bus import Bus, Engines, band, lasting_kw, recharge_kw
from solver.study.strategies import Strategy, StrategySettings
from solver.study.sweeps import MaybeLoads, swept

THRESHOLD, RUN_LOW = range(2)
RECHARGE_S = 300.0


class Settings(StrategySettings):
    threshold: MaybeLoads = swept(
        None,
        "Threshold",
        "The battery carries the load above this share of the running rating. Left out, the "
        "start load.",
        "share",
        common=True,
    )


@helper
def _threshold(bus: Bus, memory: Floats) -> float:
    return memory[THRESHOLD] if memory[THRESHOLD] > 0 else bus.start_load


@lean
def demand(bus: Bus, engines: Engines, memory: Floats) -> float:
    bus.start_load = _threshold(bus, memory)
    threshold_kw = min(bus.start_load * engines.rated_kw, engines.top_kw)
    low_soc = bus.soc_min + band(bus)
    if bus.soc <= low_soc + 1e-9:
        memory[RUN_LOW] = 1.0
    elif bus.steps == 0 or bus.soc >= low_soc + band(bus):
        memory[RUN_LOW] = 0.0
    peak_kw = bus.load_kw - threshold_kw
    if engines.rated_kw > 0 and not memory[RUN_LOW] and peak_kw <= lasting_kw(bus, bus.soc_min):
        return min(bus.load_kw, threshold_kw)
    return bus.load_kw


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    threshold_kw = _threshold(bus, memory) * engines.rated_kw
    if bus.load_kw > threshold_kw:
        return bus.load_kw - threshold_kw
    return recharge_kw(bus, RECHARGE_S, threshold_kw)


PICTURE = (
    0.3, 0.4, 0.25, 0.35, 0.6, 0.65, 0.65, 0.65, 0.65, 0.65, 0.65, 0.65, 0.42, 0.4, 0.24, 0.3,
)  # fmt: skip

STRATEGY = Strategy(
    title="Peak shaving",
    text="The battery carries the peaks, and another genset starts only when it runs low.",
    settings=Settings,
    picture_engines=PICTURE,
    split=split,
    demand=demand,
    memory=lambda settings, step_s: (settings.get("threshold", 0.0), 0.0),
    tuning={"threshold": (0.7, 0.8, 0.85, 0.9, 0.95, 1)},
    order=3,
)
