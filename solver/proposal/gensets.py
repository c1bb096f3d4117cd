"""The gensets of a new study: their number, names and ratings."""

import math
import re
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError, Problem
from solver.loads.genset_columns import match_gensets
from solver.logfiles.cells.names import genset_of
from solver.logfiles.log import Log
from solver.logfiles.notes import count, joined, listed
from solver.proposal.logs import Logged
from solver.proposal.marks import Fields, items, lead, mark, marks, unmark, untouched
from solver.proposal.ratings import LOAD_AT_PEAK, identical_units, rounded_up
from solver.proposal.starting import proposed, start_item
from solver.words import figure

# The key in `assumed` of the sentence on how many gensets there are.
COUNT = "gensets.count"
MAX_GENSETS = 12

_RATING = "Rating"
# With only a total: three gensets, or up to six where each would be larger than a usual one.
_USUAL_COUNTS = (3, 6)
_USUAL_MAX_KW = 6000
# With only a total: all gensets but one carry the peak at this share of their rating.
_SHARE_WITH_SPARE = 0.9
_RATED = ("rated_kw",)


def propose_gensets(fields: Fields, logs: Sequence[Logged], given_kw: Sequence[float] = ()) -> None:
    """Replace the gensets. `given_kw` has one rating for all of them, or one for each."""
    peak_kw = max(log.peak_kw for log in logs)
    if peak_kw <= 0:
        raise InputError("The load is never above zero. Check which column is read.")
    power_kw = _power_by_genset(logs)
    if len(power_kw) == 1 < len(given_kw):
        power_kw = {}
    if power_kw:
        names, said = list(power_kw), f"The log names {joined(list(power_kw))}."
        said += " The ship is assumed to have no other genset."
        if len(given_kw) not in (0, 1, len(names)):
            message = (
                f"{len(given_kw)} ratings are given, but the log has {len(names)} gensets: "
                f"{listed(names)}. Give one rating for all, or one for each in this order."
            )
            raise InputError(Problem(message, _RATED))
    else:
        number, said = _number(peak_kw, given_kw)
        names = [f"G{i + 1}" for i in range(number)]
    if len(names) > MAX_GENSETS:
        message = (
            f"That makes {len(names)} gensets for a peak of {figure(peak_kw)} kW, and a study can "
            f"have {MAX_GENSETS}. Check the ratings, which are in kW, and the load's columns."
        )
        raise InputError(Problem(message, _RATED))

    for key in [key for key in marks(fields) if str(key).startswith("gensets.")]:
        unmark(fields, key)
    if said:
        mark(fields, COUNT, said)
    if given_kw:
        ratings = [(kw, "") for kw in given_kw] * (len(names) // len(given_kw))
    elif power_kw:
        ratings = _from_own_loads(logs, power_kw, peak_kw)
    else:
        ratings = _from_total(peak_kw, len(names))
    fields["gensets"] = [{"name": name} for name in names]
    for (key, genset), (kw, how) in zip(items(fields, "gensets"), ratings, strict=True):
        genset["rated_kw"] = int(kw) if kw == int(kw) else kw
        if how:
            mark(fields, f"{key}.rated_kw", f"{lead(_RATING, kw)}kW. {how}")
        start_item(fields, key)
    for (_, profile), log in zip(items(fields, "profiles"), logs, strict=True):
        _tie_columns(profile, log, names)


def estimated(fields: Fields) -> list[str]:
    """The dotted paths of the gensets whose rating is still the estimate."""
    return [
        key
        for key, genset in items(fields, "gensets")
        if untouched(fields, f"{key}.rated_kw", _RATING, genset.get("rated_kw"))
    ]


def all_proposed(fields: Fields, also: Sequence[str] = ()) -> bool:
    """Whether the user has entered nothing about the gensets. `also` has more proposed paths."""
    own = {*proposed(fields), *(f"{key}.rated_kw" for key in estimated(fields)), *also}
    gensets = items(fields, "gensets")
    return COUNT in marks(fields) and all(
        f"{key}.{name}" in own for key, genset in gensets for name in genset if name != "name"
    )


def keep_columns(profile: Fields, logged: Logged, renamed: dict[str, str]) -> None:
    """Keep each column with its genset. `renamed` has the new name of every genset, by the old."""
    read = profile.get("read") or {}
    if logged.reading and len((log := logged.reading.log).gensets) > 1 and "gensets" not in read:
        kept = {c: renamed[old] for c, old in match_gensets(log, list(renamed), {}).items()}
        if kept and match_gensets(log, list(renamed.values()), {}) != kept:
            profile["read"] = read | {"gensets": kept}


def overloads(fields: Fields, logs: Sequence[Logged]) -> list[str]:
    """Warnings about given ratings that the log exceeds. Raises if they cannot be the ship's."""
    rated_kw = {genset["name"]: genset["rated_kw"] for _, genset in items(fields, "gensets")}
    peak_kw, installed_kw = max(log.peak_kw for log in logs), sum(rated_kw.values())
    text = (
        f"The load reaches {figure(peak_kw)} kW, but the gensets are rated "
        f"{figure(installed_kw)} kW together. Check the ratings, and the load's column and unit."
    )
    # A genset may be overloaded by 10% for a short time.
    if peak_kw > 1.1 * installed_kw:
        raise InputError(Problem(text, _RATED))
    return [text] * (peak_kw > installed_kw) + [
        f"{name} reaches {figure(kw.max())} kW in the log, above its rating of "
        f"{figure(rated_kw[name])} kW. Check the ratings and their order."
        for name, kw in _power_by_genset(logs).items()
        if kw.max() > 1.02 * rated_kw.get(name, math.inf)
    ]


def _number(peak_kw: float, given_kw: Sequence[float]) -> tuple[int, str]:
    if len(given_kw) > 1:
        return len(given_kw), ""
    if given_kw:
        needed = math.ceil(min(peak_kw / given_kw[0], 1e6))
    else:
        needed = math.ceil(peak_kw / _SHARE_WITH_SPARE / _USUAL_MAX_KW)
        needed = min(max(needed + 1, _USUAL_COUNTS[0]), _USUAL_COUNTS[1]) - 1
    return needed + 1, (
        f"Only the total load is known, so {count(needed + 1, 'identical genset')} are assumed: "
        f"{needed} for the peak of {figure(peak_kw)} kW, and a spare."
    )


def _from_total(peak_kw: float, number: int) -> list[tuple[float, str]]:
    how = (
        f"It is estimated so that {number - 1} gensets carry the peak load of "
        f"{figure(peak_kw)} kW at {_SHARE_WITH_SPARE:.0%} of their rating. Enter the ship's own."
    )
    return [(rounded_up(peak_kw / (number - 1) / _SHARE_WITH_SPARE), how)] * number


def _from_own_loads(
    logs: Sequence[Logged], power_kw: dict[str, Floats], peak_kw: float
) -> list[tuple[float, str]]:
    groups = identical_units(power_kw)
    top_kw = {name: float(power_kw[group[0]].max()) for group in groups for name in group}
    # Another log, or a total beside the columns, may be higher than these gensets' own peaks.
    short = max(1.0, peak_kw / max(sum(top_kw.values()), 1e-9))
    stated = _stated_kw(logs)
    ratings: dict[str, tuple[float, str]] = {}
    for group in groups:
        whose = group[0] if len(group) == 1 else joined([n for n in power_kw if n in group])
        how = (
            f"It is estimated from the highest logged load of {whose}, {figure(top_kw[group[0]])} "
            f"kW, taken as {LOAD_AT_PEAK:.0%} of the rating."
        )
        if short > 1.02:
            how += f" It is then raised to carry the peak load of {figure(peak_kw)} kW."
        kw = rounded_up(max(top_kw[group[0]] * short, 1) / LOAD_AT_PEAK)
        ratings |= dict.fromkeys(group, (float(kw), f"{how} Enter the ship's own."))
    by_percent = "It is the 100% of the genset's column in the log."
    return [(stated[n], by_percent) if n in stated else ratings[n] for n in power_kw]


def _stated_kw(logs: Sequence[Logged]) -> dict[str, float]:
    """A column in percent comes with its genset's rating."""
    stated = {}
    for reading in (log.reading for log in logs if log.reading):
        if reading.notes.found.get("unit") == "%":
            rated = reading.notes.found.get("rated_kw")
            for column, name in _names(reading.log).items():
                if kw := rated.get(column) if isinstance(rated, dict) else rated:
                    stated[name] = float(kw)
    return stated


def _power_by_genset(logs: Sequence[Logged]) -> dict[str, Floats]:
    """Over all logs that name their gensets, one after the other."""
    parts = [own for log in logs if log.reading and (own := _power(log.reading.log))]
    names = dict.fromkeys(name for part in parts for name in part)
    power_kw = {
        name: np.concatenate([part.get(name, 0 * next(iter(part.values()))) for part in parts])
        for name in names
    }
    return power_kw if any(kw.max() > 0 for kw in power_kw.values()) else {}


def _power(log: Log) -> dict[str, Floats]:
    names = _names(log)
    if names.keys() <= set(log.gensets):
        return {name: np.nan_to_num(log.column_kw(column)) for column, name in names.items()}
    on = log.engines.on
    each_kw = log.load_kw / np.maximum(1, np.sum([on[engine] for engine in names], axis=0))
    return {name: each_kw * on[engine] for engine, name in names.items()}


def _names(log: Log) -> dict[str, str]:
    """The genset's name for each column of power, or else for each running signal."""
    if len(log.gensets) < 2 and len(log.engines.on) < 2:
        # "DG1 kW" is one genset. "Aux Power1" is the first meter of all of them.
        alone = log.gensets == log.names[: log.loads] and _written_name(log.gensets[0])
        return {log.gensets[0]: alone} if alone else {}
    if len(log.gensets) < 2:
        return {engine: re.sub(r"^(\w{1,3}) (?=\d)", r"\1", engine) for engine in log.engines.on}
    names = {column: _written_name(column) or _plain_name(column) for column in log.gensets}
    return names if len(set(names.values())) == len(names) else {c: c for c in log.gensets}


def _written_name(column: str) -> str:
    """The part of a column's name that names the genset: "DG1" in "PMS.DG1_ActivePower"."""
    word, _, label = (genset_of(column) or "").partition(" ")
    word, label = re.escape(word), re.escape(label)
    gap = r"[\s_.#-]*"
    for pattern in (
        rf"(?:(?:diesel|aux|auxiliary|main){gap})?{word}{gap}(?:(?:set|no|nr){gap})?0*{label}",
        rf"(?:(?:no|nr){gap})?{label}{gap}{word}",
    ):
        # A name ends at a separator, at a change between digit and letter, or at a capital.
        ends = r"(?!\d)" if label.isdecimal() else r"(?![a-z])"
        if word and (found := re.search(rf"(?<![A-Za-z])(?i:{pattern}){ends}", column)):
            return found[0].replace("_", " ").upper() if _is_code(found[0]) else found[0]
    return ""


def _is_code(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]{1,3}[ _]?\d+", name))


def _plain_name(column: str) -> str:
    word, _, label = (genset_of(column) or "").partition(" ")
    if not word:
        return column
    return f"{word.upper()}{label}" if _is_code(word + label) else f"{word.capitalize()} {label}"


def _tie_columns(profile: Fields, logged: Logged, gensets: list[str]) -> None:
    """Say which column logs which genset, where the names would not tell it again."""
    read = profile.get("read") or {}
    read.pop("gensets", None)
    if logged.reading and len((log := logged.reading.log).gensets) > 1:
        names = _names(log)
        if set(names.values()) <= set(gensets) and match_gensets(log, gensets, {}) != names:
            profile["read"] = read | {"gensets": names}
