"""The battery on offer in each section, as numbers."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.economics.rates import PackCosts, pack_costs
from solver.optimise.milp.cycling import most_cycles
from solver.optimise.milp.scope import Form, Scope
from solver.optimise.milp.timeline import Timeline
from solver.plant.packs import efficiencies, throughput_per_year
from solver.study.batteries import Battery
from solver.study.model import Study


@dataclass(frozen=True, eq=False)
class Offer:
    battery: Battery
    section: int
    costs: PackCosts
    health: float
    # At each step.
    charge_efficiency: Floats
    discharge_efficiency: Floats
    # What a kWh of capacity may give out of its cells in a year.
    yearly_cycles: float

    @property
    def window(self) -> float:
        """The kWh within the SOC window, for each kWh of capacity."""
        return self.health * (self.battery.soc_max - self.battery.soc_min)

    @property
    def lossy(self) -> np.ndarray:
        return self.charge_efficiency * self.discharge_efficiency < 1


def offers_of(line: Timeline, scope: Scope) -> list[Offer]:
    """For a proof, each battery costs the least and lasts the longest that it could."""
    study, offers, at_best = line.study, [], scope.form is not Form.FIXED
    for section, name in enumerate(scope.batteries):
        battery = study.battery(name)
        charge, discharge = efficiencies(study, battery)[line.mode].T
        health = (study.sizing.end_of_life and battery.end_of_life_capacity) or 1.0
        cycles = most_cycles(study, battery) if at_best else throughput_per_year(study, battery)
        cycles = scope.cycles.get(section, cycles)
        costs = _least_costs(study, battery) if at_best else pack_costs(study, battery)
        offers.append(Offer(battery, section, costs, health, charge, discharge, cycles))
    return offers


def _least_costs(study: Study, battery: Battery) -> PackCosts:
    """Calendar fade is slowest at one end of the SOC window, which may save a replacement."""
    held = [{"soc_min": soc, "soc_max": soc} for soc in (battery.soc_min, battery.soc_max)]
    costs = [pack_costs(study, battery.model_copy(update=window)) for window in held]
    return min(costs, key=lambda cost: cost.per_kwh)


def most_power_kw(line: Timeline, offers: list[Offer], capacity_kwh: float) -> Floats:
    """The most that packs of this capacity in all can charge, and discharge, at each step."""
    most = np.zeros((2, line.steps))
    for offer in offers:
        battery, at_once_c = offer.battery, offer.window / line.step_h
        rates = np.array(
            [
                np.minimum(battery.charge_c, at_once_c) / offer.charge_efficiency,
                np.minimum(battery.discharge_c, at_once_c) * offer.discharge_efficiency,
            ]
        )
        if battery.converter == "full":
            rates = np.minimum(rates, battery.discharge_c)
        most = np.maximum(most, rates * capacity_kwh)
    return most


def largest_kwh(line: Timeline, offers: list[Offer]) -> float:
    """The most capacity that the study's limits and fixed sizes leave room for."""
    sizing, most = line.study.sizing, 0.0
    for battery in {offer.battery.name: offer.battery for offer in offers}.values():
        fixed = battery.fixed_capacity_kwh
        limits = [
            sum(fixed.values()) if isinstance(fixed, dict) else fixed,
            _times(sizing.max_weight_t, battery.wh_per_kg),
            _times(sizing.max_volume_m3, battery.wh_per_l),
        ]
        most += min((limit for limit in limits if limit is not None), default=np.inf)
    return most if sizing.max_capacity_kwh is None else min(most, sizing.max_capacity_kwh)


def _times(limit: float | None, density: float | None) -> float | None:
    return None if limit is None or density is None else limit * density
