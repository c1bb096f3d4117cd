"""A design's business case, and the same design at other prices with its schedules unchanged."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from solver.economics.appraisal import Appraisal, appraise
from solver.results.plants import changes_plant
from solver.results.result import Result
from solver.results.summary import Design, Totals
from solver.results.verdict import battery_break_even
from solver.study.model import Study
from solver.study.money import FuelPrice

# A path to a study field, and its new value.
Edit = tuple[tuple[str, ...], Any]


@dataclass(frozen=True)
class Prices:
    """The prices that can be varied without running the study again."""

    # The mean price of the study's own fuel. Its price scenarios keep their proportions.
    fuel_per_t: float
    # The mean cell price of the design. Every battery on offer moves in proportion.
    battery_per_kwh: float
    # The allowance price under EU ETS, otherwise the tax.
    co2_per_t: float
    # The mean price of each of `Study.fuels`. Left empty, they stay as they are.
    others_per_t: tuple[float, ...] = ()

    @property
    def fuels_per_t(self) -> tuple[float, ...]:
        """For each of `Study.all_fuels`."""
        return (self.fuel_per_t, *self.others_per_t)

    def with_fuel(self, place: int, per_t: float) -> Self:
        """With another price for the fuel at `place` in `Study.all_fuels`."""
        own, *others = (per_t if i == place else old for i, old in enumerate(self.fuels_per_t))
        return replace(self, fuel_per_t=own, others_per_t=tuple(others))


@dataclass(frozen=True, eq=False)
class Case:
    study: Study
    design: Design
    # By fuel price.
    totals: list[Totals]
    baseline_totals: list[Totals] | None
    # The time that the profiles cover.
    days_per_year: float
    # From the run: the project cost above which another plant without a battery is better.
    battery_break_even: float | None = None

    @cached_property
    def appraisal(self) -> Appraisal:
        return appraise(self.study, self.totals, self.design.installed, self.baseline_totals)

    @property
    def priced_design(self) -> Design:
        """The design with this case's money figures instead of those from its run."""
        names = [name for name in Design.model_fields if hasattr(self.appraisal, name)]
        return self.design.model_copy(update={n: getattr(self.appraisal, n) for n in names})

    @property
    def has_battery(self) -> bool:
        return self.design.capacity_kwh > 0

    @property
    def has_project(self) -> bool:
        """Whether anything changes on board: a battery, or the plant."""
        return self.has_battery or changes_plant(self.design)

    @property
    def has_payback(self) -> bool:
        """Whether there is both a project and something to compare it with."""
        return self.has_project and self.baseline_totals is not None

    @property
    def prices(self) -> Prices:
        fuel = self.study.fuel
        if self.has_battery:
            per_kwh = float(self.appraisal.costs.of("cells")[0]) / self.design.capacity_kwh
        else:
            named = [b for b in self.study.batteries if b.name == self.design.battery]
            per_kwh = (named or self.study.batteries)[0].cost_per_kwh
        co2_per_t = fuel.eu_ets.price_per_t if fuel.eu_ets else fuel.co2_price_per_t
        return Prices(fuel.mean_price_per_t, per_kwh, co2_per_t, self.study.prices_per_t()[1:])

    def at(self, prices: Prices) -> Self:
        now, fuel = self.prices, self.study.fuel
        new_per_t = (prices.fuel_per_t, *(prices.others_per_t or now.others_per_t))

        def moved(place: int, per_t: float) -> float:
            return _moved(per_t, now.fuels_per_t[place], new_per_t[place])

        scenarios = tuple(
            s.model_copy(
                update={
                    "per_t": moved(0, s.per_t),
                    "fuels": {n: moved(self.study.fuel_place(n), p) for n, p in s.fuels.items()},
                }
            )
            for s in fuel.prices
        )
        others = tuple(
            other.model_copy(update={"price_per_t": moved(place, other.price_per_t)})
            for place, other in enumerate(self.study.fuels, 1)
        )
        carbon: dict[str, Any] = (
            {"eu_ets": fuel.eu_ets.model_copy(update={"price_per_t": prices.co2_per_t})}
            if fuel.eu_ets
            else {"co2_price_per_t": prices.co2_per_t}
        )
        batteries = tuple(
            b.model_copy(
                update={
                    "cost_per_kwh": _moved(
                        b.cost_per_kwh, now.battery_per_kwh, prices.battery_per_kwh
                    )
                }
            )
            for b in self.study.batteries
        )
        return self.with_study(
            fuel=fuel.model_copy(update={"prices": scenarios, **carbon}),
            fuels=others,
            batteries=batteries,
        )

    def with_study(self, **fields: Any) -> Self:
        return replace(self, study=self.study.model_copy(update=fields), battery_break_even=None)

    def scaled(self, factor: float, *names: str) -> Self:
        """With these yearly totals multiplied, in the design and in its baseline."""

        def scale(year: Totals) -> Totals:
            old = {name: getattr(year, name) for name in names}
            return year.model_copy(
                update={
                    name: [v * factor for v in value] if isinstance(value, list) else value * factor
                    for name, value in old.items()
                }
            )

        baseline = self.baseline_totals and [scale(year) for year in self.baseline_totals]
        return replace(self, totals=[scale(year) for year in self.totals], baseline_totals=baseline)

    def edits_at(self, fields: dict[str, Any], prices: Prices, edited: bool = False) -> list[Edit]:
        """What to change in a study's `fields`, as written, to give it these prices.

        Only changed prices are set, unless the fields were `edited` since this case was run.
        """
        now, moved = self.prices, self.at(prices).study
        edits: list[Edit] = []
        others_moved = prices.others_per_t not in ((), now.others_per_t)
        in_scenarios = others_moved and any(s.fuels for s in moved.fuel.prices)
        if edited or in_scenarios or prices.fuel_per_t != now.fuel_per_t:
            names = {str(f.get("name") or f.get("type")) for f in fields.get("fuels") or ()}
            scenarios = [_written(moved, scenario, names) for scenario in moved.fuel.prices]
            edits.append((("fuel", "prices"), scenarios))
        if fields.get("fuels") and (edited or others_moved):
            per_t = {f.name: {"price_per_t": round(f.price_per_t, 2)} for f in moved.fuels}
            fuels = [
                f | per_t.get(str(f.get("name") or f.get("type")), {}) for f in fields["fuels"]
            ]
            edits.append((("fuels",), fuels))
        if edited or prices.co2_per_t != now.co2_per_t:
            under_ets = moved.fuel.eu_ets and (fields.get("fuel") or {}).get("eu_ets")
            path = ("eu_ets", "price_per_t") if under_ets else ("co2_price_per_t",)
            edits.append((("fuel", *path), prices.co2_per_t))
        if edited or prices.battery_per_kwh != now.battery_per_kwh:
            priced = {b.name: {"cost_per_kwh": round(b.cost_per_kwh, 2)} for b in moved.batteries}
            given = fields.get("batteries") or [{"chemistry": b.chemistry} for b in moved.batteries]
            batteries = [
                b | priced.get(str(b.get("name") or b.get("chemistry")), {}) for b in given
            ]
            edits.append((("batteries",), batteries))
        return edits


def quoted(design: Design) -> Design:
    """The design's headline figures, under the design's own name."""
    run = design.headline
    return design if run is design else run.model_copy(update={"label": design.label})


def business_case(result: Result, place: int | None = None) -> Case:
    """The case of the design at `place` in the summary, or of the best one, as it is `quoted`."""
    summary = result.summary
    design = quoted(summary.designs[summary.best if place is None else place])
    hours = sum(
        profile.repeats_per_year(load.duration_h) * load.duration_h
        for profile, load in zip(result.study.profiles, result.loads, strict=True)
    )
    baseline_totals = summary.baseline.totals if summary.baseline else None
    limit = battery_break_even(result.study, summary, design)
    return Case(result.study, design, design.totals, baseline_totals, hours / 24, limit)


def _written(study: Study, scenario: FuelPrice, names: set[str]) -> dict[str, Any]:
    """As in a study file, with prices only for the other fuels in `names`."""
    named = {study.fuel_names[study.fuel_place(n)]: p for n, p in scenario.fuels.items()}
    others = {name: round(per_t, 2) for name, per_t in named.items() if name in names}
    own = {"per_t": round(scenario.per_t, 2), "probability": scenario.probability}
    return {**own, "fuels": others} if others else own


def _moved(value: float, old_mean: float, new_mean: float) -> float:
    return value * (new_mean / old_mean) if old_mean > 0 else value + new_mean
