"""The battery's standing load: cooling and auxiliaries, all year, in proportion to capacity.

It is not added to the load of any step. It is charged at a constant rate, so it is part of the
price of a kWh of capacity, and every method counts it in the same way.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.economics.flows import flows_of
from solver.economics.rates import PackCosts, annuity, pack_costs
from solver.plant.model import Plant
from solver.plant.prices import flow_prices
from solver.plant.shore import mean_shore
from solver.study.batteries import Battery
from solver.study.model import Study

HOURS_PER_YEAR = 8760


class Standing(NamedTuple):
    """For one year and one kWh of capacity."""

    flows_t: Floats
    shore_kwh: float
    shore_cost: float
    grid_co2_t: float = 0.0


def charger_use(study: Study, plant: Plant, kwh: float) -> Standing:
    """Energy that a ship with no engine takes from the shore, outside any step."""
    price, co2_kg = mean_shore(plant)
    if study.all_electric and study.recharges_between_jobs:
        price = study.all_electric.electricity_price_per_kwh or 0
    return Standing(np.zeros(len(flows_of(study))), kwh, kwh * price, kwh * co2_kg / 1000)


def standing_use(study: Study, plant: Plant, battery: Battery) -> Standing:
    """Fuel at the plant's marginal rate; for an all-electric vessel, energy from the charger."""
    kwh = battery.standing_load_w_per_kwh / 1000 * HOURS_PER_YEAR
    if study.runs_on_battery:
        return charger_use(study, plant, kwh)
    return Standing(kwh * plant.marginal_kg_kwh / 1000, 0.0, 0.0)


def costs_with_standing_load(study: Study, plant: Plant, battery: Battery) -> PackCosts:
    costs, use = pack_costs(study, battery), standing_use(study, plant, battery)
    yearly = 1000 * float(use.flows_t @ flow_prices(study, plant)) + use.shore_cost
    return replace(costs, per_kwh=costs.per_kwh + yearly * annuity(study))
