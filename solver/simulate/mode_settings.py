"""The power management settings of a design, complete for each mode."""

from collections.abc import Mapping, Sequence
from typing import Any

from solver.plant.model import Plant
from solver.schedule import Pack
from solver.simulate.tables import genset_groups
from solver.study.model import Study
from solver.study.power_management import ModeSettings

# The bottom of the SOC band lies this far into the window, unless it is given. The energy below it
# carries the load while a genset starts.
_LOW_IN_WINDOW = 0.1
_DEFAULTS = ModeSettings().model_dump()


def soc_window(study: Study, packs: Sequence[Pack]) -> tuple[float, float]:
    """What all the packs allow."""
    batteries = [study.battery(pack.battery) for pack in packs] or study.batteries[:1]
    return max(b.soc_min for b in batteries), min(b.soc_max for b in batteries)


def soc_at(window: tuple[float, float], share: float) -> float:
    """This far into the window, in whole percent, as it is entered."""
    low, high = window
    return min(max(round(low + share * (high - low), 2), low), high)


def soc_low_in(window: tuple[float, float]) -> float:
    return window[0] + _LOW_IN_WINDOW * (window[1] - window[0])


def by_mode(
    study: Study, plant: Plant, packs: Sequence[Pack], settings: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """The fields of `ModeSettings` for each of `Plant.modes`, with nothing left out."""
    other, given = settings.get("other_modes", {}), settings.get("modes", {})
    low, high = soc_window(study, packs)
    complete = []
    for m, own in enumerate([other, *(given.get(name, other) for name in study.modes)]):
        own = _DEFAULTS | own
        allowed = [unit.name for unit in plant.units if unit.allowed[m] and unit.shaft is None]
        sequence = own["sequence"] or [allowed[:count] for count in range(len(allowed) + 1)]
        own["sequence"] = [[name for name in names if name in allowed] for names in sequence]
        top = within(own["soc_high"], high, low, high)
        reserve = within(own["reserve_soc"], low, low, top)
        bottom = within(own["soc_low"], soc_low_in((low, high)), reserve, top)
        complete.append(own | {"soc_high": top, "soc_low": bottom, "reserve_soc": reserve})
    return complete


def within(given: float | None, default: float, low: float, high: float) -> float:
    return min(max(default if given is None else given, low), high)


def counts_of(plant: Plant, names: Sequence[str]) -> tuple[int, ...]:
    """How many of each group of identical gensets are named. Which of them runs is left open."""
    return tuple(sum(plant.units[u].name in names for u in group) for group in genset_groups(plant))
