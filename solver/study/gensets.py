"""Generator sets and main engines."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.study.efficiency import Efficiency
from solver.study.fields import REQUIRED, Block, FieldError, field
from solver.study.optional import OptionalUnit, optional_field

LoadPercent = Annotated[float, Field(ge=1, le=120)]
Sfoc = Annotated[float, Field(ge=50, le=3000)]
Slip = Annotated[float, Field(ge=0, le=300)]

# The share of its gas that an engine of each class does not burn, from FuelEU's Annex II.
SLIP_SHARES = {"otto_medium": 0.031, "otto_slow": 0.017, "diesel_slow": 0.002, "spark": 0.026}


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


class Pilot(Block):
    fuel: str | None = field(
        None,
        "Pilot fuel",
        "The name of one of the other fuels, or the type of the study's own. Left out, the "
        "study's own.",
        common=True,
    )
    g_kwh: float = field(
        REQUIRED,
        "Pilot consumption",
        "In addition to the fuel curve.",
        "g/kWh",
        common=True,
        ge=0,
        le=200,
    )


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
    generator_efficiency: Efficiency = field(
        1.0,
        "Generator efficiency",
        "For a fuel curve that was measured at the shaft. A number, a table against load in "
        "percent, or the library's “AC bus” or “DC bus”.",
        "share",
    )
    fuel: str | None = field(
        None, "Fuel", "The name of one of the other fuels. Left out, the study's own fuel."
    )
    pilot: Pilot | None = field(None, "Pilot oil", "Ignites the main fuel of a dual-fuel engine.")
    methane_slip_g_kwh: Slip | dict[LoadPercent, Slip] | None = field(
        None,
        "Methane slip",
        "Gas that leaves unburnt, and that the fuel curve includes. A number, or a table against "
        "load in percent.",
        "g/kWh",
    )
    engine_class: Literal["otto_medium", "otto_slow", "diesel_slow", "spark"] | None = field(
        None,
        "Gas engine class",
        "Gives the methane slip as a share of the gas, where no slip is entered. Left out, the "
        "fuel's share is used.",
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
    optional: OptionalUnit | None = optional_field()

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

    @model_validator(mode="after")
    def _slip_by_percent(self) -> Self:
        if isinstance(slip := self.methane_slip_g_kwh, dict) and max(slip, default=0) <= 1.2:
            raise FieldError(
                "Give the slip at one load or more, in percent: 75, not 0.75.", "methane_slip_g_kwh"
            )
        return self
