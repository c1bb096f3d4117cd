"""The catalogue of control strategies: one for each file in `solver/simulate/strategies`."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as default
from functools import cache
from typing import Any

from solver.study.fields import REQUIRED, Block, field
from solver.study.power_management import ModeSettings
from solver.study.sweeps import Amounts, MaybeShares, swept

_FOLDER = "solver.simulate.strategies"

# Every strategy's picture shows this load, so that they can be compared at a glance.
PICTURE_LOAD = (0.3, 0.4, 0.25, 0.35, 0.6, 0.9, 0.7, 1.0, 0.65, 0.55, 0.7, 0.5, 0.2, 0.3, 0.2, 0.3)


class StrategySettings(Block):
    """One item of `simulation.strategies`. Each strategy adds its own fields."""

    name: str = field(REQUIRED, "Strategy", "How the battery is controlled.", common=True)
    soc_target: MaybeShares = swept(
        None,
        "Target state of charge",
        "For this strategy alone, instead of the simulation's.",
        "share",
    )


class PricedSets(StrategySettings):
    """The fields of a strategy whose `split` prices each running set.

    The cheapest set then runs, instead of the one that the start/stop logic would pick.
    """

    switch_s: Amounts = swept(
        1200.0, "Time to earn a start", "A start must pay for itself within this time.", "s"
    )
    hold_s: Amounts = swept(
        120.0, "Time between changes", "Gensets change no sooner, unless they must.", "s"
    )
    window_s: Amounts = swept(
        0.0, "Averaging time", "Gensets are chosen for the mean load of about this long.", "s"
    )
    peak_memory_s: Amounts = swept(
        1800.0,
        "Memory of peaks",
        "Gensets are chosen to keep the reserve at the peaks of about this long.",
        "s",
    )


class ByMode(StrategySettings):
    """The fields of a strategy that starts and stops gensets by a table for each mode."""

    modes: dict[str, ModeSettings] = field(
        {}, "Settings by mode", "The power management settings of each mode.", common=True
    )
    other_modes: ModeSettings = field(
        ModeSettings(), "Settings at other times", "Where no mode above applies.", common=True
    )


@dataclass(frozen=True)
class Strategy:
    """What a strategy's file offers as `STRATEGY`. `docs/simulator.md` says how to write one."""

    title: str
    text: str
    settings: type[StrategySettings]
    # What the engines give under `PICTURE_LOAD`; the battery takes the difference.
    picture_engines: tuple[float, ...]
    # Compiled, as (bus, engines, memory) -> kW. The battery power wanted, positive to discharge.
    split: Callable[..., float]
    # Likewise. The load that the start/stop logic is to see, if not the true one.
    demand: Callable[..., float] | None = None
    # One design's settings and the step in seconds -> the memory that a run starts with.
    memory: Callable[[Mapping[str, Any], float], Sequence[float]] = lambda settings, step_s: ()
    # Values that tuning tries, by setting.
    tuning: Mapping[str, Sequence[Any]] = default(default_factory=dict)
    # Where in the SOC window the target lies unless one is given.
    target_in_window: float = 0.5
    # Place in lists.
    order: int = 100
    picture_load: tuple[float, ...] = PICTURE_LOAD

    @property
    def prices_sets(self) -> bool:
        return issubclass(self.settings, PricedSets)

    @property
    def by_mode(self) -> bool:
        return issubclass(self.settings, ByMode)


@cache
def strategies() -> dict[str, Strategy]:
    """By name, which is the name of the file."""
    files = pkgutil.iter_modules(importlib.import_module(_FOLDER).__path__)
    found = {f.name: importlib.import_module(f"{_FOLDER}.{f.name}").STRATEGY for f in files}
    return dict(sorted(found.items(), key=lambda item: item[1].order))
