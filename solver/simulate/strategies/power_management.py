"""The battery's part of the power management settings. `sequence.py` starts and stops gensets."""

from solver.arrays import Floats
from solver.compiled import lean
from solver.simulate.bus import Bus, Engines, clip, towards_kw
from solver.study.strategies import ByMode, Strategy


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    to_top_kw = towards_kw(bus, bus.soc_high, bus.step_s)
    above_start_kw = bus.load_kw - min(bus.start_load * engines.rated_kw, engines.top_kw)
    if above_start_kw <= 0 and to_top_kw <= 0:
        return max(to_top_kw, min(0.0, bus.load_kw - bus.charge_load * engines.rated_kw))
    # Energy above the band, such as that from shore, is used up.
    wanted_kw = max(above_start_kw, min(to_top_kw, bus.support_kw))
    return clip(towards_kw(bus, bus.soc_floor, bus.step_s), 0.0, wanted_kw)


STRATEGY = Strategy(
    title="Power management settings",
    text="Start and stop loads, delays, a genset order and an SOC band, set for each mode.",
    settings=ByMode,
    picture_engines=(0, 0, 0, 0.75, 0.75, 0.75, 0.75, 0.75, 0.75, 0.55, 0.7, 0.5, 0, 0, 0, 0),
    split=split,
    order=7,
)
