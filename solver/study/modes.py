"""Operating modes: the rules that hold while the ship is doing something."""

from typing import Literal

from solver.study.fields import REQUIRED, Block, field


class Reserve(Block):
    loss_of: Literal["any_source", "other_section"] = field(
        REQUIRED,
        "Survive the loss of",
        "Any one genset or the battery, or the other section.",
        common=True,
    )
    extra_kw: float = field(
        0.0, "Margin", "Carried on top of the load after the loss.", "kW", common=True, ge=0
    )
    other_section_share: float = field(
        1.0, "Other section's load", "How much of it must be taken over.", "share", ge=0, le=2
    )
    battery: bool = field(
        False, "Battery counts as reserve", "With the power it can keep up.", common=True
    )
    endurance_min: float = field(
        0.0, "Endurance", "How long the battery must keep that power up.", "min", common=True, ge=0
    )


class Mode(Block):
    preset: str | None = field(None, "Preset", "Fills every rule left out.", common=True)
    gensets: tuple[str, ...] | None = field(
        None, "Gensets allowed", "Only these may run; none means zero emission.", common=True
    )
    min_gensets: int = field(
        0, "Gensets running", "At least so many, in the whole ship.", common=True, ge=0
    )
    min_gensets_per_section: int = field(
        0, "Gensets running per section", "At least so many in each section.", ge=0
    )
    online_kw: float = field(
        0.0, "Power online", "Running ratings plus battery power reach this.", "kW", ge=0
    )
    min_stored_kwh: float = field(
        0.0, "Stored energy", "Below this, a genset must run.", "kWh", ge=0
    )
    reserve: Reserve | None = field(None, "Reserve", "What the plant must survive.")
    bus_tie: Literal["closed", "open"] = field(
        "closed", "Bus tie", "When open, each section balances alone."
    )
    shore_kw: float = field(
        0.0, "Shore power", "The most that the connection gives, to the whole ship.", "kW", ge=0
    )
    shore_price_per_kwh: float = field(
        0.0, "Shore power price", "Paid for each kWh taken.", "{currency}/kWh", ge=0
    )
    charge_efficiency: float | None = field(
        None, "Charge efficiency", "In place of the battery's own.", "share", gt=0, le=1
    )
    discharge_efficiency: float | None = field(
        None, "Discharge efficiency", "In place of the battery's own.", "share", gt=0, le=1
    )
