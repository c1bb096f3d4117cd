"""Fuel, its prices, and how money is counted over time."""

from typing import Self

from pydantic import model_validator

from solver.study.fields import REQUIRED, Block, FieldError, field


class FuelPrice(Block):
    per_t: float = field(
        REQUIRED, "Fuel price", "Delivered on board.", "{currency}/t", common=True, ge=0
    )
    probability: float = field(
        1.0, "Probability", "How likely this price is.", "share", common=True, ge=0, le=1
    )


def check_probabilities(prices: tuple[FuelPrice, ...]) -> None:
    total = sum(price.probability for price in prices)
    if abs(total - 1) > 1.5e-3:
        raise FieldError(
            f"The probabilities add up to {total:.1%}. Make them add up to 100%.", "prices"
        )


class Fuel(Block):
    prices: tuple[FuelPrice, ...] = field(
        REQUIRED,
        "Fuel prices",
        "One price, or several with their probabilities.",
        common=True,
        min_length=1,
        max_length=12,
    )
    type: str = field(
        "MGO", "Fuel type", "Gives the emission factors, from the library.", common=True
    )
    co2_t_per_t: float = field(
        REQUIRED,
        "CO2 factor",
        "CO2 from a tonne of fuel; the fuel type's if left out.",
        "t/t",
        ge=0,
    )
    co2_price_per_t: float = field(
        0.0, "CO2 price", "A tax on every tonne of CO2.", "{currency}/t", common=True, ge=0
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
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
        "The return that money earns elsewhere.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
