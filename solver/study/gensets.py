"""Diesel generator sets."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.study.fields import REQUIRED, Block, FieldError, field

LoadPercent = Annotated[float, Field(ge=1, le=120)]
Sfoc = Annotated[float, Field(ge=50, le=3000)]


class FuelCurve(Block):
    idle_kg_h: float | None = field(
        None, "Fuel at no load", "The straight line's value at 0 kW.", "kg/h", common=True, ge=0
    )
    slope_kg_kwh: float | None = field(
        None, "Fuel per kWh", "What each further kWh burns.", "kg/kWh", common=True, gt=0, le=2
    )
    sfoc_g_kwh: dict[LoadPercent, Sfoc] | None = field(
        None,
        "SFOC table",
        "Specific fuel consumption against load in percent of rating.",
        "g/kWh",
        common=True,
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.sfoc_g_kwh is None:
            if self.slope_kg_kwh is None:
                raise FieldError("Give the fuel per kWh, or an SFOC table.", "slope_kg_kwh")
            return self
        if self.idle_kg_h is not None or self.slope_kg_kwh is not None:
            raise FieldError("Give a straight line or an SFOC table, not both.", "sfoc_g_kwh")
        if len(self.sfoc_g_kwh) < 2:
            raise FieldError("Give the SFOC at two loads or more.", "sfoc_g_kwh")
        if max(self.sfoc_g_kwh) <= 1.2:
            raise FieldError("Give loads in percent: 75, not 0.75.", "sfoc_g_kwh")
        flows = [load * sfoc for load, sfoc in sorted(self.sfoc_g_kwh.items())]
        if flows != sorted(flows):
            raise FieldError(
                "By this table, more load burns less fuel per hour. Check its figures.",
                "sfoc_g_kwh",
            )
        return self


class Genset(Block):
    name: str = field(REQUIRED, "Name", "As the crew calls it.", common=True, min_length=1)
    rated_kw: float = field(
        REQUIRED, "Rating", "Electrical power at the switchboard.", "kW", common=True, gt=0, le=1e6
    )
    engine: str | None = field(
        None, "Typical engine", "Takes the fuel curve from the library.", common=True
    )
    fuel_curve: FuelCurve = field(
        REQUIRED, "Fuel curve", "Left out, the library's nearest engine is assumed."
    )
    generator_efficiency: float = field(
        1.0,
        "Generator efficiency",
        "For a fuel curve that was measured at the shaft.",
        "share",
        gt=0,
        le=1,
    )
    section: str | None = field(None, "Switchboard section", "Only for a plant with two sections.")
    min_kw: float = field(
        0.0, "Minimum load", "A design with a battery keeps above this.", "kW", ge=0
    )
    max_kw: float | None = field(
        None, "Maximum load", "Limits dispatch; reserve counts the rating.", "kW", gt=0
    )
    maintenance_per_h: float = field(
        0.0, "Maintenance", "Cost of each running hour.", "{currency}/h", common=True, ge=0
    )
    start_cost: float = field(0.0, "Start cost", "Cost of each start.", "{currency}", ge=0)
    min_up_min: float = field(
        0.0, "Minimum running time", "Once started, it runs this long.", "min", ge=0
    )
    min_down_min: float = field(
        0.0, "Minimum rest", "Once stopped, it rests this long.", "min", ge=0
    )
    ramp_kw_min: float | None = field(
        None, "Ramp limit", "How fast it takes up load while running.", "kW/min", gt=0
    )
    ramp_above_half_kw_min: float | None = field(
        None, "Ramp limit above half load", "Where it takes up load more slowly.", "kW/min", gt=0
    )
    ramp_down_factor: float = field(
        1.0, "Load shedding", "Sheds load this many times as fast as the ramp limit.", "×", gt=0
    )

    @property
    def top_kw(self) -> float:
        """The most it may be asked to give."""
        return self.rated_kw if self.max_kw is None else self.max_kw

    @model_validator(mode="after")
    def _limits_in_order(self) -> Self:
        if self.top_kw > self.rated_kw:
            raise FieldError(f"Must not be above the rating of {self.rated_kw:g} kW.", "max_kw")
        if self.min_kw > self.top_kw:
            raise FieldError(f"Must not be above the most it gives, {self.top_kw:g} kW.", "min_kw")
        return self
