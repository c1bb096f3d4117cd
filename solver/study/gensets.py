"""Diesel generator sets."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.study.fields import REQUIRED, Block, FieldError, field

LoadPercent = Annotated[float, Field(ge=1, le=120)]
Sfoc = Annotated[float, Field(ge=50, le=3000)]


class FuelCurve(Block):
    idle_kg_h: float | None = field(
        None,
        "Fuel at no load",
        "Fuel flow of the running genset at 0 kW.",
        "kg/h",
        common=True,
        ge=0,
    )
    slope_kg_kwh: float | None = field(
        None, "Fuel per kWh", "Extra fuel for each kWh produced.", "kg/kWh", common=True, gt=0, le=2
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
                "In this table, a higher load burns less fuel per hour. Check its figures.",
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
        REQUIRED, "Fuel curve", "If left out, the library engine nearest in rating is used."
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
        0.0,
        "Minimum load",
        "An optimised design with a battery keeps a running genset at or above this.",
        "kW",
        ge=0,
    )
    max_kw: float | None = field(
        None,
        "Maximum load",
        "Limit in normal operation. Reserve still counts the full rating.",
        "kW",
        gt=0,
    )
    maintenance_per_h: float = field(
        0.0, "Maintenance", "Cost of each running hour.", "{currency}/h", common=True, ge=0
    )
    start_cost: float = field(0.0, "Start cost", "Cost of each start.", "{currency}", ge=0)
    min_up_min: float = field(
        0.0, "Minimum running time", "Once started, it runs at least this long.", "min", ge=0
    )
    min_down_min: float = field(
        0.0, "Minimum rest", "Once stopped, it stays off at least this long.", "min", ge=0
    )
    ramp_kw_min: float | None = field(
        None, "Ramp limit", "Maximum rate of load increase while running.", "kW/min", gt=0
    )
    ramp_above_half_kw_min: float | None = field(
        None,
        "Ramp limit above half load",
        "For an engine that takes up load more slowly above half load.",
        "kW/min",
        gt=0,
    )
    ramp_down_factor: float = field(
        1.0, "Load shedding", "Sheds load this many times as fast as the ramp limit.", "×", gt=0
    )

    @property
    def top_kw(self) -> float:
        """The maximum power that it may be dispatched at."""
        return self.rated_kw if self.max_kw is None else self.max_kw

    @model_validator(mode="after")
    def _limits_in_order(self) -> Self:
        if self.top_kw > self.rated_kw:
            raise FieldError(f"Must not be above the rating of {self.rated_kw:g} kW.", "max_kw")
        if self.min_kw > self.top_kw:
            raise FieldError(f"Must not be above the maximum load, {self.top_kw:g} kW.", "min_kw")
        return self
