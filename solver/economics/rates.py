"""What a tonne of fuel and a kWh of battery cost, year by year and as present values.

The optimiser's objective and the cash-flow table are both built from these, so they agree.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.ageing.life import life_years
from solver.arrays import Floats
from solver.economics.flows import factors_of
from solver.study.batteries import Battery
from solver.study.model import Study
from solver.study.money import FuelPrice

# A pack that falls short of the project's end by less than this share is not replaced.
LIFE_TOLERANCE = 1e-3


@dataclass(frozen=True)
class PackCosts:
    """The owner's present cost of a battery. `fixed` is paid once, if there is any pack."""

    per_kwh: float
    per_kw: float
    fixed: float


def discount_factors(study: Study) -> Floats:
    """1 / (1 + discount rate)^y, for the start (y = 0) and the end of each year y."""
    economics = study.economics
    return (1.0 + economics.discount_rate) ** -np.arange(economics.life_years + 1.0)


def annuity(study: Study) -> float:
    """The present value of 1 paid at each year's end."""
    return float(discount_factors(study)[1:].sum())


def fuel_growth(study: Study) -> Floats:
    """The fuel price in each year of the project, relative to the first year's."""
    return (1.0 + study.fuel.price_growth) ** np.arange(float(study.economics.life_years))


def ets_per_t(study: Study) -> Floats:
    """EU ETS cost of a tonne [money/t], with a row for each flow and a column for each year.

        cost = phase-in share * covered share * allowance price [money/t] * emissions [t/t]

    The emissions are fossil CO2 and, from 2026, methane and N2O at their warming potentials. The
    rule is taken from summaries of the EU ETS, not from the legal text.
    """
    ets, factors, years = study.fuel.eu_ets, factors_of(study), calendar_years(study)
    if ets is None:
        return np.zeros((len(factors.co2), len(years)))
    due = [(in_force(ets.phase_in, y) or 0.0) if y >= ets.from_year else 0.0 for y in years]
    others = np.outer(factors.other_co2e, np.array(years) >= ets.other_gases_from_year)
    price = np.array(due) * ets.covered_share * ets.price_per_t
    return np.asarray((factors.fossil_co2[:, None] + others) * price)


def calendar_years(study: Study) -> range:
    first = study.economics.first_year
    return range(first, first + study.economics.life_years)


def levelised(study: Study, yearly: Floats) -> Floats:
    """The constant yearly amount with the same present value. The last axis is the year."""
    return np.asarray(yearly @ discount_factors(study)[1:] / annuity(study))


def flow_costs_per_t(study: Study, scenario: FuelPrice | None = None) -> Floats:
    """By flow: the levelised price of the fuel, its CO2 tax and its allowances [money/t].

    FuelEU is left out, since its penalty is not a sum over the flows.
    """
    factors = factors_of(study)
    bunkers = np.outer(np.array(study.prices_per_t(scenario))[factors.fuel], fuel_growth(study))
    tax = factors.co2[:, None] * study.fuel.co2_price_per_t
    return levelised(study, bunkers + tax + ets_per_t(study))


def fuel_cost_per_t(study: Study, price_per_t: float) -> float:
    """`flow_costs_per_t` for a tonne of the study's own fuel that is burnt, at this price."""
    return float(flow_costs_per_t(study, FuelPrice(per_t=price_per_t))[0])


def renewals(study: Study, life: float | None) -> tuple[Floats, float]:
    """Replacement cost by year, and salvage value, as multiples of today's price of the cells.

    The first cells count as investment, so the entry for the start is 0. A replacement is paid at
    the end of the year in which it is needed.
    """
    economics = study.economics
    years = economics.life_years
    needed_years = years * (1 - LIFE_TOLERANCE)
    if life is None or life >= needed_years:
        return np.zeros(years + 1), economics.salvage_share
    count = math.ceil(needed_years / life) - 1
    so_far = np.minimum(np.floor(np.arange(years + 1) / life + 1e-9), count)
    unused = max(0.0, count + 1 - years / life) if economics.credit_unused_life else 0.0
    salvage = economics.salvage_share + (1 - economics.salvage_share) * unused
    price = economics.replacement_price_share
    return np.diff(so_far, prepend=0.0) * price, salvage * price


def pack_costs(study: Study, battery: Battery) -> PackCosts:
    """Assumes that the pack lasts its planned or calendar life, as the throughput limit ensures."""
    mid_soc = (battery.soc_min + battery.soc_max) / 2
    bought, salvage = renewals(study, life_years(battery, 0.0, mid_soc))
    factors = discount_factors(study)
    own_share = 1 - study.economics.grant_share
    sets_of_cells = max(0.0, own_share + float(bought @ factors - salvage * factors[-1]))
    return PackCosts(
        per_kwh=battery.cost_per_kwh * sets_of_cells
        + battery.upkeep_per_kwh_year * annuity(study)
        + battery.installation_cost_per_kwh * own_share,
        per_kw=battery.converter_cost_per_kw * own_share,
        fixed=battery.installation_cost * own_share,
    )


def in_force(steps: Mapping[int, float], year: int) -> float | None:
    begun = [start for start in steps if start <= year]
    return steps[max(begun)] if begun else None
