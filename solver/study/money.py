"""Fuel, its prices, and how money is counted over time."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from solver.study.fields import REQUIRED, Block, FieldError, field
from solver.study.fuel_factors import ANNEX_GWP
from solver.study.fuels import FuelProperties

Year = Annotated[int, Field(ge=1990, le=2200)]
Share = Annotated[float, Field(ge=0, le=1)]


class FuelPrice(Block):
    per_t: float = field(
        REQUIRED, "Fuel price", "Delivered on board.", "{currency}/t", common=True, ge=0
    )
    probability: float = field(
        1.0, "Probability", "How likely this price is.", "share", common=True, ge=0, le=1
    )
    fuels: dict[str, Annotated[float, Field(ge=0)]] = field(
        {},
        "Prices of the other fuels",
        "By name. A fuel that is left out keeps its own price.",
        "{currency}/t",
    )


def check_probabilities(prices: tuple[FuelPrice, ...]) -> None:
    total = sum(price.probability for price in prices)
    if abs(total - 1) > 1.5e-3:
        raise FieldError(
            f"The probabilities add up to {total:.1%}. Make them add up to 100%.", "prices"
        )


class EuEts(Block):
    """The EU emissions trading system. Defaults are from summaries, not the legal text."""

    price_per_t: float = field(
        REQUIRED, "Allowance price", "For a tonne of CO2e.", "{currency}/t", common=True, ge=0
    )
    covered_share: float = field(
        1.0,
        "Emissions covered",
        "100% within the EEA and 50% on voyages in or out, for ships of 5,000 GT and more.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    from_year: int = field(
        2024, "Covered from", "Offshore ships join in 2027.", common=True, ge=1990, le=2200
    )
    phase_in: dict[Year, Share] = field(
        {2024: 0.4, 2025: 0.7, 2026: 1.0},
        "Phase-in",
        "The share of covered emissions that needs allowances, from each calendar year on.",
        "share",
        min_length=1,
    )
    other_gases_from_year: int = field(
        2026,
        "Methane and N2O from",
        "From this year on, they need allowances too.",
        ge=1990,
        le=2200,
    )


class FuelEu(Block):
    """The limit on greenhouse gas intensity. Defaults are from summaries, not the legal text."""

    covered_share: float = field(
        1.0,
        "Fuel covered",
        "100% within the EEA and 50% on voyages in or out. Offshore vessels are not covered.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    reference_g_per_mj: float = field(
        91.16, "Reference intensity", "The limit before any reduction.", "g/MJ", gt=0
    )
    reductions: dict[Year, Share] = field(
        {2025: 0.02, 2030: 0.06, 2035: 0.145, 2040: 0.31, 2045: 0.62, 2050: 0.8},
        "Reductions",
        "How far the limit lies below the reference, from each calendar year on.",
        "share",
        min_length=1,
    )
    penalty_per_t: float = field(
        2400.0,
        "Penalty",
        "Per 41,000 MJ of fuel over the limit. The default is 2,400 euros, converted to the "
        "study's currency.",
        "{currency}/t",
        ge=0,
    )
    gwp_ch4: float = field(
        ANNEX_GWP[0], "Warming potential of methane", "In FuelEU's intensity.", "t/t", ge=0, le=200
    )
    gwp_n2o: float = field(
        ANNEX_GWP[1], "Warming potential of N2O", "In FuelEU's intensity.", "t/t", ge=0, le=1000
    )


class Fuel(FuelProperties):
    """The study's own fuel, and the charges on all fuels."""

    prices: tuple[FuelPrice, ...] = field(
        REQUIRED,
        "Fuel prices",
        "One price, or several with their probabilities.",
        common=True,
        min_length=1,
        max_length=12,
    )
    co2_price_per_t: float = field(
        0.0, "CO2 price", "A tax on every tonne of CO2.", "{currency}/t", common=True, ge=0
    )
    price_growth: float = field(
        0.0,
        "Fuel price growth",
        "Of every fuel, each year after the first; negative for a falling price.",
        "share",
        ge=-0.5,
        le=1,
    )
    gwp_ch4: float = field(
        28.0, "Warming potential of methane", "For CO2e and EU ETS.", "t/t", ge=0, le=200
    )
    gwp_n2o: float = field(
        265.0, "Warming potential of N2O", "For CO2e and EU ETS.", "t/t", ge=0, le=1000
    )
    eu_ets: EuEts | None = field(None, "EU ETS", "Buy allowances, on top of any CO2 price.")
    fuel_eu: FuelEu | None = field(
        None, "FuelEU Maritime", "Pay the penalty if the ship's energy is over the intensity limit."
    )

    @field_validator("eu_ets", "fuel_eu", mode="before")
    @classmethod
    def _on_or_off(cls, given: Any) -> Any:
        return ({} if given else None) if isinstance(given, bool) else given

    @property
    def probabilities(self) -> tuple[float, ...]:
        """Scaled to add up to exactly 1, as three times 33.3% is meant to."""
        total = sum(price.probability for price in self.prices)
        return tuple(price.probability / total for price in self.prices)

    @property
    def likeliest(self) -> int:
        """The index of the most probable price."""
        return self.probabilities.index(max(self.probabilities))

    @property
    def mean_price_per_t(self) -> float:
        return sum(p * s.per_t for p, s in zip(self.probabilities, self.prices, strict=True))

    @model_validator(mode="after")
    def _probabilities_add_up(self) -> Self:
        check_probabilities(self.prices)
        return self


class Economics(Block):
    life_years: int = field(
        REQUIRED,
        "Project life",
        "The years over which costs are counted.",
        "years",
        common=True,
        ge=1,
        le=60,
    )
    discount_rate: float = field(
        0.0,
        "Discount rate",
        "The yearly return that the investment could earn elsewhere.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    per_eur: float | None = field(
        None,
        "Exchange rate",
        "What one euro costs. Converts the library's prices, unless the study is in euros.",
        "{currency}/EUR",
        gt=0,
        le=1e9,
    )
    first_year: int = field(
        2027,
        "First year",
        "The calendar year in which the battery enters service, for EU ETS and FuelEU.",
        ge=1990,
        le=2100,
    )
    grant_share: float = field(
        0.0,
        "Grant",
        "The share of the first investment that a grant pays. Replacement cells get none.",
        "share",
        ge=0,
        lt=1,
    )
    replacement_price_share: float = field(
        1.0,
        "Replacement price",
        "What new cells will cost, as a share of today's price.",
        "share",
        ge=0,
        le=5,
    )
    salvage_share: float = field(
        0.0,
        "Salvage value",
        "Resale value of the cells when the project ends, as a share of their price.",
        "share",
        ge=0,
        le=1,
    )
    credit_unused_life: bool = field(
        False,
        "Credit unused life",
        "When the project ends, count the remaining life of replacement cells as a value.",
    )

    @model_validator(mode="after")
    def _cells_cost_something(self) -> Self:
        # Otherwise every kWh would earn money, and the best battery would have no end.
        if self.grant_share + self.salvage_share > 1 + 1e-12:
            raise FieldError(
                "The grant and the salvage value add up to more than 100% of the price of the "
                "cells. Lower one of them.",
                "grant_share",
            )
        return self
