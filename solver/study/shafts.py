"""Propeller shafts, with their gearboxes and shaft machines."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.study.efficiency import Efficiency
from solver.study.fields import REQUIRED, Block, FieldError, field
from solver.study.optional import OptionalUnit, optional_field

Kw = Annotated[float, Field(ge=0, le=1e6)]


class ShaftMachine(Block):
    rated_kw: float = field(
        REQUIRED, "Rating", "Electrical power at the switchboard.", "kW", common=True, gt=0, le=1e6
    )
    efficiency: Efficiency = field(
        0.95,
        "Efficiency",
        "Between shaft and switchboard, each way. A number, a table against load in percent, or "
        "the library's “AC bus” or “DC bus”.",
        "share",
        common=True,
    )
    modes: tuple[Literal["pto", "pti"], ...] = field(
        ("pto", "pti"),
        "Works as",
        "A generator (power take-off, PTO), a motor (power take-in, PTI), or both.",
        common=True,
        min_length=1,
    )
    section: str | None = field(None, "Switchboard section", "Only for a plant with two sections.")
    pto_band_kw: tuple[Kw, Kw] | None = field(
        None,
        "PTO band",
        "For a generator that needs constant speed: the propeller powers between which it works.",
        "kW",
    )
    optional: OptionalUnit | None = optional_field()

    @model_validator(mode="after")
    def _band_in_order(self) -> Self:
        if self.pto_band_kw and self.pto_band_kw[0] > self.pto_band_kw[1]:
            raise FieldError("Give the lower power first.", "pto_band_kw")
        return self


class Shaft(Block):
    name: str = field(REQUIRED, "Name", "Such as port or centre.", common=True, min_length=1)
    main_engines: tuple[str, ...] = field(
        (), "Main engines", "Those that drive this shaft.", common=True
    )
    gearbox_efficiency: float = field(
        1.0,
        "Gearbox efficiency",
        "From the engines' flanges to the propeller and the shaft machine.",
        "share",
        common=True,
        ge=0.5,
        le=1,
    )
    shaft_machine: ShaftMachine | None = field(
        None, "Shaft machine", "Joins the shaft to the switchboard.", common=True
    )
