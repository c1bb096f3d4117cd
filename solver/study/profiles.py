"""Where each load profile comes from, and how much of the year it stands for."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.study.clock import TimeOfDay
from solver.study.fields import REQUIRED, Block, FieldError, field
from solver.study.reading import Activity, Kw, ReadOptions
from solver.study.timetable import Timetable

Columns = str | tuple[str, ...]


class ModeRange(Block):
    """Steps that meet every bound given take this mode. The first matching range is used."""

    mode: str = field(REQUIRED, "Mode", "The mode of these steps.", common=True)
    from_h: float | None = field(
        None, "From", "Hours from the start of the log.", "h", common=True, ge=0
    )
    to_h: float | None = field(
        None, "Until", "Hours from the start of the log.", "h", common=True, gt=0
    )
    from_kw: float | None = field(None, "Load from", "At or above this load.", "kW", common=True)
    to_kw: float | None = field(None, "Load below", "Below this load.", "kW", common=True)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for low, high, name in (
            (self.from_h, self.to_h, "to_h"),
            (self.from_kw, self.to_kw, "to_kw"),
        ):
            if low is not None and high is not None and high <= low:
                raise FieldError(f"Must be above the start of the range, {low:g}.", name)
        return self


class Profile(Block):
    name: str = field(REQUIRED, "Name", "What the ship was doing.", common=True, min_length=1)
    file: str | None = field(None, "Load file", "Path relative to the study file.")
    activities: tuple[Activity, ...] = field(
        (), "Activities", "Builds a synthetic load where there is no log."
    )
    timetable: Timetable | None = field(
        None, "Timetable", "Builds a synthetic day from one trip that is repeated."
    )
    starts_at: TimeOfDay | None = field(
        None,
        "Starts at",
        "The time of day of the first step, for electricity prices by the hour. "
        "A log with dates has its own.",
    )
    load: Columns | dict[str, Columns] | None = field(
        None, "Load column", "One column, several to sum, or columns by section."
    )
    load_kw: float | None = field(
        None, "Constant electrical load", "For a log that has only the shafts.", "kW", ge=0, le=1e6
    )
    shaft_load: dict[str, Kw | Columns] = field(
        {},
        "Shaft load columns",
        "For each shaft: the column of its power, those of its torque and rpm, or 0 if stopped.",
    )
    read: ReadOptions = field(
        ReadOptions(), "Reading", "How the file is read, where detection is not enough."
    )
    section_shares: dict[str, Annotated[float, Field(ge=0, le=1)]] | None = field(
        None, "Load by section", "Splits a single total between the sections.", "share"
    )
    mode: str | None = field(
        None, "Mode", "The rules at every step that has no other mode.", common=True
    )
    mode_column: str | None = field(None, "Mode column", "The column that names each step's mode.")
    mode_ranges: tuple[ModeRange, ...] = field(
        (), "Modes by time or load", "For a log with no mode column."
    )
    days_per_year: float | None = field(
        None,
        "Days a year",
        "The days in a year that this profile represents.",
        "days",
        common=True,
        ge=0,
        le=366,
    )
    runs_per_year: float | None = field(
        None, "Runs a year", "How often the profile is repeated. Give this or the days.", ge=0
    )
    fuel_used_t: float | None = field(
        None,
        "Fuel used",
        "What the gensets burnt in the period that is read, for a log with no fuel meter.",
        "t",
        gt=0,
        le=1e6,
    )
    soc_start: float | None = field(
        None,
        "Starting state of charge",
        "Fixes the charge at the start of the profile.",
        "share",
        ge=0,
        le=1,
    )

    @property
    def typed_activities(self) -> tuple[Activity, ...]:
        """Its own, or those of one trip of its timetable. A log has none."""
        return self.timetable.trip if self.timetable else self.activities

    @property
    def activities_path(self) -> tuple[str, ...]:
        """Where `typed_activities` are within the profile."""
        return ("timetable", "trip") if self.timetable else ("activities",)

    def repeats_per_year(self, duration_h: float) -> float:
        if self.runs_per_year is not None:
            return self.runs_per_year
        return (self.days_per_year or 0.0) * 24 / duration_h

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.file is not None) + bool(self.activities) + bool(self.timetable) != 1:
            raise FieldError("Give either a load file, activities or a timetable.", "file")
        if self.timetable and self.starts_at:
            raise FieldError("A timetable has its own clock. Remove this time.", "starts_at")
        if (self.days_per_year is None) == (self.runs_per_year is None):
            raise FieldError("Give either days a year or runs a year.", "days_per_year")
        if self.load_kw is not None and (self.load or self.typed_activities):
            raise FieldError("The profile already has a load. Remove one of the two.", "load_kw")
        if self.section_shares and abs(sum(self.section_shares.values()) - 1) > 1e-6:
            raise FieldError("The shares must add up to 100%.", "section_shares")
        return self
