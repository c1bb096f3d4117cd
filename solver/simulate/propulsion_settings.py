"""The propulsion settings of a design, complete for each mode. Defaults follow from the plant."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.plant.model import Plant, Shaft, Unit
from solver.plant.sharing import Prices
from solver.simulate.mode_settings import soc_low_in, within
from solver.study.model import Study
from solver.study.propulsion import Propulsion

Block = dict[str, Any]

# The two thresholds of electric drive, for each shaft.
THRESHOLDS = (
    ("electric_below_kw", "mechanical_above_kw"),
    ("second_electric_below_kw", "second_mechanical_above_kw"),
)
# Unless both are given, the lower threshold is this share of the higher.
HYSTERESIS = 0.8
# By default, a main engine starts before PTI is at its limit.
_PTI_SHARE = 0.9
_DEFAULTS = Propulsion().model_dump()


class BreakEven(NamedTuple):
    """The propeller power up to which PTI costs less than a running main engine, by shaft."""

    from_gensets_kw: tuple[float, ...]
    # For the second shaft, when the first shaft's PTO feeds it.
    from_first_shaft_kw: float


def max_pti_kw(shaft: Shaft) -> float:
    """At the propeller."""
    return abs(shaft.taken_kw[0])


def break_even(plant: Plant, fuel_per_kg: Prices) -> BreakEven:
    gensets = [unit for unit in plant.units if unit.shaft is None]

    def main_cost(s: int, shaft_kw: Floats) -> Floats:
        mains = [unit for unit in plant.units if unit.shaft == s]
        return _cost_per_h(mains, shaft_kw / plant.shafts[s].gearbox_efficiency, fuel_per_kg)

    from_gensets_kw, from_first_kw = [], 0.0
    for s, shaft in enumerate(plant.shafts):
        kw = np.linspace(0, _PTI_SHARE * max_pti_kw(shaft), 91)
        pti_kw = -np.interp(-kw, shaft.taken_kw, shaft.machine_kw)
        # With no gensets, the battery supplies PTI for as long as it can.
        electric = _cost_per_h(gensets, pti_kw, fuel_per_kg) if gensets else 0 * kw
        from_gensets_kw.append(_last_kw(kw, electric < main_cost(s, kw)))
        if s == 1:
            first = plant.shafts[0]
            taken_kw = np.interp(pti_kw, first.machine_kw, first.taken_kw, right=np.inf)
            both = main_cost(0, kw) + main_cost(1, kw)
            from_first_kw = _last_kw(kw, main_cost(0, kw + taken_kw) < both)
    return BreakEven(tuple(from_gensets_kw), from_first_kw)


def _cost_per_h(units: list[Unit], kw: Floats, fuel_per_kg: Prices) -> Floats:
    """Of the cheapest of: each unit alone, and the first two, three or more together."""
    best = np.full(len(kw), np.inf)
    for running in (*([unit] for unit in units), *(units[: n + 1] for n in range(len(units)))):
        rated_kw = sum(unit.rated_kw for unit in running)
        cost = sum(u.cost_per_h(kw * u.rated_kw / rated_kw, fuel_per_kg) for u in running)
        best = np.minimum(best, np.where(kw <= sum(u.max_kw for u in running), cost, np.inf))
    return best


def _last_kw(kw: Floats, cheaper: np.ndarray) -> float:
    return float(np.floor(kw[cheaper].max(initial=0.0) + 1e-9))


def complete(given: Mapping[str, Any], even: BreakEven, window: tuple[float, float]) -> Block:
    """The fields of `Propulsion`. Only `pto_to_kw` and those of a missing shaft may be None."""
    own = _DEFAULTS | dict(given)
    first_given = [own[name] for name in THRESHOLDS[0]]
    for s, (below, above) in enumerate(THRESHOLDS[: len(even.from_gensets_kw)]):
        if own[below] is None and own[above] is None:
            own[below], own[above] = first_given
        if own[below] is None and own[above] is None:
            own[above] = max(even.from_gensets_kw[s], even.from_first_shaft_kw if s else 0.0)
        if own[below] is None:
            own[below] = float(np.floor(HYSTERESIS * own[above]))
        elif own[above] is None:
            own[above] = float(np.ceil(own[below] / HYSTERESIS))
    low = round(soc_low_in(window), 2)
    own["soc_high"] = within(own["soc_high"], window[1], *window)
    own["soc_low"] = within(own["soc_low"], low, window[0], own["soc_high"])
    return own


def propulsion_by_mode(
    study: Study, even: BreakEven, window: tuple[float, float], settings: Mapping[str, Any]
) -> list[Block]:
    """A complete block for each of `Plant.modes`."""
    ship, given = settings.get("propulsion", {}), settings.get("propulsion_by_mode", {})
    blocks = ship, *(given.get(name, ship) for name in study.modes)
    return [complete(block, even, window) for block in blocks]
