"""Engines follow a trailing average of the load (Bitar 2024, section 4.2.1)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.compiled import lean
from solver.simulate.bus import Bus, Engines, band, clip, towards_kw
from solver.study.strategies import Strategy, StrategySettings
from solver.study.sweeps import Positives, swept

# The memory; the window's samples follow these.
RAMP, STEER_S, STEERING, SUM_KW, NEXT, SAMPLES = range(6)
MAX_SAMPLES = 1_000_000


class Settings(StrategySettings):
    window_s: Positives = swept(
        120.0, "Averaging time", "The engines follow the mean load of this long.", "s", common=True
    )
    ramp_per_s: Positives = swept(
        0.005,
        "Load change each second",
        "The maximum change of engine load, as a share of the running gensets' rating.",
        "share",
        common=True,
    )


def first_memory(settings: Mapping[str, Any], step_s: float) -> Any:
    memory = np.zeros(SAMPLES + min(max(1, round(settings["window_s"] / step_s)), MAX_SAMPLES))
    memory[RAMP] = settings["ramp_per_s"] * step_s
    # Slower than the average, or steering would undo the smoothing.
    memory[STEER_S] = max(600.0, 2 * settings["window_s"])
    return memory


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    window = len(memory) - SAMPLES
    if bus.steps == 0:
        memory[STEERING] = memory[SUM_KW] = memory[NEXT] = 0.0
    at = int(memory[NEXT])
    memory[SUM_KW] += bus.load_kw - (memory[SAMPLES + at] if bus.steps >= window else 0.0)
    memory[SAMPLES + at] = bus.load_kw
    memory[NEXT] = at + 1 if at + 1 < window else 0
    wanted_kw = memory[SUM_KW] / min(bus.steps + 1, window)

    # Steering begins outside the band, or at a limit that lies inside it, and ends halfway back.
    off = abs(bus.soc - bus.soc_target)
    if off > band(bus) or not bus.soc_min + 1e-9 < bus.soc < bus.soc_max - 1e-9:
        memory[STEERING] = 1.0
    elif off < band(bus) / 2:
        memory[STEERING] = 0.0
    if memory[STEERING]:
        wanted_kw -= towards_kw(bus, bus.soc_target, memory[STEER_S])

    if bus.steps > 0:
        ramp_kw = memory[RAMP] * engines.rated_kw
        wanted_kw = clip(wanted_kw, bus.engines_kw - ramp_kw, bus.engines_kw + ramp_kw)
    return bus.load_kw - wanted_kw


PICTURE = (
    0.3, 0.32, 0.33, 0.35, 0.43, 0.55, 0.66, 0.76, 0.78, 0.73, 0.68, 0.6, 0.48, 0.39, 0.31, 0.26,
)  # fmt: skip

STRATEGY = Strategy(
    title="Load smoothing",
    text="The engines follow a running average of the load, and the battery takes the swings.",
    settings=Settings,
    picture_engines=PICTURE,
    split=split,
    memory=first_memory,
    tuning={"window_s": (30, 60, 120, 300, 600, 1800), "ramp_per_s": (0.001, 0.005, 0.05)},
    order=1,
)
