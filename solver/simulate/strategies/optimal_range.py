"""Engines stay within a range of load (Bitar 2024, section 4.2.2)."""

from solver.arrays import Floats
from solver.compiled import lean
from solver.simulate.bus import Bus, Engines, band, clip
from solver.study.strategies import Strategy, StrategySettings
from solver.study.sweeps import RisingPairs, swept

LOW, HIGH, FORCED = range(3)
CHARGE, FREE, DISCHARGE = -1.0, 0.0, 1.0


class Settings(StrategySettings):
    load_range: RisingPairs = swept(
        (0.6, 0.95),
        "Engine load range",
        "The lowest and highest load, of the running rating.",
        "share",
        kind="pair",
        common=True,
    )


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    if bus.soc <= bus.soc_min + 1e-9:
        memory[FORCED] = CHARGE
    elif bus.soc >= bus.soc_max - 1e-9:
        memory[FORCED] = DISCHARGE
    elif bus.steps == 0 or (
        bus.soc >= bus.soc_min + band(bus) - 1e-9
        if memory[FORCED] == CHARGE
        else bus.soc <= bus.soc_max - band(bus) + 1e-9
    ):
        memory[FORCED] = FREE

    low_kw, high_kw = memory[LOW] * engines.rated_kw, memory[HIGH] * engines.rated_kw
    # A forced move keeps the engines in their range if that moves the battery the right way.
    if memory[FORCED] == CHARGE:
        return bus.load_kw - (high_kw if bus.load_kw < high_kw else engines.top_kw)
    if memory[FORCED] == DISCHARGE:
        return bus.load_kw - low_kw if bus.load_kw > low_kw else bus.discharge_kw
    return bus.load_kw - clip(bus.load_kw, low_kw, high_kw)


PICTURE = (
    0.42, 0.42, 0.42, 0.42, 0.6, 0.72, 0.7, 0.72, 0.65, 0.55, 0.7, 0.5, 0.42, 0.42, 0.42, 0.42,
)  # fmt: skip

STRATEGY = Strategy(
    title="Optimal range",
    text="The engines stay in their efficient range, and the battery takes what lies outside it.",
    settings=Settings,
    picture_engines=PICTURE,
    split=split,
    memory=lambda settings, step_s: (*settings["load_range"], FREE),
    tuning={
        "load_range": [(low, high) for low in (0, 0.2, 0.4, 0.6, 0.7) for high in (0.85, 0.95, 1)]
    },
    order=2,
)
