"""Numbers for the page, rounded as in the verdict. What is undefined shows as a dash."""

from collections.abc import Iterable

from solver import words

NOTHING = "–"


def _signed(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text


def number(value: float | None, digits: int = 3) -> str:
    """Rounding noise from a solver is shown as 0."""
    if value is None:
        return NOTHING
    return _signed(words.figure(value if abs(value) >= 1e-6 else 0, digits))


def quantity(value: float | None, unit: str, digits: int = 3) -> str:
    return NOTHING if value is None else f"{number(value, digits)} {unit}"


def money(value: float | None, currency: str = "") -> str:
    return NOTHING if value is None else _signed(words.money(value, currency))


def years(value: float | None) -> str:
    return NOTHING if value is None else words.years(value)


def life(value: float | None) -> str:
    """Capped, since the cycle life of a battery that is hardly used would give centuries."""
    return "over 30 years" if value is not None and value > 30 else years(value)


def percent(share: float | None) -> str:
    return NOTHING if share is None else f"{number(100 * share, 2)}%"


def change(before: float | None, after: float | None) -> str:
    """As a signed percentage of `before`."""
    if not before or after is None:
        return NOTHING
    share = round(after / before - 1, 4)
    return "no change" if share == 0 else ("+" if share > 0 else "") + percent(share)


def duration(seconds: float | None) -> str:
    return NOTHING if seconds is None else words.duration(seconds / 3600)


def money_scale(values: Iterable[float | None], currency: str) -> tuple[float, str]:
    """What to divide by for an axis, and the unit that gives."""
    largest = max((abs(value) for value in values if value is not None), default=0.0)
    if largest >= 1e6:
        return 1e6, f"million {currency}"
    return (1e3, f"thousand {currency}") if largest >= 1e4 else (1.0, currency)


def price(value: float) -> str:
    """With cents, or with four significant digits if it is small."""
    return f"{value:,.2f}" if value >= 10 else number(value, 4)
