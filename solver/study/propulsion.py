"""The settings of the propulsion controller, which runs the main engines and shaft machines."""

from typing import Self

from pydantic import model_validator

from solver.study.fields import Block, FieldError, field

# Pairs of settings, of which the first must not be above the second.
_ORDERED = (
    ("electric_below_kw", "mechanical_above_kw"),
    ("second_electric_below_kw", "second_mechanical_above_kw"),
    ("pto_from_kw", "pto_to_kw"),
    ("pto_load", "boost_load"),
    ("stop_load", "start_load"),
    ("soc_low", "soc_high"),
)


class Propulsion(Block):
    electric_below_kw: float | None = field(
        None,
        "Electric drive below",
        "At or below this propeller power, the shaft's main engines stop and PTI drives it. Left "
        "out, it follows from the plant.",
        "kW",
        common=True,
        ge=0,
        le=1e6,
    )
    mechanical_above_kw: float | None = field(
        None,
        "Mechanical drive above",
        "Above this propeller power, a main engine starts. Left out, where it costs less than PTI.",
        "kW",
        common=True,
        ge=0,
        le=1e6,
    )
    second_electric_below_kw: float | None = field(
        None,
        "Second shaft: electric drive below",
        "Set it higher than the first shaft's, so that one main engine drives both shafts.",
        "kW",
        ge=0,
        le=1e6,
    )
    second_mechanical_above_kw: float | None = field(
        None,
        "Second shaft: mechanical drive above",
        "Above this propeller power, the second shaft's main engine starts.",
        "kW",
        ge=0,
        le=1e6,
    )
    start_delay_s: float = field(
        60.0,
        "Main engine start delay",
        "How long the propeller power must stay high.",
        "s",
        common=True,
        ge=0,
        le=1e6,
    )
    stop_delay_s: float = field(
        120.0,
        "Main engine stop delay",
        "How long the propeller power must stay low.",
        "s",
        common=True,
        ge=0,
        le=1e6,
    )
    pti_from_gensets: bool = field(
        True,
        "Electric drive on gensets",
        "If off, a main engine starts when the battery can no longer supply electric drive.",
    )
    pto_load: float = field(
        0.9,
        "PTO load limit",
        "Of the running main engines' rating. Up to it, PTO carries the electrical load and "
        "charges the battery. At 0, PTO works only when nothing else can carry the load.",
        "share",
        common=True,
        ge=0,
        le=1,
    )
    pto_from_kw: float = field(
        0.0, "PTO from", "The lowest propeller power at which PTO is used.", "kW", ge=0, le=1e6
    )
    pto_to_kw: float | None = field(
        None, "PTO up to", "The highest propeller power at which PTO is used.", "kW", ge=0, le=1e6
    )
    boost_load: float = field(
        1.0,
        "Boost above",
        "Of the running main engines' rating. PTI gives the propeller power above it.",
        "share",
        common=True,
        gt=0,
        le=1,
    )
    start_load: float = field(
        0.9,
        "Next main engine starts above",
        "The propeller's demand, as a share of the running rating. Above 100%, boost comes first.",
        "share",
        gt=0,
        le=2,
    )
    stop_load: float = field(
        0.75,
        "Next main engine stops below",
        "The propeller's demand, as a share of the rating that would remain.",
        "share",
        ge=0,
        le=2,
    )
    soc_low: float | None = field(
        None,
        "Main engine starts at SOC",
        "Here a main engine starts, if the gensets cannot carry the load without the battery.",
        "share",
        ge=0,
        le=1,
    )
    soc_high: float | None = field(
        None,
        "PTO charges to SOC",
        "Energy above it is used before PTO. Left out, the top of the battery's window.",
        "share",
        ge=0,
        le=1,
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for lower, higher in _ORDERED:
            low, high = getattr(self, lower), getattr(self, higher)
            if low is not None and high is not None and low > high:
                title = type(self).model_fields[higher].title
                raise FieldError(f"Must not be above “{title}”, which is {high:g}.", lower)
        return self
