"""How a business case moves with its assumptions. The design and its schedules are held fixed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.economics.appraisal import Appraisal
from solver.economics.case import Case, Prices
from solver.economics.costs import expected
from solver.results.summary import Totals

PRICE_SWING = 0.3
CO2_SWING = 0.5
DAYS_SWING = 0.2
RATE_SWING = 0.03

_GROWS_WITH_DAYS = tuple(n for n in Totals.model_fields if n not in ("mean_soc", "equipment_cost"))


@dataclass(frozen=True)
class Swing:
    """The net present value with one assumption lowered, and with it raised."""

    name: str
    # As a study field's unit, or the times sign for a multiple of the study's own values.
    unit: str
    low: float
    base: float
    high: float
    npv_at_low: float
    npv_at_high: float


@dataclass(frozen=True)
class PriceScenario:
    fuel_per_t: float
    probability: float
    appraisal: Appraisal
    # For each of `Study.fuels`.
    others_per_t: tuple[float, ...] = ()


@dataclass(frozen=True)
class NpvPlane:
    """With the schedules fixed, net present value is exactly linear in each price."""

    prices: Prices
    npv: float
    per_fuel_price: float
    per_battery_price: float
    # For each of `Study.fuels`.
    per_other_price: tuple[float, ...] = ()

    def at(self, fuel_per_t: Floats, battery_per_kwh: Floats) -> Floats:
        """A row for each battery price, a column for each fuel price."""
        fuel = self.per_fuel_price * (fuel_per_t - self.prices.fuel_per_t)
        battery = self.per_battery_price * (battery_per_kwh - self.prices.battery_per_kwh)
        return self.npv + np.add.outer(battery, fuel)

    @property
    def break_even_fuel_per_t(self) -> float | None:
        """None where no positive price changes the verdict."""
        return _root(self.prices.fuel_per_t, self.npv, self.per_fuel_price)

    @property
    def break_even_others_per_t(self) -> tuple[float | None, ...]:
        """For each of `Study.fuels`, with every other price unchanged."""
        pairs = zip(self.prices.others_per_t, self.per_other_price, strict=True)
        return tuple(_root(price, self.npv, slope) for price, slope in pairs)

    @property
    def break_even_battery_per_kwh(self) -> float | None:
        return _root(self.prices.battery_per_kwh, self.npv, self.per_battery_price)


def swings(case: Case) -> list[Swing]:
    """The bars of a tornado chart, widest first. The case must have a baseline."""
    prices, economics, days = case.prices, case.study.economics, case.days_per_year

    def swing(
        name: str, unit: str, ends: tuple[float, float, float], vary: Callable[[float], Case]
    ) -> Swing:
        return Swing(name, unit, *ends, _npv(vary(ends[0])), _npv(vary(ends[2])))

    def price(key: str) -> Callable[[float], Case]:
        def at(value: Any) -> Case:
            return case.at(replace(prices, **{key: value}))

        return at

    def fuel(place: int) -> Swing:
        name = f"{case.study.fuel_names[place]} price" if case.study.fuels else "Fuel price"
        ends = _around(prices.fuels_per_t[place])
        return swing(name, "{currency}/t", ends, lambda x: case.at(prices.with_fuel(place, x)))

    rate = economics.discount_rate
    co2 = _around(prices.co2_per_t, CO2_SWING) if prices.co2_per_t else (0, 0, trial_co2(prices))
    max_days = max(days, min(365.0, days * (1 + DAYS_SWING)))
    bars = [
        *map(fuel, case.study.fuels_in_use),
        swing(
            "Battery price",
            "{currency}/kWh",
            _around(prices.battery_per_kwh),
            price("battery_per_kwh"),
        ),
        swing("CO₂ price", "{currency}/t", co2, price("co2_per_t")),
        # Maintenance is rate times hours, and the hours cost nothing else.
        swing("Maintenance rate", "×", _around(1), lambda x: case.scaled(x, "running_h")),
        swing(
            "Operating days",
            "days",
            (days * (1 - DAYS_SWING), days, max_days),
            lambda x: case.scaled(x / days if days else 1, *_GROWS_WITH_DAYS),
        ),
        swing(
            "Discount rate",
            "share",
            (max(0.0, rate - RATE_SWING), rate, rate + RATE_SWING),
            lambda x: case.with_study(economics=economics.model_copy(update={"discount_rate": x})),
        ),
    ]
    if any(year.shore_cost for year in (*case.totals, *(case.baseline_totals or ()))):
        bars.append(
            swing("Electricity price", "×", _around(1), lambda x: case.scaled(x, "shore_cost"))
        )
    return sorted(bars, key=lambda bar: -abs(bar.npv_at_high - bar.npv_at_low))


def npv_plane(case: Case) -> NpvPlane:
    prices, npv, step = case.prices, _npv(case), 100.0
    own, *others = (
        (_npv(case.at(prices.with_fuel(place, per_t + step))) - npv) / step
        for place, per_t in enumerate(prices.fuels_per_t)
    )
    higher_cells = case.at(replace(prices, battery_per_kwh=prices.battery_per_kwh + step))
    return NpvPlane(prices, npv, own, (_npv(higher_cells) - npv) / step, tuple(others))


def price_scenarios(case: Case) -> list[PriceScenario]:
    """The case at each of the study's fuel prices alone, cheapest first.

    The packs keep their expected life, as their cycles are shared out over all the prices. So the
    scenarios' net present values average to the design's.
    """
    study, packs = case.study, range(len(case.design.installed))
    wear = {
        name: [expected(study, [getattr(year, name)[i] for year in case.totals]) for i in packs]
        for name in ("cycle_damage", "mean_soc")
    }
    scenarios = []
    for i, price in enumerate(study.fuel.prices):
        certain = price.model_copy(update={"probability": 1.0})
        fuel = study.fuel.model_copy(update={"prices": (certain,)})
        alone = replace(
            case.with_study(fuel=fuel),
            totals=[case.totals[i].model_copy(update=wear)],
            baseline_totals=case.baseline_totals and [case.baseline_totals[i]],
        )
        probability, others = study.fuel.probabilities[i], study.prices_per_t(price)[1:]
        scenarios.append(PriceScenario(price.per_t, probability, alone.appraisal, others))
    return sorted(scenarios, key=lambda scenario: (scenario.fuel_per_t, scenario.others_per_t))


def trial_co2(prices: Prices) -> float:
    """A round CO2 price to try, in any currency: 100 where fuel costs 750."""
    value = 0.15 * prices.fuel_per_t or 100.0
    return round(value, -math.floor(math.log10(value)))


def _around(base: float, swing: float = PRICE_SWING) -> tuple[float, float, float]:
    return base * (1 - swing), base, base * (1 + swing)


def _npv(case: Case) -> float:
    npv = case.appraisal.npv
    if npv is None:
        raise ValueError("A case with no baseline has no net present value.")
    return npv


def _root(price: float, npv: float, slope: float) -> float | None:
    root = price - npv / slope if abs(slope) > 1e-6 else 0.0
    return root if root > 0 else None
