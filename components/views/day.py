"""A timetable's day and a crossing's estimate, from the fields as they are typed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from components.views.form import Form, Path
from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.loads.synthetic import from_timetable
from solver.study.clock import DAY_S, clock_text, seconds_of
from solver.study.reading import Activity
from solver.study.timetable import Timetable

_MINUTES = DAY_S // 60


@dataclass(frozen=True)
class Day:
    # For each minute from midnight: the highest load, with the propellers', and the place of the
    # mode among the study's, or -1.
    load_kw: Floats
    mode: Ints
    energy_kwh: float
    trip_min: float
    last_trip_ends: str


def day_of(form: Form, profile: Path) -> Day | None:
    """None while the timetable has an error."""
    try:
        timetable = Timetable.model_validate(form.effective((*profile, "timetable")))
        day = from_timetable(timetable, form.names("shafts"))
    except (ValidationError, InputError):
        return None
    kw = day.load_kw if day.shaft_kw is None else day.load_kw + day.shaft_kw.sum(axis=0)
    modes, usual = form.names("modes"), form.given((*profile, "mode"))
    places = [modes.index(m) if m in modes else -1 for m in (own or usual for own in day.modes)]
    return Day(
        load_kw=kw.reshape(_MINUTES, -1).max(axis=1),
        mode=np.array(places)[day.activity_at.reshape(_MINUTES, -1)[:, 0]],
        energy_kwh=float(kw.sum()) * day.step_s / 3600,
        trip_min=timetable.trip_s / 60,
        last_trip_ends=clock_text(
            seconds_of(timetable.first_departure) + timetable.trips * timetable.trip_s
        ),
    )


def estimate_of(activity: Any) -> Activity | None:
    """The activity, if its propulsion power can be estimated yet."""
    try:
        own = {key: activity[key] for key in ("duration_min", "crossing")}
        return Activity.model_validate(own | {"load_kw": 0})
    except (ValidationError, KeyError, TypeError):
        return None
