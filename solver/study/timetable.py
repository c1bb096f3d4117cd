"""A day that repeats one trip, with a lay-up for the rest."""

from typing import Self

from pydantic import model_validator

from solver.study.clock import DAY_S, TimeOfDay
from solver.study.fields import REQUIRED, Block, FieldError, field
from solver.study.reading import Activity


class LayUp(Block):
    load_kw: float = field(
        0.0, "Lay-up load", "Between the last trip and the first.", "kW", common=True, ge=0, le=1e6
    )
    mode: str | None = field(None, "Lay-up mode", "The rules during the lay-up.", common=True)


class Timetable(Block):
    first_departure: TimeOfDay = field(
        REQUIRED, "First departure", "The time of day, such as 06:00.", common=True
    )
    trips: int = field(
        REQUIRED, "Trips a day", "They follow each other with no pause.", common=True, ge=1, le=500
    )
    trip: tuple[Activity, ...] = field(
        REQUIRED,
        "One trip",
        "Its activities in order, with the stays at the quay.",
        common=True,
        min_length=1,
        max_length=100,
    )
    lay_up: LayUp = field(LayUp(), "Lay-up", "The rest of the day.", common=True)

    @property
    def trip_s(self) -> int:
        return sum(activity.duration_s for activity in self.trip)

    @model_validator(mode="after")
    def _fits_in_a_day(self) -> Self:
        if self.trips * self.trip_s > DAY_S:
            raise FieldError(
                f"{self.trips} trips of {self.trip_s / 60:g} min take "
                f"{self.trips * self.trip_s / 3600:.4g} h. At most {DAY_S // self.trip_s} fit in a "
                "day. Lower this number, or shorten the trip.",
                "trips",
            )
        return self
