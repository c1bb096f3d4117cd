"""How a load file is to be read, and the activities that describe a load with no file."""

import codecs
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from solver.study.fields import REQUIRED, Block, FieldError, field

Unit = Literal["W", "kW", "MW", "PS", "hp", "%", "Wh", "kWh", "MWh"]
ShaftUnit = Literal[Unit, "kNm", "Nm", "rpm"]
TimeFormat = Literal[
    "iso",
    "day_first",
    "month_first",
    "excel",
    "epoch_s",
    "epoch_ms",
    "milliseconds",
    "seconds",
    "minutes",
    "hours",
    "days",
    "durations",
    "none",
]
GapChoice = Literal["hold", "interpolate", "leave_out"]
Kw = Annotated[float, Field(ge=0, le=1e6)]
FuelUnit = Literal[
    "l/h", "l/min", "m3/h", "kg/h", "kg/s", "g/s", "t/h", "t/day", "US gal/h", "imp gal/h",
    "l", "m3", "kg", "t", "US gal", "imp gal",
]  # fmt: skip
# The columns of the whole plant, or those of each genset.
ByEngine = str | tuple[str, ...] | dict[str, str | tuple[str, ...]]
Rating = Annotated[float, Field(gt=0, le=1e6)]


class ReadOptions(Block):
    """Every choice of the import screen. Each one left out is detected from the file."""

    more_files: tuple[str, ...] = field(
        (), "More files", "Further signals, or further periods, of the same log.", max_length=50
    )
    sheet: str | tuple[str, ...] | None = field(
        None, "Sheets", "The sheets of a workbook, or the files of a zip, to read."
    )
    encoding: str | None = field(None, "Encoding", "Such as utf-8, utf-16 or cp1252.")
    separator: Literal["comma", "semicolon", "tab", "bar", "space", "none"] | None = field(
        None, "Separator", "The character between the columns."
    )
    decimal: Literal["point", "comma"] | None = field(
        None, "Decimal mark", "Decides whether 1,234 means 1234 or 1.234."
    )
    header_row: int | None = field(
        None, "Header row", "The row that names the columns; 0 for none.", ge=0, le=400
    )
    signal_column: str | Literal[False] | None = field(
        None,
        "Signal column",
        "For rows of time, signal and value. False if each signal has its own column.",
    )
    only: dict[str, str | int | tuple[str | int, ...]] = field(
        {}, "Only these rows", "A column and the values to keep, where a file holds several ships."
    )
    time: str | tuple[str, ...] | None = field(
        None, "Time column", "One column, or a date column and a time column."
    )
    time_format: TimeFormat | None = field(None, "Time format", "How the times are written.")
    step_s: float | None = field(
        None, "Time step", "For a file with no time column.", "s", ge=0.001, le=604_800
    )
    clock_jumps: Literal["clock", "real"] | None = field(
        None, "Jumps of whole hours", "The clock was reset, or the times are true."
    )
    unit: Unit | None = field(None, "Unit", "The unit of the load columns.")
    rated_kw: Rating | dict[str, Rating] | None = field(
        None, "100% is", "For a load in percent: one rating, or one for each column.", "kW"
    )
    energy: Literal["following", "preceding", "counter"] | None = field(
        None, "Energy readings", "For the interval after or before each time, or a running total."
    )
    gensets: dict[str, str] = field(
        {}, "Genset of each column", "Where the names do not tell which genset a column logs."
    )
    shaft_units: dict[str, ShaftUnit] = field(
        {}, "Units of shaft columns", "For each column whose name does not tell its unit."
    )
    shaft_negative: Literal["astern", "zero"] | None = field(
        None, "Negative shaft power", "Running astern, or a windmilling propeller."
    )
    fuel_columns: ByEngine | Literal[False] | None = field(
        None,
        "Fuel columns",
        "The fuel meter of all gensets together, or one for each genset. False to use none.",
    )
    fuel_return_columns: ByEngine | Literal[False] | None = field(
        None, "Fuel return columns", "Meters in the return lines, which are subtracted."
    )
    fuel_unit: FuelUnit | None = field(
        None, "Fuel unit", "The unit of the fuel columns: a flow, or the amount of a counter."
    )
    fuel_density_kg_l: float | None = field(
        None,
        "Fuel density",
        "For a meter of volume. If left out, a typical density for the fuel type is assumed.",
        "kg/l",
        gt=0,
        le=1.2,
    )
    running_columns: dict[str, str | tuple[str, ...]] | Literal[False] | None = field(
        None,
        "Running signals",
        "The rpm, breaker or running column of each genset. False to use none.",
    )
    gaps: GapChoice | None = field(None, "Long gaps", "Left out unless you choose otherwise.")
    short_gaps: GapChoice | None = field(
        None, "Short gaps", "Filled with the previous reading unless you choose otherwise."
    )
    long_gap_min: float | None = field(
        None,
        "A gap is long above",
        "The default is ten minutes or ten steps, whichever is longer.",
        "min",
        gt=0,
        le=1e6,
    )
    blanks: Literal["zero", "hold", "missing"] | None = field(
        None, "Empty cells", "In one of several columns: switched off, unchanged, or lost."
    )
    sentinels: tuple[float, ...] | None = field(
        None, "Error codes", "Numbers that stand for a missing reading.", max_length=50
    )
    spikes: Literal["keep", "remove"] | None = field(
        None, "Spikes", "Isolated readings far above all others."
    )
    stuck: Literal["keep", "leave_out"] | None = field(
        None, "Stuck readings", "One value for a long time, in a signal that otherwise moves."
    )
    stopped_kw: float | None = field(
        None, "Stopped below", "A genset that reads less than this counts as stopped.", "kW", ge=0
    )
    negative: Literal["regeneration", "zero", "missing", "flip"] | None = field(
        None, "Negative load", "Power fed back, a fault, or a meter with the opposite sign."
    )
    crop_from_h: float | None = field(
        None, "Use from", "Hours from the start of the file.", "h", ge=0, le=1e7
    )
    crop_to_h: float | None = field(
        None, "Use until", "Hours from the start of the file.", "h", gt=0, le=1e7
    )
    even_step_s: float | None = field(
        None, "Even step", "The time step that the log is resampled to.", "s", ge=0.001, le=604_800
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None and "0,1".encode(name).decode(name, "replace") == "0,1":
                return codecs.lookup(name).name
        except (LookupError, ValueError):
            raise FieldError("This is not a known text encoding. Try utf-8 or cp1252.") from None
        return name

    @model_validator(mode="after")
    def _crop_in_order(self) -> Self:
        if self.crop_to_h is not None and self.crop_to_h <= (self.crop_from_h or 0):
            raise FieldError(
                f"Must be after the start of the crop, {self.crop_from_h:g} h.", "crop_to_h"
            )
        return self


class Crossing(Block):
    """Estimates the propulsion power as power_kw * (distance / duration / speed_kn)^3."""

    distance_nm: float = field(
        REQUIRED, "Distance", "Sailed in this activity.", "nm", common=True, gt=0, le=30_000
    )
    speed_kn: float = field(
        REQUIRED, "Known speed", "A speed whose power is known.", "kn", common=True, ge=0.5, le=80
    )
    power_kw: float = field(
        REQUIRED,
        "Power at that speed",
        "For propulsion: at the switchboard, or at the propellers of a ship with shafts.",
        "kW",
        common=True,
        gt=0,
        le=1e6,
    )


class Activity(Block):
    name: str = field("", "Activity", "What the ship is doing.", common=True)
    duration_min: float = field(
        REQUIRED, "Duration", "How long it lasts.", "min", common=True, ge=0.1, le=527_040
    )
    load_kw: float = field(REQUIRED, "Load", "Its mean load.", "kW", common=True, ge=0, le=1e6)
    shaft_load_kw: Kw | dict[str, Kw] = field(
        0.0, "Propeller power", "For each shaft, or a total that the shafts share equally.", "kW"
    )
    variation: float = field(
        0.0,
        "Variation",
        "The load's standard deviation, as a share of its mean.",
        "share",
        common=True,
        ge=0,
        le=0.5,
    )
    mode: str | None = field(
        None, "Mode", "The rules that apply during this activity.", common=True
    )
    crossing: Crossing | None = field(
        None, "Estimate from speed", "Adds the propulsion power for a distance to the load."
    )

    @property
    def duration_s(self) -> int:
        return round(self.duration_min * 60)

    @property
    def speed_kn(self) -> float:
        """The mean speed of its crossing."""
        return self.crossing.distance_nm * 60 / self.duration_min if self.crossing else 0.0

    @property
    def propulsion_kw(self) -> float:
        """The estimate for its crossing, by the propeller law."""
        known = self.crossing
        return known.power_kw * (self.speed_kn / known.speed_kn) ** 3 if known else 0.0

    @model_validator(mode="after")
    def _possible_speed(self) -> Self:
        if self.crossing and self.speed_kn > 2 * self.crossing.speed_kn:
            raise FieldError(
                f"This distance and duration need {self.speed_kn:.3g} kn, over twice the known "
                "speed. Check the distance, which is in nautical miles, and the duration.",
                "crossing",
                "distance_nm",
            )
        return self
