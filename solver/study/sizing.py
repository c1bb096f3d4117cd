"""Settings of the optimiser."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.study.fields import REQUIRED, Block, field
from solver.study.money import FuelPrice, check_probabilities


class YearMix(Block):
    name: str = field(REQUIRED, "Name", "What kind of year this is.", common=True, min_length=1)
    days_per_year: dict[str, Annotated[float, Field(ge=0, le=366)]] = field(
        REQUIRED,
        "Days a year",
        "Days for each profile. A profile left out keeps its usual days.",
        "days",
        common=True,
    )


class PriceSet(Block):
    name: str = field(REQUIRED, "Name", "What kind of market this is.", common=True, min_length=1)
    prices: tuple[FuelPrice, ...] = field(
        REQUIRED, "Fuel prices", "With their probabilities.", common=True, min_length=1
    )

    @model_validator(mode="after")
    def _probabilities_add_up(self) -> Self:
        check_probabilities(self.prices)
        return self


class Cases(Block):
    """Each year is combined with each set of prices. An empty list means the study's own."""

    years: tuple[YearMix, ...] = field(
        (), "Operating years", "Other ways to divide the year between the profiles.", common=True
    )
    price_sets: tuple[PriceSet, ...] = field(
        (), "Sets of prices", "Other fuel markets.", common=True
    )


class Sizing(Block):
    time_limit_s: float = field(
        60.0,
        "Time limit",
        "A run that reaches this limit stops with the best design found, and says so.",
        "s",
        common=True,
        gt=0,
    )
    gap: float = field(
        0.03,
        "Gap",
        "Stop once no design can improve the saving by more than this share. 0 asks for the "
        "exact optimum.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    max_capacity_kwh: float | None = field(
        None, "Largest battery", "Maximum total capacity in the ship.", "kWh", ge=0
    )
    max_weight_t: float | None = field(
        None, "Weight limit", "For all batteries together.", "t", ge=0
    )
    max_volume_m3: float | None = field(
        None, "Volume limit", "For all batteries together.", "m³", ge=0
    )
    end_of_life: bool = field(
        False, "Size for end of life", "Count only the capacity that a worn battery has left."
    )
    missed_charges: int = field(
        0,
        "Missed charges",
        "The worn battery must finish the day even if this many charges in a row fail.",
        ge=0,
        le=20,
    )
    mix_batteries: bool = field(
        False, "Another type in each section", "Also try a different battery on each side."
    )
    cases: Cases | None = field(
        None, "Matrix of cases", "Repeats the sizing for other operating years and fuel prices."
    )

    @property
    def worn(self) -> bool:
        """Whether the battery is sized with the capacity that it has at the end of its life."""
        return self.end_of_life or self.missed_charges > 0
