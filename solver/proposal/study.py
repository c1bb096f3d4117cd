"""A whole study from one log."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from solver.errors import InputError, Problem
from solver.fitting.check import check_fuel
from solver.loads.profile import LoadProfile
from solver.loads.read import read_profiles
from solver.logfiles.log import Reading, read_log
from solver.proposal import gensets, plant, starting
from solver.proposal.marks import Fields, mark
from solver.study.model import FORMAT, Study
from solver.study.parse import parse_study
from solver.study.reading import ReadOptions
from solver.words import duration

_ORDER = """
    format name currency profiles gensets main_engines shafts modes batteries fuel economics assumed
"""
_MAX_RATED_KW = 1e6
_WHOLE_DAY_H = 20


@dataclass(frozen=True, eq=False)
class Proposal:
    fields: Fields
    study: Study
    reading: Reading
    load: LoadProfile
    warnings: list[str]


def name_of_log(file: str) -> str:
    return re.sub(r"(\.[A-Za-z]\w{0,7}){1,2}$", "", file) or file


def propose_study(log: Path, load: Sequence[str] = (), rated_kw: Sequence[float] = ()) -> Proposal:
    """The profile names the log by its file name alone, as if the study lay beside it."""
    if wrong := [kw for kw in rated_kw if not (math.isfinite(kw) and 0 < kw <= _MAX_RATED_KW)]:
        message = f"A rating must be above 0 and at most 1,000,000 kW, not {wrong[0]:g}."
        raise InputError(Problem(message, ("rated_kw",)))
    read = _percent_ratings(log, load, rated_kw)
    reading = read_log([log], load, ReadOptions(**read))
    columns = list(reading.log.names[: reading.log.loads])
    name = name_of_log(log.name)
    # The columns are written out, so that a later version reads the same ones.
    profile: Fields = {"name": name, "file": log.name}
    profile["load"] = columns if len(columns) > 1 else columns[0]
    profile |= {"read": read} if read else {}
    profile["days_per_year"] = 365
    fields: Fields = {"format": FORMAT, "name": name, "currency": "EUR", "profiles": [profile]}
    said = "The log is assumed to stand for 365 days a year. Enter the days in operation."
    mark(fields, "profiles.0.days_per_year", said)

    parse = partial(parse_study, folder=log.parent)
    warnings = gensets.overloads(fields, plant.propose_plant(fields, parse, rated_kw))
    plant.propose_modes(fields, profile, parse)
    plant.fit_to_loads(fields, parse)
    starting.start_prices(fields)
    fields = {key: fields[key] for key in _ORDER.split() if key in fields}
    study = parse(fields)
    (loaded,) = read_profiles(study)
    # The reader doubts its choice of columns only while they are not written out.
    doubts = [finding.text for finding in reading.notes.findings if finding.kind == "load"]
    own = [text.removeprefix(f"Load “{name}”: ") for text in loaded.warnings]
    warnings += check_fuel(study, [loaded]).warnings
    if loaded.duration_h < _WHOLE_DAY_H:
        warnings.append(
            f"The log covers only {duration(loaded.duration_h)}, and is repeated day and night all "
            "year. If it is one trip or one shift, replace `days_per_year` with `runs_per_year`."
        )
    return Proposal(fields, study, reading, loaded, list(dict.fromkeys(doubts + own + warnings)))


def _percent_ratings(log: Path, load: Sequence[str], rated_kw: Sequence[float]) -> Fields:
    """The reading options for a log in percent, whose 100% are the given ratings."""
    reading = read_log([log], load)
    if not rated_kw or not any("rated_kw" in problem.path for problem in reading.problems):
        return {}
    columns = reading.notes.found["load"]
    if len(columns) == 1:
        return {"rated_kw": sum(rated_kw)}
    if len(rated_kw) not in (1, len(columns)):
        message = (
            f"{len(rated_kw)} ratings are given, but the log has {len(columns)} columns in "
            "percent. Give one rating for all, or one for each."
        )
        raise InputError(Problem(message, ("rated_kw",)))
    return {"rated_kw": dict(zip(columns, [*rated_kw] * len(columns), strict=False))}
