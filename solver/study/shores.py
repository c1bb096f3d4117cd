"""Shore connections: one for each quay, with its price and tariff."""

from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError, field_validator

from solver.study.clock import DAY_S, seconds_of, time_of_day
from solver.study.fields import REQUIRED, Block, field

Price = Annotated[float, Field(ge=0, le=1e9, allow_inf_nan=False)]
_PRICE = TypeAdapter(Price)
MAX_PRICES = 96


class Shore(Block):
    name: str = field(REQUIRED, "Name", "The quay's name.", common=True, min_length=1)
    max_kw: float = field(
        REQUIRED,
        "Grid limit",
        "The largest connection that can be built. The optimiser chooses its size.",
        "kW",
        common=True,
        ge=0,
        le=1e6,
    )
    price_per_kwh: Price | dict[str, Price] = field(
        0.0,
        "Electricity price",
        "One price, or a price from each time of day, which holds until the next.",
        "{currency}/kWh",
        common=True,
    )
    cost_per_kw: float = field(
        0.0,
        "Connection price",
        "Charger and grid connection. Paid once.",
        "{currency}/kW",
        common=True,
        ge=0,
    )
    fixed_cost: float = field(
        0.0,
        "Fixed cost",
        "Paid once if the connection is built, whatever its size.",
        "{currency}",
        common=True,
        ge=0,
    )
    demand_charge_per_kw_month: float = field(
        0.0,
        "Monthly demand charge",
        "Paid for each kW of the connection.",
        "{currency}/kW",
        common=True,
        ge=0,
    )
    connect_min: float = field(
        0.0,
        "Time to connect",
        "Lost from each stay at this quay, for connecting and disconnecting.",
        "min",
        common=True,
        ge=0,
        le=600,
    )
    co2_kg_per_kwh: float = field(
        0.0,
        "Grid CO₂",
        "Emitted to generate the electricity. It is reported, and not taxed.",
        "kg/kWh",
        ge=0,
        le=2,
    )

    @field_validator("price_per_kwh", mode="before")
    @classmethod
    def _by_time_of_day(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return _price(given)
        if not 0 < len(given) <= MAX_PRICES:
            raise ValueError(f"Give from 1 to {MAX_PRICES} prices, each with its time of day.")
        prices = {time_of_day(time): _price(price) for time, price in given.items()}
        if len(prices) < len(given):
            raise ValueError("Two prices start at the same time. Remove one.")
        return dict(sorted(prices.items()))

    @property
    def tariff(self) -> tuple[tuple[int, float], ...]:
        """Each price with its start, in seconds after midnight. The first starts at 0."""
        given = self.price_per_kwh
        if not isinstance(given, dict):
            return ((0, given),)
        prices = {seconds_of(time): price for time, price in given.items()}
        return tuple(({0: prices[max(prices)]} | prices).items())

    @property
    def mean_price_per_kwh(self) -> float:
        """Over the 24 hours."""
        starts, prices = zip(*self.tariff, strict=True)
        spans = (end - start for start, end in zip(starts, (*starts[1:], DAY_S), strict=True))
        return float(sum(p * (span / DAY_S) for p, span in zip(prices, spans, strict=True)))

    @property
    def has_cost(self) -> bool:
        """Whether the size of the connection changes what is paid."""
        return bool(self.cost_per_kw or self.fixed_cost or self.demand_charge_per_kw_month)


def _price(given: Any) -> float:
    try:
        if not isinstance(given, bool):
            return _PRICE.validate_python(given)
    except ValidationError:
        pass
    raise ValueError(f"“{str(given)[:40]}” is not a price. Enter a number, 0 or more.")
