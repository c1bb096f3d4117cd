"""The prices of fuel and shore power that the optimiser and the controllers work with.

The FuelEU penalty is not linear, so they use a linear price that is never above it. With G the
emissions [g], E the energy [MJ], k the rate [money/MJ] and any weight w from 0 to 1:

    penalty = k * max(0, G - limit * E) / intensity >= w * k * (G - limit * E) / top

`top` is the highest intensity of any engine at any load. A lower bound at these prices is therefore
a lower bound on the exact cost. See docs/fuels.md.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.economics import fuel_eu
from solver.economics.flows import factors_of, flows_t
from solver.economics.rates import annuity, flow_costs_per_t, levelised
from solver.loads.profile import LoadProfile
from solver.plant.model import Plant
from solver.plant.shore import lowest_prices_per_kwh
from solver.results.summary import Totals
from solver.study.model import Study
from solver.study.money import FuelPrice

# A credit leaves at least this share of a price. The methods need prices that are not negative.
_MIN_PRICE_SHARE = 0.02
# For the estimate of the year: points of each mode's load, and the load of a running engine.
_QUANTILES, _TYPICAL_LOAD = (np.arange(20) + 0.5) / 20, 0.5


def flow_prices(study: Study, plant: Plant, scenario: FuelPrice | None = None) -> tuple[float, ...]:
    """For a kg of each flow, in one price scenario or at the mean prices."""
    per_kg = flow_costs_per_t(study, scenario) / 1000
    return tuple((per_kg + (plant.fuel_eu_per_kg or 0.0)).tolist())


def fuel_eu_is_linear(study: Study, plant: Plant) -> bool:
    """Whether the linear price gives the exact penalty for every schedule."""
    if study.fuel.fuel_eu is None or study.runs_on_battery:
        return True
    intensities = _intensities(study, plant)
    if intensities.max() <= fuel_eu.limits_g_per_mj(study).min():
        return True
    return bool(np.ptp(intensities) < 1e-9) and not any(plant.shore.max_kw)


def with_fuel_eu(study: Study, plant: Plant, loads: Sequence[LoadProfile]) -> Plant:
    """The plant with a linear FuelEU price on its flows, and the credit taken off its shore prices.

    The weight is 1 in the years with the lowest limits and 0 in the others. The division is the one
    that gives the lowest exact cost in an estimate of the year without a battery.
    """
    if study.fuel.fuel_eu is None or study.runs_on_battery:
        return plant
    limits, top = fuel_eu.limits_g_per_mj(study), float(_intensities(study, plant).max())
    levels = np.unique(limits[limits < top])
    if not levels.size:
        return plant
    if fuel_eu_is_linear(study, plant):
        return _priced(study, plant, top, levels[-1])
    candidates = [plant, *(_priced(study, plant, top, level) for level in levels)]
    demand = _demand(study, loads)
    exact, linear = np.array([_estimate(study, plant, one, demand) for one in candidates]).T
    # Of those that run the ship equally well, the one that is nearest to the exact cost.
    return candidates[int(np.where(exact <= exact.min() * (1 + 1e-9), linear, -np.inf).argmax())]


def unpriced_penalty(study: Study, priced: Plant, totals: Sequence[Totals]) -> float:
    """Over the project: the exact cost of these totals, less their cost at the linear prices."""
    linear = [
        1000 * float((flows_t(study, year) * (priced.fuel_eu_per_kg or 0.0)).sum())
        - year.shore_kwh * priced.fuel_eu_credit_per_kwh
        for year in totals
    ]
    exact = levelised(study, fuel_eu.expected_penalty(study, totals))
    return annuity(study) * float(exact - np.dot(study.fuel.probabilities, linear))


def _intensities(study: Study, plant: Plant) -> Floats:
    """In g/MJ: at each breakpoint of each unit, and at the marginal rate of the standing load."""
    factors = factors_of(study)
    kg_h = np.column_stack([*(np.array(u.curve_kg_h) for u in plant.units), plant.marginal_kg_kwh])
    energy = factors.energy_mj_per_t @ kg_h
    return np.asarray((factors.well_to_wake_g_per_t @ kg_h)[energy > 0] / energy[energy > 0])


def _priced(study: Study, plant: Plant, top: float, level: float) -> Plant:
    """With weight in the years whose limit is at most `level`."""
    factors, limits = factors_of(study), fuel_eu.limits_g_per_mj(study)
    per_g = np.where(limits <= level, fuel_eu.rate_per_mj(study) / top, 0.0)
    per_mj = float(levelised(study, per_g * np.minimum(limits, level)))
    per_t = (
        levelised(study, per_g) * factors.well_to_wake_g_per_t - per_mj * factors.energy_mj_per_t
    )
    credit, shore = fuel_eu.MJ_PER_KWH * per_mj, plant.shore
    used = np.any([np.any(unit.curve_kg_h, axis=1) for unit in plant.units], axis=0)
    lowest_per_t = np.min([flow_costs_per_t(study, price) for price in study.fuel.prices], axis=0)
    credited = used & (per_t < 0)
    room = (lowest_per_t[credited] / -per_t[credited]).tolist()
    pairs = list(zip(shore.price_per_kwh, shore.max_kw, strict=True))
    room += [price / credit for price in lowest_prices_per_kwh(plant) if credit]
    weight = min(1.0, (1 - _MIN_PRICE_SHARE) * min(room, default=np.inf))
    prices = tuple(price - weight * credit if kw else price for price, kw in pairs)
    return replace(
        plant,
        links=tuple(replace(k, price_per_kwh=prices) if k is shore else k for k in plant.links),
        fuel_eu_per_kg=tuple((weight * per_t * used / 1000).tolist()),
        fuel_eu_credit_per_kwh=weight * credit,
    )


def _demand(study: Study, loads: Sequence[LoadProfile]) -> list[tuple[int, float, Floats, Floats]]:
    """By load and mode: the mode, the hours a year of each point, and their kW on each side."""
    demand: list[tuple[int, float, Floats, Floats]] = []
    for load in loads:
        step_h = study.profile(load.name).repeats_per_year(load.duration_h) * load.step_h
        for mode in np.unique(load.mode).tolist():
            own = load.mode == mode
            kw = np.quantile(np.maximum(load.load_kw[own], 0.0), _QUANTILES)
            shaft_kw = np.quantile(load.propeller_kw[:, own].sum(axis=0), _QUANTILES)
            demand.append((mode, step_h * np.count_nonzero(own) / len(kw), kw, shaft_kw))
    return demand


def _estimate(
    study: Study, plant: Plant, priced: Plant, demand: list[tuple[int, float, Floats, Floats]]
) -> tuple[float, float]:
    """The exact and the linear cost of a year, with the sources in merit order at `priced`."""
    per_kg, units = np.array(flow_prices(study, priced)), plant.units
    kg_kwh = np.array(
        [
            [np.interp(kw, unit.curve_kw, kg_h) / kw for kg_h in unit.curve_kg_h]
            for unit, kw in ((unit, _TYPICAL_LOAD * unit.rated_kw) for unit in units)
        ]
    )
    upkeep = np.array([u.maintenance_per_h / (_TYPICAL_LOAD * u.rated_kw) for u in units])
    per_kwh = kg_kwh @ per_kg + upkeep
    # The shore comes after the units.
    kwh, shore_cost = np.zeros(len(units) + 1), 0.0
    for mode, hours, electrical_kw, shaft_kw in demand:
        left_kw = {False: electrical_kw.copy(), True: shaft_kw.copy()}
        max_kw = [*(unit.max_kw * unit.allowed[mode] for unit in units), plant.shore.max_kw[mode]]
        for source in np.argsort(np.r_[per_kwh, priced.shore.price_per_kwh[mode]]).tolist():
            is_shore = source == len(units)
            side_kw = left_kw[not is_shore and units[source].shaft is not None]
            given_kw = np.minimum(side_kw, max_kw[source])
            side_kw -= given_kw
            kwh[source] += hours * given_kw.sum()
            shore_cost += is_shore * hours * given_kw.sum() * plant.shore.price_per_kwh[mode]
        # What is left needs a battery or a shaft machine.
        kwh[per_kwh.argmin()] += hours * sum(kw.sum() for kw in left_kw.values())
    tonnes, other = kwh[:-1] @ kg_kwh / 1000, kwh[:-1] @ upkeep + shore_cost
    penalty = levelised(study, fuel_eu.penalty(study, tonnes, kwh[-1]))
    exact = tonnes @ flow_costs_per_t(study) + other + penalty
    linear = 1000 * tonnes @ per_kg + other - kwh[-1] * priced.fuel_eu_credit_per_kwh
    return float(exact), float(linear)
