"""The load of a profile that has activities or a timetable instead of a log."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.loads.activities import activity_load, shaft_loads, with_estimates
from solver.study.clock import DAY_S, seconds_of
from solver.study.reading import Activity
from solver.study.timetable import Timetable


class Synthetic(NamedTuple):
    step_s: float
    load_kw: Floats
    # A row for each shaft; None for a ship with none.
    shaft_kw: Floats | None
    # The place of each step's activity. A timetable's lay-up comes after those of the trip.
    activity_at: Ints
    # By that place. Empty for no mode.
    modes: list[str]


def from_activities(activities: Sequence[Activity], shafts: Sequence[str] = ()) -> Synthetic:
    activities = with_estimates(activities, shafts)
    step_s, load_kw, activity_at = activity_load(activities)
    shaft_kw = shaft_loads(activities, shafts, step_s) if shafts else None
    return Synthetic(step_s, load_kw, shaft_kw, activity_at, [a.mode or "" for a in activities])


def from_timetable(timetable: Timetable, shafts: Sequence[str] = ()) -> Synthetic:
    """The 24 hours from midnight. Every trip has the same load."""
    trip = from_activities(timetable.trip, shafts)
    # A step divides a minute, and so it divides the day and the time of the first departure.
    step_s = round(trip.step_s)
    rest = (DAY_S - timetable.trips * timetable.trip_s) // step_s

    def day(of_trip: np.ndarray, in_lay_up: float) -> np.ndarray:
        lay_up = np.full((*of_trip.shape[:-1], rest), in_lay_up, dtype=of_trip.dtype)
        steps = np.concatenate([np.tile(of_trip, timetable.trips), lay_up], axis=-1)
        return np.roll(steps, seconds_of(timetable.first_departure) // step_s, axis=-1)

    return Synthetic(
        trip.step_s,
        day(trip.load_kw, timetable.lay_up.load_kw),
        None if trip.shaft_kw is None else day(trip.shaft_kw, 0.0),
        day(trip.activity_at, len(timetable.trip)),
        [*trip.modes, timetable.lay_up.mode or ""],
    )
