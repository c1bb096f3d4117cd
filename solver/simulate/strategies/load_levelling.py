"""Engines run at their best point or stop, and the battery cycles."""

from solver.arrays import Floats
from solver.compiled import lean
from solver.simulate.bus import Bus, Engines, band, lasting_kw
from solver.study.strategies import Strategy, StrategySettings
from solver.study.sweeps import Loads, Shares, swept

DEPTH, BELOW, EMPTYING = range(3)


class Settings(StrategySettings):
    depth: Loads = swept(
        1.0,
        "Depth of a cycle",
        "How much of the battery's window it cycles through, from the top.",
        "share",
        common=True,
    )
    cycle_below: Shares = swept(
        1.0,
        "Cycle below",
        "Above this share of their best point, the engines just follow the load.",
        "share",
    )


@lean
def demand(bus: Bus, engines: Engines, memory: Floats) -> float:
    # The turn comes a little above the bottom, which leaves something for the start delay.
    low_soc = bus.soc_max - memory[DEPTH] * (bus.soc_max - bus.soc_min - band(bus) / 2)
    if bus.soc >= bus.soc_max - 1e-9:
        memory[EMPTYING] = 1.0
    elif bus.steps == 0 or bus.soc <= low_soc + 1e-9:
        memory[EMPTYING] = 0.0
    if not memory[EMPTYING]:
        return bus.load_kw
    rest_kw = bus.load_kw - lasting_kw(bus, bus.soc_min)
    if rest_kw > bus.start_load * engines.rated_kw:
        memory[EMPTYING] = 0.0
        return bus.load_kw
    # A load that the engines carry well is left to them.
    if 0 < memory[BELOW] * engines.best_kw <= bus.load_kw:
        return bus.load_kw
    return rest_kw


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    if memory[BELOW] < 1 and bus.load_kw >= memory[BELOW] * engines.best_kw:
        return 0.0
    return bus.load_kw - engines.best_kw


STRATEGY = Strategy(
    title="Load levelling",
    text="The engines run at their best point or not at all, and the battery fills and empties.",
    settings=Settings,
    picture_engines=(0, 0, 0, 0.72, 0.72, 0.72, 0.72, 0.72, 0.72, 0.72, 0.72, 0.72, 0.72, 0, 0, 0),
    split=split,
    demand=demand,
    memory=lambda settings, step_s: (settings["depth"], settings["cycle_below"], 0.0),
    tuning={"depth": (0.25, 0.5, 0.75, 1), "cycle_below": (0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1)},
    order=4,
)
