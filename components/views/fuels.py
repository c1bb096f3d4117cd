"""Each fuel and the gases other than CO2, for a ship where one figure does not say enough."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from components.ui import format as fmt
from solver.economics.case import Case
from solver.economics.flows import exhaust
from solver.results.summary import Outcome, Totals
from solver.study.model import Study
from solver.study.money import FuelPrice

METHANE, CO2E = "Methane", "CO₂e"


class Amount(NamedTuple):
    """Something that is counted in tonnes a year."""

    key: str
    name: str
    of: Callable[[Sequence[Totals]], float]


def has_several(study: Study) -> bool:
    return len(study.fuels_in_use) > 1


def has_slip(outcome: Outcome) -> bool:
    return any(any(year.slip_t) for year in outcome.totals)


def fuel_amounts(study: Study) -> list[Amount]:
    """The parts of the total fuel, if there are several."""

    def amount(place: int) -> Amount:
        name = study.fuel_names[place]
        return Amount(f"fuel:{name}", name, lambda totals: fuel_t(study, totals, place))

    return [amount(place) for place in study.fuels_in_use if has_several(study)]


def gas_amounts(study: Study, outcome: Outcome) -> list[Amount]:
    """Methane and CO2e, if there are several fuels or a gas that can slip."""
    gas = any(study.all_fuels[place].slip_share is not None for place in study.fuels_in_use)
    # A result of the first release counted neither.
    if outcome.methane_t_per_year is None or not (gas or has_several(study)):
        return []
    return [
        Amount("methane", METHANE, lambda totals: exhaust(study, totals).methane_t),
        Amount("co2e", CO2E, lambda totals: exhaust(study, totals).co2e_t),
    ]


def fuel_t(study: Study, totals: Sequence[Totals], place: int) -> float:
    """Of the fuel at `place` in `Study.all_fuels`: the mean over the price scenarios."""
    return float(np.dot(study.fuel.probabilities, [year.fuels_t[place] for year in totals]))


def priced_fuels(case: Case) -> list[int]:
    """The places of the fuels in use, with the one that the ship burns most of first."""
    study, totals = case.study, case.baseline_totals or case.totals
    if not has_several(study):
        return list(study.fuels_in_use or [0])
    return sorted(study.fuels_in_use, key=lambda place: -fuel_t(study, totals, place))


def fuel_name(study: Study, place: int) -> str:
    """In a sentence. A study with only its own fuel needs no name for it."""
    return study.fuel_names[place] if study.fuels else "fuel"


def scenario_words(study: Study, scenario: FuelPrice) -> str:
    """Such as “MGO at 750 EUR/t and gas at 700 EUR/t”."""
    per_t, unit = study.prices_per_t(scenario), f"{study.currency}/t"
    return " and ".join(
        f"{fuel_name(study, place)} at {fmt.quantity(per_t[place], unit)}"
        for place in study.fuels_in_use or [0]
    )
