"""Conversion between the text typed in a form and the value in a study.

Text that cannot be read raises `Unreadable`. The draft then keeps the text itself, which the study
model refuses, so nothing typed is lost and nothing is guessed.
"""

import json
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from components.forms import units
from solver.errors import InputError
from solver.study.clock import time_of_day
from solver.study.sweeps import MAX_VALUES
from solver.study.yaml_text import load_yaml

_NO_NAMES = "none"

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,6})?", re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_DASH = r"\s*(?:(?<!\de)[-−]|[–—…]|\.{2,3})\s*|\s+to\s+"
_RANGE = re.compile(rf"(.*?\d.*?)(?:{_DASH})(.+?)(?:\s+(?:step|by)\s+(.+))?", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*?[\d).])\s*((?:[^\W\d_]|[%°€$£×])\D*(?:(?<=m)3)?)")
_SIGN_FIRST = re.compile(r"([€$£]|[A-Z]{3}(?= )|kr)\s*([\d.,].*)")
_OPERATOR = re.compile(r"([*/()]|(?<!\de)[+-])", re.IGNORECASE)
_MAX_FORMULA = 80
# Up to this, a bare number in a field of percent may be meant as a fraction. Elsewhere it is 1.
_FRACTION_UP_TO = {
    "gap": 0.0,
    "max_unserved": 0.0,
    "discount_rate": 0.3,
    "price_growth": 0.3,
    "variation": 0.5,
}
# These fields of a genset may be typed as a percentage of its rating.
OF_RATING = ("min_kw", "max_kw")


class Unreadable(ValueError):
    """Its message says what to type instead."""


@dataclass(frozen=True)
class _Field:
    share: bool = False
    unit: str = ""
    name: str = ""
    # What 100% is, in the field's unit.
    whole: float | None = None

    def may_be_fraction(self, percent: float) -> bool:
        return self.share and 0 < abs(percent) <= _FRACTION_UP_TO.get(self.name, 1)


def _decimal(typed: str) -> Decimal:
    text = " ".join(typed.split()).replace("−", "-")
    if _EITHER_WAY.fullmatch(text):
        small, large = float(text.replace(",", ".")), text.replace(",", "")
        raise Unreadable(f"“{text}” could be {small:g} or {large}. Type the one you mean.")
    # The study model skips underscores too, so it would accept such text if it were kept.
    text = text.replace("_", "")
    if not _PLAIN.fullmatch(text):
        if grouped := _GROUPED.fullmatch(text):
            text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or ''}"
        else:
            text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise Unreadable(f"“{typed.strip()[:40]}” is not a number. Type digits only, as in 12.5.")
    return Decimal(text)


def _stored(value: Decimal, share: bool) -> int | float:
    number = float(value / 100 if share else value)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _formula(text: str) -> Decimal:
    """A number, or numbers joined by + - * / and brackets."""
    plain = re.sub(r"(?<=[\d) ])[x×·](?=[\d( ])", "*", text.removeprefix("=")).replace("−", "-")
    tokens = [token.strip() for token in _OPERATOR.split(plain) if token.strip()]
    if len(tokens) < 3 or len(text) > _MAX_FORMULA:
        return _decimal(plain)
    wrong = Unreadable(f"“{text[:40]}” is not a number, or a formula such as 34 * 365.")

    def take(*wanted: str) -> str:
        return tokens.pop(0) if tokens and tokens[0] in wanted else ""

    def operand() -> Decimal:
        sign = -1 if take("+", "-") == "-" else 1
        if take("("):
            value = total()
            if not take(")"):
                raise wrong
            return sign * value
        if not tokens or _OPERATOR.fullmatch(tokens[0]):
            raise wrong
        return sign * _decimal(tokens.pop(0))

    def product() -> Decimal:
        value = operand()
        while operator := take("*", "/"):
            value = value * operand() if operator == "*" else value / operand()
        return value

    def total() -> Decimal:
        value = product()
        while operator := take("+", "-"):
            value = value + product() if operator == "+" else value - product()
        return value

    try:
        value = total()
    except ArithmeticError:
        raise wrong from None
    if tokens or not math.isfinite(float(value)):
        raise wrong
    return value


def _split_unit(typed: str) -> tuple[str, str]:
    text = " ".join(typed.split())
    if first := _SIGN_FIRST.fullmatch(text):
        figure, per, rest = first[2].partition("/")
        if not any(map(str.isdigit, rest)):
            return figure, first[1] + per + rest
    found = _WITH_UNIT.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def _factor(text: str, unit: str, field: _Field) -> Decimal:
    own = "%" if field.share else field.unit
    if not unit:
        return Decimal(1)
    if unit == "%" and field.name in OF_RATING:
        if field.whole is None:
            raise Unreadable("For a percentage, enter the rating first. Then type this again.")
        return Decimal(str(field.whole)) / 100
    if (factor := units.factor(unit, own)) is None:
        wanted = f" in {own}." if own else ". Type digits only, as in 12.5."
        raise Unreadable(f"“{text.strip()[:40]}” is not a number{wanted}")
    return factor


def _amount(text: str, field: _Field) -> Decimal:
    """In the unit that the field shows."""
    figure, unit = _split_unit(text)
    value = _formula(figure) * _factor(text, unit, field)
    if not math.isfinite(float(value)):
        raise Unreadable(f"“{text.strip()[:40]}” is too large. Check its digits.")
    if not unit and field.may_be_fraction(float(value)):
        small, large = f"{float(value):g}%", f"{float(value * 100):g}%"
        raise Unreadable(f"Is “{figure}” {large} or {small}? Type the one you mean, with its %.")
    return value


def _number(text: str, field: _Field) -> int | float:
    # "365-20" is a subtraction, but nobody means "250-1500" as one.
    if (span := _RANGE.fullmatch(text.strip())) and not re.search(r"[*/+(=]", text):
        first, last = (_decimal(_split_unit(end)[0]) for end in span.groups()[:2])
        if first <= last:
            raise Unreadable(f"“{span[0][:40]}” is a range. This field takes one number.")
    return _stored(_amount(text, field), field.share)


def _item(text: str, field: _Field) -> int | float:
    """One of several values. There, a slash or a dash is more likely a separator than a formula."""
    if re.search(r"\d\s*[-+/]\s*\d", text):
        raise Unreadable(f"“{text.strip()[:40]}” is not a number. Put a semicolon between values.")
    return _number(text, field)


def _listed(text: str, field: _Field) -> list[str]:
    """The items between semicolons, or between commas that a space follows."""
    items = [item.strip() for item in re.split(r";|,\s|,$", text) if item.strip()]
    if ";" not in text and any(re.search(r"(?<![\d.])[1-9]\d*,\d\d", item) for item in items):
        raise Unreadable(
            f"A comma in “{text.strip()[:40]}” could be a decimal mark. "
            "Use a decimal point, and a semicolon between values."
        )
    return _one_unit(items, field)


def _one_unit(items: list[str], field: _Field) -> list[str]:
    """In "0.5; 1 MWh", the first value may be in either unit."""
    typed = [_split_unit(item)[1] for item in items]
    if not all(typed) and any(u and units.factor(u, field.unit) not in (1, None) for u in typed):
        raise Unreadable(f"Give every value its unit, or type them all in {field.unit}.")
    return items


def _numbers(text: str, field: _Field) -> list[int | float]:
    return [_item(item, field) for item in _listed(text, field)]


def _sweep(text: str, field: _Field) -> Any:
    values: list[int | float] = []
    for item in _listed(text, field):
        span = _RANGE.fullmatch(item)
        values += _range(span, field) if span else [_item(item, field)]
    return values[0] if len(values) == 1 else values


def _range(span: re.Match[str], field: _Field) -> list[int | float]:
    # A unit that is typed once applies to the whole range.
    parts = [_split_unit(part) for part in span.groups() if part]
    shared = next((unit for _, unit in parts if unit), "")
    texts = [f"{figure} {unit or shared}" for figure, unit in parts]
    # Whether these are fractions shows in the upper end: a step of 1 is ordinary.
    last = _amount(texts[1], field)
    plain = replace(field, share=False, unit="%") if field.share else field
    first = _amount(texts[0], plain)
    step = _amount(texts[2], plain) if span[3] else _round_step(last - first)
    if step <= 0 or last < first:
        raise Unreadable("A range must go from low to high, with a step above 0.")
    if last - first >= step * MAX_VALUES:
        raise Unreadable(f"This range has more than {MAX_VALUES} values. Use a larger step.")
    return [_stored(first + i * step, field.share) for i in range(int((last - first) / step) + 1)]


def _round_step(width: Decimal) -> Decimal:
    """A step that reaches the end of the range in 4 to 10 steps, and is round if possible."""
    for count in range(4, 11):
        if (width / count).normalize().as_tuple().digits in ((1,), (2,), (2, 5), (5,)):
            return width / count
    return width / 5


def _pairs(text: str, field: _Field) -> Any:
    pairs = [re.split(rf"/|(?<=[\d%])(?:{_DASH})", item) for item in _listed(text, field)]
    if any(len(pair) != 2 for pair in pairs):
        raise Unreadable("Give two values with a slash between them, as in 80 / 50.")
    values = [[_item(half, field) for half in _one_unit(pair, field)] for pair in pairs]
    return values[0] if len(values) == 1 else values


def _filled_rows(text: str) -> Iterator[tuple[str, str]]:
    for at, (key, value) in enumerate(rows(text), 1):
        if not key.strip() or not value.strip():
            raise Unreadable(f"Fill in both cells of row {at}, or empty both.")
        yield key, value


def _table(text: str, field: _Field) -> dict[str, int | float]:
    table: dict[int | float, int | float] = {}
    for key, value in _filled_rows(text):
        if (number := _item(key, _Field(unit="%"))) in table:
            raise Unreadable(f"{number:g} is in the table twice. Keep one of its rows.")
        table[number] = _number(value, field)
    if field.name == "sfoc_g_kwh" and table and max(table) < 2:
        raise Unreadable("These loads look like fractions. Type them in percent: 75 for 0.75.")
    return {str(key): table[key] for key in sorted(table)}


def _clock(text: str, _field: _Field) -> str:
    """A bare 6 is 06:00 and 630 is 06:30, although a study file reads a number as minutes."""
    time = text.strip()
    if re.fullmatch(r"[0-9]{1,4}", time):
        time = f"{time}:00" if len(time) <= 2 else f"{time[:-2]}:{time[-2:]}"
    try:
        return time_of_day(time)
    except ValueError:
        wrong = text.strip()[:40]
        raise Unreadable(f"“{wrong}” is not a time of day. Write it like 06:30.") from None


def _clock_text(value: Any) -> str:
    try:
        return time_of_day(value)
    except ValueError:
        return str(value).removesuffix("?")


def _tariff(text: str, field: _Field) -> dict[str, int | float]:
    prices: dict[str, int | float] = {}
    for key, value in _filled_rows(text):
        if (time := _clock(key, field)) in prices:
            raise Unreadable(f"{time} is in the table twice. Keep one of its rows.")
        prices[time] = _number(value, field)
    return dict(sorted(prices.items()))


def _names(text: str, _field: _Field) -> list[str]:
    return [name.strip() for name in text.split(";") if name.strip()]


def _name_sets(text: str, _field: _Field) -> list[list[str]]:
    sets = [[name.strip() for name in item.split("+")] for item in _names(text, _field)]
    return [[] if names == [_NO_NAMES] else names for names in sets]


def _yaml(text: str, _field: _Field) -> Any:
    try:
        return json.loads(json.dumps(load_yaml(f"value: {text}".encode(), "this")["value"]))
    except (InputError, TypeError) as error:
        raise Unreadable("Write this as in a study file, on one line.") from error


_READERS: dict[str, Callable[[str, _Field], Any]] = {
    "text": lambda text, _field: text.strip(),
    "number": _number,
    "numbers": _numbers,
    "sweep": _sweep,
    "pairs": _pairs,
    "table": _table,
    "clock": _clock,
    "tariff": _tariff,
    "names": _names,
    "name_sets": _name_sets,
    "yaml": _yaml,
}


def read(
    text: str,
    kind: str,
    share: bool = False,
    unit: str = "",
    name: str = "",
    whole: float | None = None,
) -> Any:
    """The value that `text` stands for, or None if it is blank. A share is typed in percent.

    `unit` and `name` are the field's. `whole` is what 100% is, for a field in `OF_RATING`.
    """
    return _READERS[kind](text, _Field(share, unit, name, whole)) if text.strip() else None


def kept(text: str) -> str:
    """Unreadable text for the draft. The model would take a bare 0.9, so that gets a "?"."""
    if not _PLAIN.fullmatch(text.strip().replace("_", "")):
        return text
    # A table with one filled cell must keep its tab, or it would no longer be shown as a table.
    return f"{text}\n?" if "\t" in text else f"{text.strip()}?"


def _as_typed(text: str, share: bool) -> str:
    bare = text.removesuffix("?")
    queried = share and bare != text and _PLAIN.fullmatch(bare) and 0 < abs(float(bare)) <= 1
    return bare if queried else text


def complaint(value: Any, kind: str, share: bool, unit: str = "", name: str = "") -> str:
    """Why this value was kept as text, if it was."""
    try:
        if isinstance(value, str):
            value = _clock_text(value) if kind == "clock" else value
            read(_as_typed(value, share), kind, share, unit, name)
    except Unreadable as error:
        return str(error)
    return ""


def doubt(text: str, kind: str) -> str:
    """A point is always a decimal point. Say so where it may be meant as a thousands mark."""
    found = re.search(r"(?<![\d.,])[1-9]\d{0,2}\.\d\d0(?![\d.,])", text)
    if kind not in ("number", "numbers", "sweep", "pairs", "table") or not found:
        return ""
    return f"“{found[0]}” was read as {float(found[0]):g}. For thousands, leave out the point."


def write(value: Any, kind: str, share: bool = False, name: str = "") -> str:
    """The text that `read` turns back into this value."""
    if value is None:
        return ""
    if kind == "clock":
        return _clock_text(value)
    if kind == "pairs" and isinstance(value, str):
        return _as_typed(value, share)
    if kind == "yaml" and not isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if kind in ("text", "names", "yaml") and not isinstance(value, list | tuple):
        return str(value)
    if kind == "name_sets" and isinstance(value, list):
        sets = (item if isinstance(item, list) else [item] for item in value)
        return "; ".join(" + ".join(map(str, names)) or _NO_NAMES for names in sets)
    if kind == "sweep" and isinstance(value, dict):
        first, last, step = (write(value.get(key), kind, share) for key in ("from", "to", "step"))
        return f"{first} to {last} step {step}"
    if isinstance(value, list | tuple):
        if kind == "sweep" and (span := _as_range(value, share)):
            return span
        is_pair = kind == "pairs" and not any(isinstance(v, list | tuple) for v in value)
        return (" / " if is_pair else "; ").join(write(item, kind, share, name) for item in value)
    if isinstance(value, bool) or not _PLAIN.fullmatch(str(value)):
        return _as_typed(str(value), share)
    shown = f"{float(value) * (100 if share else 1):.12g}"
    return f"{shown}%" if _Field(share, name=name).may_be_fraction(float(shown)) else shown


def _as_range(values: Any, share: bool) -> str:
    if len(values) < 5 or not all(isinstance(value, int | float) for value in values):
        return ""
    first, last, step = (
        write(value, "number", share) for value in (values[0], values[-1], values[1] - values[0])
    )
    text = f"{first} to {last} step {step.removesuffix('%')}"
    if complaint(text, "sweep", share) or read(text, "sweep", share) != list(values):
        return ""
    return text


def rows(value: Any, share: bool = False, keys: str = "number") -> list[tuple[str, str]]:
    """A table's cells, from its values or from the text that was kept in their place."""
    if isinstance(value, dict):
        return [(write(k, keys), write(v, "number", share)) for k, v in value.items()]
    lines = str(value or "").removesuffix("\n?").split("\n")
    return [line.partition("\t")[::2] for line in lines if line]
