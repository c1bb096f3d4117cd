"""The settings of a power management system (PMS) in one mode, as a supplier would enter them."""

from typing import Self

from pydantic import model_validator

from solver.study.fields import Block, FieldError, field


class ModeSettings(Block):
    sequence: tuple[tuple[str, ...], ...] | None = field(
        None,
        "Genset order",
        "The sets of gensets that run as the load rises. Left out, one more at a time, as listed.",
        common=True,
        min_length=1,
        max_length=32,
    )
    start_load: float = field(
        0.85,
        "Start load",
        "Of the running rating. Above it the battery helps, and then the next genset starts.",
        "share",
        common=True,
        gt=0,
        le=1,
    )
    start_delay_s: float = field(
        60.0, "Start delay", "How long the load must stay high.", "s", common=True, ge=0, le=1e6
    )
    stop_load: float = field(
        0.75,
        "Stop load",
        "Of the rating that would remain. A genset stops below it. Battery support counts too.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    stop_delay_s: float = field(
        300.0, "Stop delay", "How long the load must stay low.", "s", common=True, ge=0, le=1e6
    )
    battery_kw: float = field(
        0.0,
        "Battery support",
        "The battery carries up to this much so that fewer gensets run.",
        "kW",
        common=True,
        ge=0,
    )
    charge_load: float = field(
        0.85,
        "Charging load",
        "Of the running rating. The gensets are loaded up to this to charge the battery.",
        "share",
        ge=0,
        le=1,
    )
    soc_low: float | None = field(
        None,
        "Bottom of the SOC band",
        "Here the battery support ends, and a genset starts if it is needed.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    soc_high: float | None = field(
        None,
        "Top of the SOC band",
        "Here charging ends, and the battery may take over from a genset.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    reserve_soc: float | None = field(
        None,
        "Reserve SOC",
        "Energy below this is used only to prevent a loss of load.",
        "share",
        common=True,
        ge=0,
        le=1,
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.stop_load > self.start_load:
            raise FieldError("Must not be above the start load.", "stop_load")
        socs = [soc for soc in (self.reserve_soc, self.soc_low, self.soc_high) if soc is not None]
        if socs != sorted(socs):
            raise FieldError(
                "The reserve SOC must be the lowest, and the top of the band the highest.",
                "soc_low",
            )
        return self
