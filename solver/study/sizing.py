"""Settings of the optimiser."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.study.fields import REQUIRED, Block, field
from solver.study.money import FuelPrice, check_probabilities


class YearMix(Block):
    name: str = field(REQUIRED, "Name", "What kind of year this is.", common=True, min_length=1)
    days_per_year: dict[str, Annotated[float, Field(ge=0, le=366)]] = field(
        REQUIRED, "Days a year", "By profile; one left out keeps its own.", "days", common=True
    )


class PriceSet(Block):
    name: str = field(REQUIRED, "Name", "What kind of market this is.", common=True, min_length=1)
    prices: tuple[FuelPrice, ...] = field(
        REQUIRED, "Fuel prices", "With their probabilities.", common=True, min_length=1
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
        check_probabilities(self.prices)
        return self


class Cases(Block):
    """Every year is crossed with every set of prices. A side left out is the study's own."""

    years: tuple[YearMix, ...] = field(
        (), "Operating years", "Other shares of the profiles.", common=True
    )
    price_sets: tuple[PriceSet, ...] = field(
        (), "Sets of prices", "Other fuel markets.", common=True
    )


class Sizing(Block):
    time_limit_s: float = field(
        60.0,
        "Time limit",
        "A safety stop. A run that reaches it keeps its best design, and says so.",
        "s",
        common=True,
        gt=0,
    )
    gap: float = field(
        0.03,
        "Gap",
        "Stop proving once no design can save this much more; 0 asks for proof.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    max_capacity_kwh: float | None = field(
        None, "Largest battery", "In the whole ship.", "kWh", ge=0
    )
    max_weight_t: float | None = field(None, "Weight limit", "Of all batteries.", "t", ge=0)
    max_volume_m3: float | None = field(None, "Volume limit", "Of all batteries.", "m³", ge=0)
    end_of_life: bool = field(
        False, "Size for end of life", "Count only the capacity that a worn battery has left."
    )
    mix_batteries: bool = field(
        False, "Another type in each section", "Also try a different battery on each side."
    )
    cases: Cases | None = field(None, "Matrix of cases", "Sizes again for other years and prices.")
