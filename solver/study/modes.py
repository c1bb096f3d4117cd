"""Operating modes: the rules that apply during one kind of operation."""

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
        0.0,
        "Margin",
        "Power needed in addition to the load after the loss.",
        "kW",
        common=True,
        ge=0,
    )
    other_section_share: float = field(
        1.0,
        "Other section's load",
        "The share of that load that must be taken over.",
        "share",
        ge=0,
        le=2,
    )
    battery: bool = field(
        False,
        "Battery counts as reserve",
        "It counts with the power it can deliver for the endurance time.",
        common=True,
    )
    endurance_min: float = field(
        0.0,
        "Endurance",
        "How long the battery must deliver its reserve power.",
        "min",
        common=True,
        ge=0,
    )


class Mode(Block):
    preset: str | None = field(None, "Preset", "Fills every rule that you leave out.", common=True)
    gensets: tuple[str, ...] | None = field(
        None, "Gensets allowed", "Only these may run; none means zero emission.", common=True
    )
    min_gensets: int = field(
        0, "Gensets running", "Minimum number running in the whole ship.", common=True, ge=0
    )
    min_gensets_per_section: int = field(
        0, "Gensets running per section", "Minimum number running in each section.", ge=0
    )
    main_engines: tuple[str, ...] | None = field(
        None, "Main engines allowed", "Only these may run. With none, the shafts run on PTI."
    )
    min_main_engines: int = field(
        0, "Main engines running", "At least this many on each shaft.", ge=0
    )
    online_kw: float = field(
        0.0,
        "Power online",
        "Minimum sum of the running gensets' ratings and the battery's power.",
        "kW",
        ge=0,
    )
    min_stored_kwh: float = field(
        0.0, "Stored energy", "Below this, a genset must run.", "kWh", ge=0
    )
    reserve: Reserve | None = field(
        None, "Reserve", "The failure after which the plant must still carry the load."
    )
    bus_tie: Literal["closed", "open"] = field(
        "closed", "Bus tie", "When open, each section supplies its own load."
    )
    shore: str | None = field(
        None, "Shore connection", "The ship lies at this quay, and may use its connection."
    )
    shore_kw: float = field(
        0.0, "Shore power", "Maximum power of the shore connection, for the whole ship.", "kW", ge=0
    )
    shore_price_per_kwh: float = field(
        0.0, "Shore power price", "Paid for each kWh taken.", "{currency}/kWh", ge=0
    )
    charge_efficiency: float | None = field(
        None, "Charge efficiency", "Replaces the battery's value in this mode.", "share", gt=0, le=1
    )
    discharge_efficiency: float | None = field(
        None,
        "Discharge efficiency",
        "Replaces the battery's value in this mode.",
        "share",
        gt=0,
        le=1,
    )
