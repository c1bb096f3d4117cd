"""The flows of fuel through a ship's engines, and what a tonne of each emits.

Each fuel has a flow that is burnt. A gas has a second flow, which slips through unburnt. Every cost
and emission, apart from the FuelEU penalty, is a sum over the flows.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.results.summary import Totals
from solver.study.fuel_factors import ANNEX_GWP
from solver.study.fuels import FuelProperties
from solver.study.model import Study


class Factors(NamedTuple):
    """By flow. Gases are in t per t."""

    # Place in `Study.all_fuels`.
    fuel: Ints
    co2: Floats
    fossil_co2: Floats
    methane: Floats
    # Methane and N2O, at the study's warming potentials.
    other_co2e: Floats
    energy_mj_per_t: Floats
    well_to_wake_g_per_t: Floats


class Exhaust(NamedTuple):
    """In a year."""

    co2_t: float
    methane_t: float
    co2e_t: float


def flows_of(study: Study) -> list[tuple[int, bool]]:
    """The place of each flow's fuel, and whether it slips. The burnt flows come first."""
    fuels = study.all_fuels
    gases = [(place, True) for place, fuel in enumerate(fuels) if fuel.slip_share is not None]
    return [(place, False) for place in range(len(fuels))] + gases


# A sweep prices thousands of designs with one study, which is immutable but cannot be hashed.
_last: list[tuple[Study, Factors] | None] = [None]


def factors_of(study: Study) -> Factors:
    if (last := _last[0]) and last[0] is study:
        return last[1]
    flows, fuels = flows_of(study), study.all_fuels
    rows = np.array([_factors(study, fuels[place], slips) for place, slips in flows])
    factors = Factors(np.array([place for place, _ in flows]), *rows.T)
    _last[0] = study, factors
    return factors


def _factors(study: Study, fuel: FuelProperties, slips: bool) -> tuple[float, ...]:
    rule, fossil = study.fuel.fuel_eu, 1 - fuel.biogenic_share
    co2 = 0.0 if slips and not fuel.co2_allows_for_slip else fuel.co2_t_per_t
    methane, n2o = (1.0, 0.0) if slips else (fuel.ch4_t_per_t, fuel.n2o_t_per_t)
    other_co2e = study.fuel.gwp_ch4 * methane + study.fuel.gwp_n2o * n2o
    # The fuel's intensity holds at its own slip share. Only a difference from that share moves it.
    gwp_ch4, gwp_n2o = (rule.gwp_ch4, rule.gwp_n2o) if rule else ANNEX_GWP
    burnt = fossil * fuel.co2_t_per_t + gwp_ch4 * fuel.ch4_t_per_t + gwp_n2o * fuel.n2o_t_per_t
    for_slip_g = 1e6 * (gwp_ch4 - burnt) * (slips - (fuel.slip_share or 0.0))
    energy_mj = 1000 * fuel.energy_mj_per_kg
    well_to_wake_g = fuel.well_to_wake_g_per_mj * energy_mj + for_slip_g
    return co2, fossil * co2, methane, other_co2e, energy_mj, well_to_wake_g


def fuel_totals(study: Study, by_flow_t: Floats) -> dict[str, Any]:
    """The fields of `Totals` that hold these flows."""
    fuels_t, slip_t = ([0.0] * len(study.all_fuels) for _ in range(2))
    for (place, slips), tonnes in zip(flows_of(study), by_flow_t.tolist(), strict=True):
        fuels_t[place] += tonnes
        slip_t[place] += tonnes * slips
    return {"fuel_t": sum(fuels_t), "fuels_t": fuels_t, "slip_t": slip_t}


def flows_t(study: Study, year: Totals) -> Floats:
    """By flow. Totals that are not divided by fuel are all of the study's own."""
    fuels_t, slip_t = year.fuels_t, year.slip_t
    if not fuels_t:
        others = [0.0] * len(study.fuels)
        fuels_t = [year.fuel_t, *others]
        slip_t = [year.fuel_t * (study.fuel.slip_share or 0.0), *others]
    burnt_t = [used - slipped for used, slipped in zip(fuels_t, slip_t, strict=True)]
    return np.array(burnt_t + [slip_t[i] for i in factors_of(study).fuel[len(fuels_t) :]])


def exhaust(study: Study, totals: Sequence[Totals], less: Sequence[Totals] = ()) -> Exhaust:
    """The mean over the fuel prices, minus that of `less`, with the CO2 of biofuel and the grid."""
    factors, weights = factors_of(study), study.fuel.probabilities
    signed = (*weights, *(-weight for weight in weights if less))
    tonnes = np.dot(signed, [flows_t(study, year) for year in (*totals, *less)])
    co2_t, other_t = float(tonnes @ factors.co2), float(tonnes @ factors.other_co2e)
    co2_t += float(np.dot(signed, [year.grid_co2_t for year in (*totals, *less)]))
    return Exhaust(co2_t, float(tonnes @ factors.methane), co2_t + other_t)
