"""Battery types on offer."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.study.efficiency import Efficiency
from solver.study.fields import REQUIRED, Block, FieldError, field

# Used for "no limit". It empties a battery in under four seconds, yet keeps LPs well scaled.
UNLIMITED_C = 1000.0
# In a converter's efficiency table. The simulator has fixed room for them.
MAX_CONVERTER_LOADS = 20

Depth = Annotated[float, Field(gt=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
Kwh = Annotated[float, Field(ge=0)]


class CycleCurve(Block):
    cycles_by_depth: dict[Depth, Positive] | None = field(
        None,
        "Cycles by depth",
        "Cycles to end of life, against depth as a fraction of capacity.",
        "cycles",
        common=True,
    )
    double_exponential: tuple[float, float, float, float] | None = field(
        None,
        "Double exponential",
        "a, b, c, d in cycles = a exp(b depth) + c exp(d depth).",
        common=True,
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if bool(self.cycles_by_depth) == (self.double_exponential is not None):
            raise FieldError("Give either a table or the four coefficients.", "cycles_by_depth")
        if self.double_exponential:
            a, b, c, d = self.double_exponential
            if min(a, c) < 0 or a + c <= 0 or max(abs(b), abs(d)) > 200:
                raise FieldError(
                    "a and c must be positive, and b and d within ±200.", "double_exponential"
                )
        return self


class Battery(Block):
    name: str = field(REQUIRED, "Name", "As it appears in the results.", common=True, min_length=1)
    chemistry: str | None = field(
        None, "Chemistry", "The library fills every field that you leave out.", common=True
    )
    cost_per_kwh: float = field(
        REQUIRED,
        "Price",
        "Price of the installed cells, without the converter.",
        "{currency}/kWh",
        common=True,
        ge=0,
    )
    converter: Literal["sized", "full"] = field(
        "sized", "Converter", "Sized separately from the cells, or for their full discharge power."
    )
    converter_cost_per_kw: float = field(
        0.0, "Converter price", "Per kW at the switchboard.", "{currency}/kW", ge=0
    )
    installation_cost: float = field(
        0.0, "Installation", "Paid once, whatever the size.", "{currency}", ge=0
    )
    installation_cost_per_kwh: float = field(
        0.0,
        "Installation per kWh",
        "The part that grows with the size. Paid once, and not again for replacement cells.",
        "{currency}/kWh",
        ge=0,
    )
    upkeep_per_kwh_year: float = field(
        0.0, "Upkeep", "Yearly maintenance cost of the battery.", "{currency}/kWh", ge=0
    )
    standing_load_w_per_kwh: float = field(
        0.0,
        "Standing load",
        "Cooling and auxiliaries, all year, for each kWh of capacity.",
        "W/kWh",
        ge=0,
        le=200,
    )
    charge_c: float = field(
        UNLIMITED_C,
        "Charge rate",
        "Maximum power into the cells, in kW per kWh of capacity.",
        "C",
        gt=0,
    )
    discharge_c: float = field(
        UNLIMITED_C,
        "Discharge rate",
        "Maximum power out of the cells, in kW per kWh of capacity.",
        "C",
        gt=0,
    )
    peak_discharge_c: float | None = field(
        None,
        "Peak discharge rate",
        "A short-time rating. It counts only as reserve, not in normal operation.",
        "C",
        gt=0,
        le=UNLIMITED_C,
    )
    peak_duration_min: float | None = field(
        None,
        "Peak duration",
        "How long the peak rate may last. It counts in modes whose endurance is no longer.",
        "min",
        gt=0,
    )
    charge_efficiency: float = field(
        1.0, "Charge efficiency", "From switchboard to cells.", "share", gt=0, le=1
    )
    discharge_efficiency: float = field(
        1.0, "Discharge efficiency", "From cells to switchboard.", "share", gt=0, le=1
    )
    converter_efficiency: Efficiency | None = field(
        None,
        "Converter efficiency",
        "Each way, on top of the charge and discharge efficiencies, which are then those of the "
        "cells alone. A number, a table against load in percent of the converter's rating, or the "
        "library's “AC bus” or “DC bus”.",
        "share",
    )
    soc_min: float = field(
        0.0,
        "Lowest state of charge",
        "The battery is never discharged below this.",
        "share",
        ge=0,
        lt=1,
    )
    soc_max: float = field(
        1.0,
        "Highest state of charge",
        "The battery is never charged above this.",
        "share",
        gt=0,
        le=1,
    )
    cycle_life: float | None = field(
        None, "Cycle life", "Full cycles to end of life.", "cycles", common=True, gt=0
    )
    cycle_curve: CycleCurve | None = field(
        None, "Cycle life against depth", "Used instead of the single cycle life."
    )
    end_of_life_capacity: float | None = field(
        None,
        "Capacity at end of life",
        "The share of capacity left when the battery is worn out.",
        "share",
        gt=0,
        le=1,
    )
    calendar_life_years: float | None = field(
        None,
        "Calendar life",
        "The maximum life, however little the battery is used.",
        "years",
        gt=0,
    )
    calendar_model: Literal["life", "fade"] = field(
        "life",
        "Calendar ageing",
        "A fixed calendar life, or fade by state of charge and temperature.",
    )
    calendar_fade: tuple[float, float, float, float, float] | None = field(
        None, "Fade coefficients", "a1, a2, b1, b2, c1 in a1 exp(a2 SOC) b1 exp(b2 / K) days^c1."
    )
    temperature_c: float = field(
        25.0, "Cell temperature", "For calendar fade.", "°C", ge=-30, le=80
    )
    planned_life_years: float | None = field(
        None,
        "Planned life",
        "Replace the battery at this interval. A shorter life allows more cycles a year.",
        "years",
        ge=0.5,
    )
    cell: str | None = field(
        None, "Cell model", "Simulates voltage and resistance of this library cell."
    )
    module_kwh: float | None = field(
        None, "Module size", "Only whole modules are bought.", "kWh", gt=0
    )
    min_capacity_kwh: float = field(
        0.0,
        "Smallest system",
        "The smallest total capacity on sale. The search gives no battery, or at least this.",
        "kWh",
        ge=0,
        le=1e6,
    )
    fixed_capacity_kwh: Kwh | dict[str, Kwh] | None = field(
        None,
        "Fixed size",
        "Evaluate this capacity, in total or by section, instead of searching for the best.",
        "kWh",
    )
    fixed_converter_kw: Kwh | dict[str, Kwh] | None = field(
        None, "Fixed converter", "Evaluate this converter power, in total or by section.", "kW"
    )
    wh_per_kg: float | None = field(
        None, "Energy per weight", "For the complete battery system.", "Wh/kg", gt=0
    )
    wh_per_l: float | None = field(
        None, "Energy per volume", "For the complete battery system.", "Wh/L", gt=0
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.soc_min >= self.soc_max:
            raise FieldError(
                f"Must be below the highest state of charge, {self.soc_max:.0%}.", "soc_min"
            )
        if self.peak_discharge_c is not None:
            if self.peak_duration_min is None:
                raise FieldError("Give the time that the peak rate may last.", "peak_duration_min")
            if self.discharge_c == UNLIMITED_C:
                raise FieldError(
                    "A peak rate needs a continuous rate. Give the discharge rate.", "discharge_c"
                )
            if self.peak_discharge_c < self.discharge_c:
                raise FieldError(
                    f"Must be at least the continuous discharge rate, {self.discharge_c:g} C.",
                    "peak_discharge_c",
                )
        elif self.peak_duration_min is not None:
            raise FieldError("Give the peak rate, or remove its duration.", "peak_discharge_c")
        if self.calendar_fade:
            a1, a2, b1, b2, c1 = self.calendar_fade
            if min(a1, b1) <= 0 or abs(a2) > 50 or abs(b2) > 50_000 or not 0.1 <= c1 <= 2:
                raise FieldError(
                    "a1 and b1 must be positive, and c1 from 0.1 to 2.", "calendar_fade"
                )
        if self.converter == "full" and self.discharge_c == UNLIMITED_C:
            raise FieldError(
                "A full-power converter is sized from the discharge rate. Give the discharge rate.",
                "discharge_c",
            )
        if isinstance(self.converter_efficiency, dict):
            if len(self.converter_efficiency) > MAX_CONVERTER_LOADS:
                raise FieldError(
                    f"Give the efficiency at {MAX_CONVERTER_LOADS} loads or fewer.",
                    "converter_efficiency",
                )
            if self.discharge_c == UNLIMITED_C and self.fixed_converter_kw is None:
                raise FieldError(
                    "A converter's efficiency table needs a limit on its rating. Give the "
                    "discharge rate, or a fixed converter.",
                    "discharge_c",
                )
        if self.converter == "full" and self.fixed_converter_kw is not None:
            raise FieldError(
                "The power of a “full” converter follows from the capacity. To fix its power, "
                "set the converter to “sized”.",
                "fixed_converter_kw",
            )
        return self
