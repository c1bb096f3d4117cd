"""From a study's profiles to clean loads."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError, Problem
from solver.loads.engines import logged_engines
from solver.loads.genset_columns import by_section, load_columns, match_gensets, shared_out
from solver.loads.modes import step_modes
from solver.loads.profile import LoadProfile
from solver.loads.shafts import logged_shafts, wanted_shafts
from solver.loads.steps import EvenSteps
from solver.loads.synthetic import from_activities, from_timetable
from solver.logfiles.log import Log, Reading, read_log
from solver.logfiles.notes import listed
from solver.study.clock import DAY_S, seconds_of
from solver.study.model import Study
from solver.study.plants import with_plant
from solver.study.profiles import Profile
from solver.study.shafts import Shaft

# Genset columns beside a total are used only if their energy matches it within this fraction.
_ADDS_UP = 0.05


def read_profiles(study: Study) -> tuple[LoadProfile, ...]:
    """Read every profile of the study, in its order."""
    # A log was made with today's plant.
    study, loads = with_plant(study), []
    for i, profile in enumerate(study.profiles):
        try:
            read = _synthetic_load if profile.typed_activities else _logged_load
            loads.append(read(study, profile))
        except InputError as error:
            raise InputError(
                *(
                    Problem(p.message, ("profiles", i, *(p.path or ("file",))))
                    for p in error.problems
                )
            ) from None
    return tuple(loads)


def read_files(folder: Path, profile: Profile, shafts: Sequence[Shaft] = ()) -> Reading:
    paths = [folder / name for name in (profile.file or "", *profile.read.more_files)]
    load, wanted = load_columns(profile), wanted_shafts(profile, shafts)
    return read_log(paths, load, profile.read, profile.mode_column, wanted, profile.load_kw)


def _synthetic_load(study: Study, profile: Profile) -> LoadProfile:
    shafts, timetable = [shaft.name for shaft in study.shafts], profile.timetable
    step_s, load_kw, shaft_kw, activity_at, labels = (
        from_timetable(timetable, shafts)
        if timetable
        else from_activities(profile.activities, shafts)
    )
    time_s = np.arange(len(load_kw)) * step_s
    label_at = np.array([i if label else -1 for i, label in enumerate(labels)])[activity_at]
    warnings: list[str] = []
    return LoadProfile(
        name=profile.name,
        step_s=step_s,
        time_s=time_s,
        section_kw=shared_out(study.sections, profile, load_kw, warnings),
        mode=step_modes(profile, list(study.modes), time_s, load_kw, labels, label_at),
        synthetic=True,
        shaft_kw=shaft_kw,
        warnings=_named(profile, warnings),
        clock_s=_clock_s(study, profile, None, len(load_kw) * step_s),
    )


def _clock_s(study: Study, profile: Profile, start: str | None, span_s: float) -> float | None:
    if profile.starts_at:
        return float(seconds_of(profile.starts_at))
    if start:
        time = datetime.fromisoformat(start)
        return 3600.0 * time.hour + 60 * time.minute + time.second
    # Whole days meet every price wherever they start. The result says that midnight was assumed.
    return 0.0 if profile.timetable or (study.shores and span_s % DAY_S == 0) else None


def _named(profile: Profile, warnings: list[str]) -> tuple[str, ...]:
    return tuple(f"Load “{profile.name}”: {text}" for text in warnings)


def _logged_load(study: Study, profile: Profile) -> LoadProfile:
    reading = read_files(study.folder, profile, study.shafts)
    log, warnings = reading.log, reading.warnings
    steps = EvenSteps(log, profile.read.even_step_s)
    gensets = _gensets(study, profile, log, warnings)
    held_kw = by_section(study, profile, log, gensets, warnings)
    section_kw = np.array([steps.mean(row) for row in held_kw])
    label_at = None
    if log.modes is not None:
        label_at = steps.longest(np.nan_to_num(log.held.values[-1], nan=-1).astype(np.int32))
    # Ranges count from the start of the file, so that a crop does not move them.
    file_s: Floats = steps.seconds - log.origin_s
    total_kw = section_kw.sum(axis=0)
    logged_kw, logged_on, meters = logged_engines(study, profile, log, steps, gensets, warnings)
    shaft_kw, shaft_peak_kw = logged_shafts(study, profile, reading, steps, warnings)
    return LoadProfile(
        name=profile.name,
        step_s=steps.step_s,
        time_s=file_s - file_s[0],
        section_kw=section_kw,
        mode=step_modes(profile, list(study.modes), file_s, total_kw, log.modes or (), label_at),
        peak_kw=steps.peaks(held_kw),
        shaft_kw=shaft_kw,
        shaft_peak_kw=shaft_peak_kw,
        logged_kw=logged_kw,
        logged_on=logged_on,
        meters=meters,
        start=log.start,
        clock_s=_clock_s(study, profile, log.start, len(total_kw) * steps.step_s),
        warnings=_named(profile, warnings),
    )


def _gensets(study: Study, profile: Profile, log: Log, warnings: list[str]) -> dict[str, str]:
    if not study.gensets or not (len(log.gensets) > 1 or profile.read.gensets):
        return {}
    matched = match_gensets(log, [genset.name for genset in study.gensets], profile.read.gensets)
    given_kwh = sum(np.nansum(log.column_kw(c) * log.held.spans_s) for c in matched) / 3600
    if matched and abs(given_kwh - log.energy_kwh) <= _ADDS_UP * abs(log.energy_kwh):
        return matched
    why = "do not add up to the load" if matched else "do not each match a genset of the study"
    warnings.append(
        f"{listed(matched or log.gensets)} {why}, so they do not show how the ship was operated."
    )
    return {}
