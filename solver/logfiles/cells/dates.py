"""Columns of dates and times of day, as seconds."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solver.arrays import Floats
from solver.logfiles.cells.names import folded
from solver.logfiles.cells.numbers import floats, normalised
from solver.logfiles.cells.vocabulary import MONTHS, ZONES

DAY_S = 86_400

_MONTH = r"[a-zà-ÿ]{3,10}"
_AFTER = (
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<zone>[a-z]{1,4})? ?(?P<offset>[+-][0-9]{1,2}(?::?[0-9]{2})?)?"
)
DATE_TIME = (
    rf"(?:[a-zà-ÿ]{{2,10}}\.?,? )??(?P<a>[0-9]{{1,4}}|{_MONTH})(?:st|nd|rd|th)?[-/.年 ]{{1,2}}"
    rf"(?P<b>[0-9]{{1,2}}|{_MONTH})(?:st|nd|rd|th)?[-/.,月 ]{{1,2}}(?P<c>[0-9]{{1,4}})[.日]?"
    r"(?:(?:[t_,: -]{1,3}| kl\.? | at )(?P<h>[0-9]{1,2})[:.h-]?(?P<m>[0-9]{2})"
    rf"(?:[:.-]?(?P<s>[0-9]{{2}})(?:[.,:](?P<f>[0-9]{{1,9}}))?)?{_AFTER})?"
)
CLOCK = (
    r"(?:(?P<days>[0-9]{1,5})(?: days?,? | ?d ?|\.))?(?P<h>[0-9]{1,6}):(?P<m>[0-9]{2})"
    rf"(?::(?P<s>[0-9]{{2}}))?(?:[.,](?P<f>[0-9]{{1,9}}))?{_AFTER}"
)
COMPACT = r"^([12][0-9]{3})([01][0-9])([0-3][0-9])(?:[tT_ ]?([0-9]{4}(?:[0-9]{2})?[zZ]?))?$"
# From and until in one cell, as in "08:00-08:15" or "13.02.2025 23:00 - 14.02.2025 00:00".
INTERVAL = (
    r"(?i)^(?P<start>.*?[0-9]:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r"(?: ?[ap]m|z|[+-][0-9]{2}:?[0-9]{2})?)"
    r"(?P<end> ?(?:[-–—/~]|to|until|bis|till?|tot) ?.*[0-9]:[0-9]{2}.*)$"
)
_BATCH_ROWS = 500_000


@dataclass(frozen=True)
class Dates:
    # From 1970, NaN where a cell is not a date.
    seconds: Floats
    order: str = "iso"
    # The times state their offset from UTC, so a jump in them is not a change of the clock.
    zoned: bool = False
    # The other order fits too, and gives other steps.
    ambiguous: bool = False


def parse_dates(cells: pa.ChunkedArray, order: str | None = None) -> Dates:
    """`order` is "iso", "day_first" or "month_first"; otherwise the likeliest is taken."""
    if pa.types.is_timestamp(cells.type):
        return Dates(_seconds(cells, cells.type), zoned=cells.type.tz is not None)
    cells = _starts(cells.cast(pa.string()))
    for zone in (None, "UTC"):
        try:
            cells.slice(0, 100).cast(stamp := pa.timestamp("us", zone))
            return Dates(_seconds(cells, stamp), zoned=bool(zone))
        except pa.ArrowInvalid:
            continue
    orders = [order] if order else ["day_first", "month_first", "iso"]
    found = {name: np.empty(len(cells)) for name in orders}
    zoned = twelve_hours = False
    for at in range(0, len(cells), _BATCH_ROWS):
        part = _fields(cells.slice(at, _BATCH_ROWS), DATE_TIME)
        clock = _clock(part)
        a, b, c = (_mapped(part[key], _number_or_month) for key in "abc")
        year_first = a > 31
        # A month in words settles the order by itself.
        named_first = _mapped(part["a"], str.isalpha) == 1
        named_second = _mapped(part["b"], str.isalpha) == 1
        for name, seconds in found.items():
            ymd = year_first | ((name == "iso") & (c <= 31) & ~named_first)
            mdy = ~ymd & (named_first | ((name == "month_first") & ~named_second))
            year, month = np.where(ymd, a, c), np.where(mdy, a, b)
            day = np.where(ymd, c, np.where(mdy, b, a))
            seconds[at : at + _BATCH_ROWS] = civil_seconds(year, month, day) + clock
        zoned |= bool(np.nansum(_mapped(part["offset"], len) + _mapped(part["zone"], len)))
        twelve_hours |= bool(np.nansum(_mapped(part["half"], len)))
    if order:
        return Dates(found[order], order, zoned)
    if year_first.any():
        return Dates(found["iso"], "iso", zoned)
    if twelve_hours or named_first.any():
        orders = ["month_first", "day_first", "iso"]
    return _likeliest({name: found[name] for name in orders}, zoned)


def _starts(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Where the cells are intervals, the start of each."""
    first = [cell.strip() for cell in cells.slice(0, 300).to_pylist() if cell]
    found = [match for cell in first if len(cell) < 80 and (match := re.match(INTERVAL, cell))]
    if len(found) <= 0.5 * len(first):
        return cells
    ends = list(dict.fromkeys(match["end"] for match in found))
    # "08:00-05:00" may be a time west of Greenwich. An offset stays, whereas an end moves on.
    if len(ends) <= 2 and all(re.fullmatch(r" ?-[0-9]{1,2}:[0-9]{2}", end) for end in ends):
        starts = list(dict.fromkeys(match["start"] for match in found))
        if len(starts) != 2 or len(ends) != 2:
            return cells
    return pc.replace_substring_regex(normalised(cells), INTERVAL, r"\1")


def _likeliest(found: dict[str, Floats], zoned: bool) -> Dates:
    """The order in which most cells are dates, and then the one with the smallest jumps."""

    def fit(name: str) -> tuple[int, float]:
        valid = found[name][~np.isnan(found[name])]
        return -len(valid), round(float(np.abs(np.diff(valid)).sum()))

    fits = {name: fit(name) for name in found}
    best = min(fits, key=fits.__getitem__)
    others = [fits[name] for name in ("day_first", "month_first") if name != best]
    ambiguous = any(other[0] == fits[best][0] and other != fits[best] for other in others)
    return Dates(found[best], best, zoned, ambiguous)


def parse_clock(cells: pa.ChunkedArray) -> Floats:
    """Times of day, or elapsed times such as 26:15:00."""
    cells = _starts(cells.cast(pa.string()))
    seconds = np.empty(len(cells))
    for at in range(0, len(cells), _BATCH_ROWS):
        part = _fields(cells.slice(at, _BATCH_ROWS), CLOCK)
        found = _clock(part, max_hours=np.inf)
        # A fraction straight after two numbers, as in 12:30.5, makes them minutes and seconds.
        short = (_mapped(part["s"], len) == 0) & (_mapped(part["f"], len) > 0)
        found[short] = (found // 60 + found % 60)[short]
        seconds[at : at + _BATCH_ROWS] = found + _mapped(part["days"], _count) * DAY_S
    return seconds


def civil_seconds(year: Floats, month: Floats, day: Floats) -> Floats:
    """The start of each day from 1970, or NaN where the calendar has no such day."""
    year = np.where(year < 100, np.where(year < 70, year + 2000, year + 1900), year)
    valid = (year >= 1850) & (year < 2260) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(int).astype("datetime64[M]")
    first, after = ((months + n).astype("datetime64[D]").astype(float) for n in (0, 1))
    return np.where(valid & (day <= after - first), (first + day - 1) * DAY_S, np.nan)


def _seconds(cells: pa.ChunkedArray, stamp: pa.TimestampType) -> Floats:
    seconds = floats(cells, stamp)
    seconds /= {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[stamp.unit]
    return seconds


def _fields(cells: pa.ChunkedArray, pattern: str) -> dict[str, pa.DictionaryArray]:
    text = pc.utf8_lower(pc.utf8_trim(normalised(cells), "='\" ")).combine_chunks()
    if pattern is DATE_TIME and pc.any(pc.match_substring_regex(text[:100], COMPACT)).as_py():
        text = pc.utf8_rtrim(pc.replace_substring_regex(text, COMPACT, r"\1-\2-\3 \4"), " ")
    match = pc.extract_regex(text, f"^{pattern}$")
    return {f.name: pc.struct_field(match, f.name).dictionary_encode() for f in match.type}


def _mapped(field: pa.DictionaryArray, meaning: Callable[[str], float]) -> Floats:
    """Each distinct text is worked out once."""
    meanings = np.array([*map(meaning, field.dictionary.to_pylist()), np.nan], dtype=float)
    return np.asarray(meanings[field.indices.fill_null(-1).to_numpy()])


def _clock(part: dict[str, pa.DictionaryArray], max_hours: float = 24) -> Floats:
    hour, minute, second = (_mapped(part[key], _count) for key in "hms")
    afternoon = _mapped(part["half"], lambda text: {"a": 0, "p": 12}.get(text[:1], np.nan))
    hour = np.where(np.isnan(afternoon) | (hour > 12), hour, hour % 12 + afternoon)
    east_s = 3600 * _mapped(part["zone"], lambda text: ZONES.get(text, 0))
    east_s += _mapped(part["offset"], _offset_s)
    seconds = hour * 3600 + minute * 60 + second + _mapped(part["f"], lambda f: float(f"0.{f}"))
    valid = (hour <= max_hours) & (minute < 60) & (second <= 60)
    return np.where(valid, seconds - east_s, np.nan)


def _count(text: str) -> float:
    return float(text or 0)


def _offset_s(text: str) -> float:
    digits = text[1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "")
    return (-60 if text.startswith("-") else 60) * (_count(hours) * 60 + _count(minutes))


def _number_or_month(text: str) -> float:
    if text.isdigit():
        return float(text)
    name = folded(text)
    return next((i + 1 for i, m in enumerate(MONTHS) if name.startswith(tuple(m.split()))), np.nan)
