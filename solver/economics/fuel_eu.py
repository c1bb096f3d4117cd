"""The FuelEU Maritime penalty. The rule is taken from summaries, not from the legal text."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.economics.flows import factors_of, flows_t
from solver.economics.rates import calendar_years, in_force
from solver.results.summary import Totals
from solver.study.model import Study

MJ_PER_KWH = 3.6
# FuelEU states its penalty per tonne of very low sulphur fuel oil.
_VLSFO_MJ_PER_T = 41_000


def limits_g_per_mj(study: Study) -> Floats:
    """For each year of the project; infinite where there is none."""
    rule = study.fuel.fuel_eu
    if rule is None:
        return np.full(study.economics.life_years, np.inf)
    cuts = (in_force(rule.reductions, year) for year in calendar_years(study))
    return np.array([np.inf if c is None else rule.reference_g_per_mj * (1 - c) for c in cuts])


def rate_per_mj(study: Study) -> float:
    rule = study.fuel.fuel_eu
    return rule.covered_share * rule.penalty_per_t / _VLSFO_MJ_PER_T if rule else 0.0


def penalty(study: Study, by_flow_t: Floats, shore_kwh: float = 0.0) -> Floats:
    """In each year of the project, for one year's use of fuel and shore power.

        energy = fuels + shore electricity                       [MJ]
        intensity = well-to-wake emissions of the fuels / energy [g/MJ]
        deficit = max(0, intensity - limit) * energy             [g]
        penalty = covered share * rate * deficit / (intensity * 41,000 MJ/t)

    Shore electricity counts as free of emissions. A surplus earns nothing.
    """
    factors = factors_of(study)
    energy_mj = float(by_flow_t @ factors.energy_mj_per_t) + MJ_PER_KWH * shore_kwh
    emitted_g = float(by_flow_t @ factors.well_to_wake_g_per_t)
    if emitted_g <= 0 or energy_mj <= 0:
        return np.zeros(study.economics.life_years)
    over = np.maximum(0.0, 1 - limits_g_per_mj(study) * energy_mj / emitted_g)
    return rate_per_mj(study) * energy_mj * over


def expected_penalty(study: Study, totals: Sequence[Totals]) -> Floats:
    """By year. Each price scenario has its own balance."""
    # The first release left shore power out. Its results keep the figures that they were given.
    by_price = [
        penalty(study, flows_t(study, year), year.shore_kwh if year.fuels_t else 0.0)
        for year in totals
    ]
    return np.asarray(np.array(study.fuel.probabilities) @ by_price)
