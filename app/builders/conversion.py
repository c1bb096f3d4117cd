"""Reads what was typed in the price history screen."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

from components.forms import typed
from components.ui import format as fmt
from solver.errors import InputError
from solver.logfiles.prices import UNITS, History, units_per_t

Choices = dict[str, Any]


@dataclass(frozen=True)
class Conversion:
    """From a price in the file to one per tonne in the study's currency."""

    factor: float
    premium: float
    # The conversion, described for the user.
    words: str

    def per_t(self, price: float) -> float:
        return round(price * self.factor + self.premium, 2)


def conversion(choices: Choices, currency: str) -> Conversion:
    """The unit is never assumed: a price per barrel read as per tonne is 7 times too low."""
    unit, rate = choices.get("unit"), _number(choices, "rate", "The exchange rate")
    if unit not in UNITS:
        raise InputError("The file does not give the unit of its prices. Choose the unit.")
    density = _number(choices, "density", "The density", "kg/m³") if UNITS[unit].litres else None
    count = units_per_t(unit, density)
    if rate is None or rate <= 0:
        raise InputError(f"Give the exchange rate, above zero: 1 if the file is in {currency}.")
    premium = _number(choices, "premium", "The surcharge", f"{currency}/t") or 0.0
    steps = [
        f"per {UNITS[unit].title}",
        f"{fmt.number(count)} to a tonne at {density:g} kg/m³" if UNITS[unit].litres else "",
        f"at an exchange rate of {rate:g}" if rate != 1 else f"in {currency}",
        f"{'plus' if premium > 0 else 'less'} {abs(premium):g} {currency}/t" if premium else "",
    ]
    return Conversion(count * rate, premium, ", ".join(filter(None, steps)))


def period(choices: Choices) -> tuple[date | None, date | None]:
    texts = [str(choices.get(name) or "").strip() for name in ("first", "last")]
    try:
        first, last = (date.fromisoformat(text) if text else None for text in texts)
    except ValueError:
        raise InputError("Write the dates as year-month-day, such as 2024-03-07.") from None
    return first, last


def percentiles(choices: Choices) -> list[float]:
    try:
        return [float(word) for word in re.findall(r"[^\s,;%]+", str(choices.get("cuts") or ""))]
    except ValueError:
        raise InputError("Give the percentiles as numbers, such as 25, 75.") from None


def origin(history: History, choices: Choices, how: Conversion) -> str:
    """The sentence that goes with the prices into the results and the report."""
    dates = ""
    if history.days is not None:
        first, last = period(choices)
        ends = history.days.min().item(), history.days.max().item()
        dates = f" from {max(first or ends[0], ends[0])} to {min(last or ends[1], ends[1])}"
    return (
        f"Fuel prices are medians of “{history.column}” in {history.file}{dates}, read as "
        f"{how.words}."
    )


def _number(choices: Choices, name: str, title: str, unit: str = "") -> float | None:
    text = str(choices.get(name) or "").strip()
    try:
        value = float(typed.read(text, "number", False, unit)) if text else None
    except typed.Unreadable as error:
        raise InputError(f"{title}: {error}") from None
    if value is not None and abs(value) >= 1e9:
        raise InputError(f"{title} is too large. Check its digits.")
    return value
