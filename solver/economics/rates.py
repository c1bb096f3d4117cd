"""What a tonne of fuel and a kWh of battery cost, year by year and as present values.

The optimiser's objective and the cash-flow table are both built from these, so they agree.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.ageing.life import life_years
from solver.arrays import Floats
from solver.study.batteries import Battery
from solver.study.model import Study

# A pack that falls short of the project's end by less than this share is not replaced.
LIFE_TOLERANCE = 1e-3
# FuelEU states its penalty per tonne of very low sulphur fuel oil.
_VLSFO_MJ_PER_T = 41_000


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
    """EU ETS cost of a tonne of fuel [money/t], in each year of the project.

        cost = phase-in share * covered share * CO2 factor [t/t] * allowance price [money/t]

    Only CO2 is counted. The rule is taken from summaries of the EU ETS, not from the legal text.
    """
    ets = study.fuel.eu_ets
    if ets is None:
        return np.zeros(study.economics.life_years)
    due = [
        (_in_force(ets.phase_in, year) or 0.0) if year >= ets.from_year else 0.0
        for year in calendar_years(study)
    ]
    return np.array(due) * ets.covered_share * study.fuel.co2_t_per_t * ets.price_per_t


def fuel_eu_per_t(study: Study) -> Floats:
    """FuelEU Maritime penalty on a tonne of fuel [money/t], in each year of the project.

        limit = reference * (1 - reduction)                       [g/MJ]
        deficit = max(0, intensity - limit) * heating value       [g/t]
        penalty = covered share * rate * deficit / (intensity * 41,000 MJ/t)

    The intensity is well-to-wake [g/MJ], the heating value is in MJ/t, and the rate is
    `penalty_per_t`. A surplus earns nothing. The rule is taken from summaries of the
    regulation, not from the legal text.
    """
    fuel, rule = study.fuel, study.fuel.fuel_eu
    penalty = np.zeros(study.economics.life_years)
    if rule is None:
        return penalty
    intensity = fuel.well_to_wake_g_per_mj
    for i, year in enumerate(calendar_years(study)):
        reduction = _in_force(rule.reductions, year)
        limit = math.inf if reduction is None else rule.reference_g_per_mj * (1 - reduction)
        if intensity > limit:
            deficit_g = (intensity - limit) * fuel.energy_mj_per_kg * 1000
            penalty[i] = rule.penalty_per_t * deficit_g / (intensity * _VLSFO_MJ_PER_T)
    return penalty * rule.covered_share


def calendar_years(study: Study) -> range:
    first = study.economics.first_year
    return range(first, first + study.economics.life_years)


def fuel_cost_per_t(study: Study, price_per_t: float) -> float:
    """The constant price [money/t] with the same present value as the fuel and its CO2 charges."""
    yearly = (
        price_per_t * fuel_growth(study)
        + study.fuel.co2_t_per_t * study.fuel.co2_price_per_t
        + ets_per_t(study)
        + fuel_eu_per_t(study)
    )
    return float(yearly @ discount_factors(study)[1:]) / annuity(study)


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


def _in_force(steps: Mapping[int, float], year: int) -> float | None:
    begun = [start for start in steps if start <= year]
    return steps[max(begun)] if begun else None
