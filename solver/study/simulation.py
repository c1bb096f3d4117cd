"""The `simulation` block: a battery size, the controllers, and what to sweep."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, SerializeAsAny, ValidationError, model_validator

from solver.study.fields import REQUIRED, Block, FieldError, field
from solver.study.messages import explain, unknown_name
from solver.study.propulsion import Propulsion
from solver.study.reading import Kw
from solver.study.strategies import StrategySettings, strategies
from solver.study.sweeps import (
    Amounts,
    FallingPairs,
    MaybeAmounts,
    MaybePositives,
    MaybeShares,
    NameLists,
    swept,
)

PROPULSION_FIELDS = ("propulsion", "propulsion_by_mode")


class StartStop(Block):
    start_stop_load: FallingPairs = swept(
        (0.85, 0.55),
        "Start and stop load",
        "Shares of the running rating. A genset starts above the first and stops below the second.",
        "share",
        kind="pair",
        common=True,
    )
    delay_s: Amounts = swept(
        60.0, "Delay", "How long the load must stay there first.", "s", common=True
    )
    stop_delay_s: MaybeAmounts = swept(
        None, "Delay before stopping", "If it differs from the delay before starting.", "s"
    )


class Criteria(Block):
    """What makes a design acceptable, after Bitar 2024, section 5.2."""

    max_unserved: float = field(
        0.0001,
        "Unserved load allowed",
        "As a share of the load's energy, in a design or in the baseline.",
        "share",
        ge=0,
        le=1,
    )
    min_life_years: float = field(
        10.0, "Shortest battery life", "Rejects a battery that wears out sooner.", "years", ge=0
    )
    max_life_years: float | None = field(
        None,
        "Longest battery life",
        "Rejects a battery so little used that it lasts longer. Bitar takes 15 years.",
        "years",
        gt=0,
    )
    wear_below_fuel_saving: bool = field(
        True, "Wear cheaper than the fuel saved", "A year's cycles cost less than they save."
    )
    payback_within_life: bool = field(
        True, "Payback within the battery's life", "It pays back before it is worn out."
    )
    keep_mode_rules: bool = field(
        True, "Every rule kept", "Rejects a design that breaks a mode's rule or a genset's limit."
    )

    @model_validator(mode="after")
    def _lives_in_order(self) -> Self:
        if self.max_life_years is not None and self.max_life_years < self.min_life_years:
            raise FieldError(
                f"Must not be below the shortest life, {self.min_life_years:g} years.",
                "max_life_years",
            )
        return self


def _own_settings(given: Any) -> Any:
    """Check an item of `strategies` against the fields of the strategy that it names."""
    given = {"name": given} if isinstance(given, str) else given
    if not isinstance(given, dict):
        return given
    if "name" not in given:
        raise FieldError(f"Name the strategy. Choose from: {', '.join(strategies())}.", "name")
    if (name := str(given["name"])) not in strategies():
        raise FieldError(unknown_name(name, strategies(), "among the strategies"), "name")
    model = strategies()[name].settings
    try:
        return model.model_validate(given)
    except ValidationError as error:
        faults: list[Any] = [
            {
                "type": "value_error",
                "input": given,
                "ctx": {"error": FieldError(p.message, *p.path)},
            }
            for p in explain(error, model)
        ]
        raise ValidationError.from_exception_data(name, faults) from None


Chosen = Annotated[SerializeAsAny[StrategySettings], BeforeValidator(_own_settings)]


class GivenPack(Block):
    battery: str = field(REQUIRED, "Battery", "One of the study's batteries.", common=True)
    section: str | None = field(None, "Section", "For a plant with two sections.", common=True)
    capacity_kwh: float = field(REQUIRED, "Capacity", "When new.", "kWh", common=True, gt=0, le=1e9)
    converter_kw: float = field(
        REQUIRED, "Converter", "Its rating.", "kW", common=True, ge=0, le=1e9
    )
    health: float = field(
        1.0, "Capacity left", "Below 100%, a worn battery is simulated.", "share", gt=0, le=1
    )


class Simulation(Criteria):
    capacity_kwh: MaybePositives = swept(
        None, "Battery capacity", "In the whole ship. Left out, one is assumed.", "kWh", common=True
    )
    power_kw: MaybePositives = swept(
        None, "Battery power", "Instead of the capacity, which then follows the C-rate.", "kW"
    )
    converter_kw: MaybePositives = swept(
        None, "Converter", "Left out, the cells set the limit and the peak used is priced.", "kW"
    )
    battery: str | None = field(None, "Battery", "Simulate only this one. Left out, each in turn.")
    packs: tuple[GivenPack, ...] = field(
        (), "Packs", "One design, section by section, instead of the sizes above.", max_length=2
    )
    shore_connections_kw: dict[str, Kw] = field(
        {},
        "Shore connections",
        "Their sizes, by name. Left out, the grid sets the limit. The peak used is priced.",
        "kW",
    )
    strategies: tuple[Chosen, ...] = field(
        (),
        "Control strategies",
        "With none chosen, all are tried that need no settings for each mode.",
        common=True,
        max_length=50,
    )
    start_stop: StartStop = field(
        StartStop(), "Start/stop logic", "When gensets start and stop.", common=True
    )
    propulsion: Propulsion = field(
        Propulsion(),
        "Propulsion control",
        "For a ship with shafts: when it uses mechanical drive, PTO, PTI and boost.",
    )
    propulsion_by_mode: dict[str, Propulsion] = field(
        {}, "Propulsion control by mode", "In these modes, it replaces the settings above."
    )
    soc_target: MaybeShares = swept(
        None,
        "Target state of charge",
        "A run starts here. Left out, the middle of the battery's window.",
        "share",
    )
    battery_rests_in: NameLists = swept(
        (), "Battery rests in", "Modes in which it is idle.", kind="modes"
    )
    fitted: tuple[str, ...] = field(
        (), "Units added", "Optional units that the designs have, and today's plant does not."
    )
    removed: tuple[str, ...] = field(
        (), "Units removed", "Optional units of today's plant that the designs do without."
    )

    @property
    def chosen(self) -> tuple[StrategySettings, ...]:
        """The strategies to run."""
        ready = (name for name, strategy in strategies().items() if not strategy.by_mode)
        return self.strategies or tuple(map(_own_settings, ready))

    def axes(self, chosen: StrategySettings) -> dict[str, tuple[Any, ...]]:
        """The values of each setting that is given, for one strategy. Every combination is run."""
        blocks = (self, self.start_stop, chosen)
        axes = {key: values for block in blocks for key, values in axes_of(block).items()}
        return axes | self.propulsion_axes

    @property
    def propulsion_axes(self) -> dict[str, tuple[Any, ...]]:
        """The propulsion settings that differ from the defaults. They cannot be swept."""
        given = self.model_dump(include=set(PROPULSION_FIELDS), exclude_defaults=True)
        return {key: (value,) for key, value in given.items()}

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.capacity_kwh and self.power_kw:
            raise FieldError("Give the battery's capacity or its power, not both.", "power_kw")
        if self.packs and (self.capacity_kwh or self.power_kw or self.converter_kw or self.battery):
            raise FieldError(
                "Packs give the battery and its size. Remove them, or the other sizes.", "packs"
            )
        return self


def axes_of(block: Block) -> dict[str, tuple[Any, ...]]:
    """A block's settings as tuples of distinct values. What cannot be swept has just one."""
    axes: dict[str, tuple[Any, ...]] = {}
    for key, info in type(block).model_fields.items():
        value, extra = getattr(block, key), info.json_schema_extra
        if value is None or key == "name":
            continue
        if isinstance(extra, dict) and "sweep" in extra:
            axes[key] = tuple(dict.fromkeys(value))
        elif isinstance(block, StrategySettings):
            axes[key] = (value,)
    return axes
