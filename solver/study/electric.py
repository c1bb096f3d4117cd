"""Settings for a vessel with no gensets."""

from typing import Self

from pydantic import model_validator

from solver.study.fields import Block, FieldError, field
from solver.study.gensets import Genset


class AllElectric(Block):
    recharge_kw: float | None = field(
        None,
        "Recharge power",
        "The power of the charger used between jobs. Not needed with shore connections.",
        "kW",
        common=True,
        gt=0,
    )
    energy_battery: str | None = field(
        None, "Energy pack", "The battery that serves the base load.", common=True
    )
    power_battery: str | None = field(
        None, "Power pack", "The battery that serves the peaks.", common=True
    )
    electricity_price_per_kwh: float | None = field(
        None, "Electricity price", "Paid at the charger.", "{currency}/kWh", common=True, ge=0
    )
    turnaround_min: float | None = field(
        None,
        "Time between jobs",
        "The shortest stay at the charger. If left out, the jobs are spread evenly over the year.",
        "min",
        gt=0,
    )
    diesel_plant: tuple[Genset, ...] = field(
        (),
        "Diesel plant to compare with",
        "With an electricity price, this gives payback and CO2.",
        max_length=12,
    )

    @model_validator(mode="after")
    def _a_pair(self) -> Self:
        if (self.energy_battery is None) != (self.power_battery is None):
            missing = "energy_battery" if self.energy_battery is None else "power_battery"
            raise FieldError("Name both packs, or neither to size each battery alone.", missing)
        if self.energy_battery is not None and self.energy_battery == self.power_battery:
            raise FieldError(
                "The two packs must be different batteries. Choose another.", "power_battery"
            )
        return self
