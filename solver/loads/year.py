"""The profiles must fit in a year, which is known only once their lengths are."""

from collections.abc import Mapping, Sequence

from solver.errors import InputError, Problem
from solver.loads.profile import LoadProfile
from solver.study.model import Study
from solver.words import duration, figure

# A leap year, with room for rounded days and runs.
_MAX_H = 366.01 * 24


def check_year(study: Study, loads: Sequence[LoadProfile]) -> None:
    """Refuse a study, or a year of its cases, that has more hours than a year."""
    if message := _too_long(study, loads, {}):
        raise InputError(Problem(message, ("profiles",)))
    for i, year in enumerate(study.sizing.cases.years if study.sizing.cases else ()):
        if message := _too_long(study, loads, year.days_per_year):
            raise InputError(Problem(message, ("sizing", "cases", "years", i, "days_per_year")))


def _too_long(study: Study, loads: Sequence[LoadProfile], days: Mapping[str, float]) -> str:
    total_h, slack_h, parts = 0.0, 0.0, []
    for load in loads:
        profile = study.profile(load.name)
        if load.name in days or profile.runs_per_year is None:
            hours = 24 * days.get(load.name, profile.days_per_year or 0.0)
            assumed = f"profiles.{study.profiles.index(profile)}.days_per_year" in study.assumed
            how = f"{figure(hours / 24)} days" + ", assumed" * (assumed and load.name not in days)
        else:
            hours = profile.runs_per_year * load.duration_h
            how = f"{figure(profile.runs_per_year)} × {duration(load.duration_h)}"
            # A log of a whole year may have a row for both its first and its last midnight.
            slack_h += 0.0 if load.synthetic else min(load.step_h, 24)
        total_h += hours
        parts.append(f"“{load.name}” {how}")
    if total_h <= _MAX_H + slack_h:
        return ""
    return (
        f"The profiles together exceed a year: they take {figure(total_h)} h, and a year has "
        f"8,760 ({'; '.join(parts)}). Lower the runs or days a year."
    )
