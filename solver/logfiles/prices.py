"""Fuel price scenarios from a price history: cut at percentiles, and take each part's median."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.errors import InputError, Problem
from solver.logfiles.cells.dates import DAY_S, parse_dates
from solver.logfiles.cells.kinds import Kind
from solver.logfiles.cells.numbers import as_text, flags, parse_numbers
from solver.logfiles.clock import read_clock, time_columns
from solver.logfiles.files.opening import open_file
from solver.logfiles.notes import Notes, listed, quoted, rows_text
from solver.logfiles.sheet import Column, Sheet, lay_out
from solver.study.reading import ReadOptions

MAX_CUTS = 11


@dataclass(frozen=True)
class Unit:
    """What a price is for: a weight, or a volume that needs a density."""

    title: str
    # The words by which a header states it.
    pattern: str
    kg: float | None = None
    litres: float | None = None


UNITS = {
    "t": Unit("tonne", r"t|mt|tonnes?|metric tons?", kg=1000),
    "kg": Unit("kilogram", r"kg|kilo\w*", kg=1),
    "bbl": Unit("barrel", r"bbls?|barrels?", litres=158.987294928),
    "m3": Unit("cubic metre", r"m3|m³|cbm|1,?000 ?l\w*", litres=1000),
    "l": Unit("litre", r"l|ltr|lit(?:re|er)s?", litres=1),
    "gal": Unit("US gallon", r"gal|gallons?", litres=3.785411784),
}
_CURRENCIES = r"\b(USD|EUR|GBP|NOK|SEK|DKK|SGD|JPY|CNY|AUD|CAD|CHF)\b"
_SIGNS = {"€": "EUR", "£": "GBP"}
_PRICE_WORDS = re.compile(r"(?i)pri[cjsx]|preis|precio|close|mgo|mdo|hfo|lsfo|bunker|[$€£]|usd|eur")

# A month with no day, as statistics offices write it: 2024-03, 2024M03, 03/2024 or Mar 2024.
_YEAR_FIRST = r"^([12][0-9]{3})[-/M]([01]?[0-9])$"
_YEAR_LAST = r"^([01]?[0-9]|[A-Za-z]{3,9})[-/ ]([12][0-9]{3})$"
_ORDERS = ("day_first", "month_first")

Days = NDArray[np.datetime64]


@dataclass(frozen=True, eq=False)
class History:
    """One column of a file, in the file's own unit and currency."""

    file: str
    sheets: list[str]
    sheet: str
    columns: list[str]
    column: str
    date_columns: list[str]
    date_column: str | None
    # "day_first" or "month_first", where the dates could be either.
    date_order: str | None
    prices: Floats
    # None where the file has no dates.
    days: Days | None
    # Only what the header states: the size of the numbers proves nothing.
    unit: str | None
    currency: str | None
    warnings: list[str]

    def between(self, first: date | None, last: date | None) -> Floats:
        """The prices from `first` to `last`, both included."""
        if self.days is None:
            return self.prices
        kept = np.ones(len(self.prices), dtype=bool)
        if first:
            kept &= self.days >= np.datetime64(first)
        if last:
            kept &= self.days <= np.datetime64(last)
        if not kept.any():
            message = (
                f"There are no prices between those dates. The file runs from {self.days.min()} "
                f"to {self.days.max()}."
            )
            raise InputError(Problem(message, ("dates",)))
        return self.prices[kept]


@dataclass(frozen=True)
class Part:
    """The prices between two cuts. Its median is a scenario, and its share the probability."""

    lowest: float
    highest: float
    median: float
    share: float
    count: int


def read_history(
    path: Path,
    sheet: str | None = None,
    column: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
) -> History:
    """Each choice left out is detected."""
    sheets = _sheets(path)
    laid = next((s for s in sheets if s.name == sheet), sheets[0])
    options = ReadOptions.model_validate({"time": date_column, "time_format": date_order})
    dated = [c for c in laid.columns if c.kind is Kind.DATE or _holds_months(c)]
    when = time_columns(laid, options) if date_column or not dated else dated[:1]
    numbers = [c for c in laid.columns if c.kind is Kind.NUMBER]
    numbers = [c for c in numbers if c not in when] or numbers
    likely = [c for c in numbers if _PRICE_WORDS.search(c.label)] or numbers[-1:]
    chosen = laid.column(column, "column") if column else likely[0]

    read = parse_numbers(laid.cells(chosen), hint=laid.decimal)
    filled = flags(as_text(laid.cells(chosen)).is_valid())
    kept = read.values > 0
    warnings = _left_out(laid, np.flatnonzero(filled & ~kept), "no price above zero")
    if not column and len(numbers) > 1:
        names = listed(c.name for c in numbers)
        warnings.append(f"The prices could be in {names}. Check the column.")
    if read.ambiguous:
        mark = "comma" if read.decimal == "comma" else "point"
        warnings.append(
            f"{quoted(read.ambiguous)} is read with a decimal {mark}. Check the prices."
        )
    days, notes = None, Notes()
    if (seconds := _seconds(laid, when, options, notes)) is None:
        warnings.append("No column of dates was found, so every row is used.")
    else:
        warnings += _left_out(laid, np.flatnonzero(kept & np.isnan(seconds)), "no date")
        kept &= ~np.isnan(seconds)
        days = (seconds[kept] // DAY_S).astype(np.int64).astype("datetime64[D]")
        warnings += [finding.text for finding in notes.findings] + _unevenness(days)
    order = notes.found.get("time_format")
    if not kept.any():
        message = f"{quoted(chosen.name)} holds no prices. Choose another column or date order."
        raise InputError(Problem(message, ("column",)))
    return History(
        file=path.name,
        sheets=[s.name for s in sheets],
        sheet=laid.name,
        columns=[c.name for c in numbers],
        column=chosen.name,
        date_columns=[c.name for c in dated],
        date_column=when[0].name if days is not None else None,
        date_order=order if order in _ORDERS else None,
        prices=read.values[kept],
        days=days,
        unit=_stated_unit(chosen),
        currency=_stated_currency(chosen),
        warnings=warnings,
    )


def cut(prices: Floats, percentiles: Sequence[float]) -> list[Part]:
    """Cheapest first. A price on a cut belongs below it, and an empty part is left out."""
    if len(percentiles) > MAX_CUTS or not all(0 < p < 100 for p in percentiles):
        message = f"Give up to {MAX_CUTS} percentiles between 0 and 100, such as 25, 75."
        raise InputError(Problem(message, ("cuts",)))
    place = np.searchsorted(np.percentile(prices, sorted(percentiles)), prices)
    parts = (prices[place == i] for i in np.unique(place))
    return [
        Part(float(p.min()), float(p.max()), float(np.median(p)), len(p) / len(prices), len(p))
        for p in parts
    ]


def units_per_t(unit: str, density_kg_m3: float | None = None) -> float:
    """How many of this unit make a tonne. A volume has no weight without a density."""
    kg, litres = UNITS[unit].kg, UNITS[unit].litres
    if litres is None:
        return 1000 / (kg or 1000)
    if density_kg_m3 is None or not 300 <= density_kg_m3 <= 1200:
        message = (
            f"To turn a {UNITS[unit].title} into tonnes, give the fuel's density: between 300 and "
            "1,200 kg/m³."
        )
        raise InputError(Problem(message, ("density",)))
    return 1e6 / (litres * density_kg_m3)


def _sheets(path: Path) -> list[Sheet]:
    """Those that have a column of numbers."""
    sheets = []
    for tables in open_file(path).files:
        for table in tables:
            try:
                sheet = lay_out(table)
            except InputError:
                continue
            if any(column.kind is Kind.NUMBER for column in sheet.columns):
                sheets.append(sheet)
    if not sheets:
        raise InputError(
            f"{quoted(path.name)} has no column of prices. Give a table with a date and a price "
            "in each row."
        )
    return sheets


def _holds_months(column: Column) -> bool:
    months = [re.match(f"{_YEAR_FIRST}|{_YEAR_LAST}", cell) for cell in column.sample[:20]]
    return bool(months) and all(months)


def _seconds(sheet: Sheet, when: list[Column], options: ReadOptions, notes: Notes) -> Floats | None:
    """From 1970. A month counts from its first day."""
    if not when:
        return None
    if _holds_months(when[0]):
        cells = as_text(sheet.cells(when[0]))
        cells = pc.replace_substring_regex(cells, _YEAR_FIRST, r"1-\2-\1")
        cells = pc.replace_substring_regex(cells, _YEAR_LAST, r"1-\1-\2")
        return parse_dates(cells, "day_first").seconds
    clock = read_clock(sheet, when, options, notes)
    return clock.seconds if clock.dated else None


def _left_out(sheet: Sheet, places: Ints, why: str) -> list[str]:
    return [f"Left out, with {why}: {rows_text(places + sheet.start + 1)}."] if len(places) else []


def _unevenness(days: Days) -> list[str]:
    """Each row counts once, which misleads where a stretch has more rows than another."""
    steps = np.diff(np.sort(days)).astype(np.int64)
    if len(steps) < 3:
        return []
    if not steps.all():
        return ["Some dates have several rows. Each row counts once: keep one fuel and one port."]
    usual = np.median(steps)
    if steps[steps > 5 * usual].sum() > 0.2 * steps.sum():
        return [
            "The dates are unevenly spread. Each row counts once, however long its price applied."
        ]
    return []


def _stated_unit(column: Column) -> str | None:
    for key, unit in UNITS.items():
        if re.search(rf"(?i)(?:/|\bper |_per_)\s*(?:{unit.pattern})(?!\w)", column.label):
            return key
    return None


def _stated_currency(column: Column) -> str | None:
    text = " ".join([column.label.replace("_", " ").upper(), *column.sample[:1]])
    if re.search(r"\b(?:CENTS?|CT|PENCE|[ØÖ]RE)\b|¢", text):
        return None
    if match := re.search(_CURRENCIES, text):
        return match[1]
    return next((code for sign, code in _SIGNS.items() if sign in text), None)
