"""Between what is typed in a form and the value in a study.

Text that cannot be read raises `Unreadable`. The draft then keeps the text itself, which the study
model refuses, so nothing typed is lost and nothing is guessed.
"""

import json
import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from solver.errors import InputError
from solver.study.sweeps import MAX_VALUES
from solver.study.yaml_text import load_yaml

_NO_NAMES = "none"

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,6})?", re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_RANGE = re.compile(r"(.+?)\s+to\s+(.+?)(?:\s+(?:step|by)\s+(.+))?", re.IGNORECASE)


class Unreadable(ValueError):
    """Its message says what to type in place."""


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


def _number(text: str, share: bool = False) -> int | float:
    return _stored(_decimal(text.strip().removesuffix("%") if share else text), share)


def _listed(text: str, share: bool) -> list[str]:
    """The items between semicolons, or between commas that a space follows."""
    items = [item.strip() for item in re.split(r";|,\s|,$", text) if item.strip()]
    if ";" not in text and any(re.search(r"(?<![\d.])[1-9]\d*,\d\d", item) for item in items):
        raise Unreadable(
            f"A comma in “{text.strip()[:40]}” could be a decimal mark. "
            "Use a decimal point, and a semicolon between values."
        )
    return [item.replace("%", "") if share else item for item in items]


def _numbers(text: str, share: bool) -> list[int | float]:
    return [_number(item, share) for item in _listed(text, share)]


def _sweep(text: str, share: bool) -> Any:
    values: list[int | float] = []
    for item in _listed(text, share):
        span = _RANGE.fullmatch(item)
        values += _range(span, share) if span else [_number(item, share)]
    return values[0] if len(values) == 1 else values


def _range(span: re.Match[str], share: bool) -> list[int | float]:
    if span[3] is None:
        raise Unreadable(f"Give the range a step, as in “{span[0]} step 10”.")
    first, last, step = map(_decimal, span.groups())
    if step <= 0 or last < first:
        raise Unreadable("A range runs upwards, with a step above 0.")
    if (last - first) / step >= MAX_VALUES:
        raise Unreadable(f"This range has more than {MAX_VALUES} values. Take a larger step.")
    return [_stored(first + i * step, share) for i in range(int((last - first) / step) + 1)]


def _pairs(text: str, share: bool) -> Any:
    pairs = [item.split("/") for item in _listed(text, share)]
    if any(len(pair) != 2 for pair in pairs):
        raise Unreadable("Give two values with a slash between them, as in 80 / 50.")
    values = [[_number(half, share) for half in pair] for pair in pairs]
    return values[0] if len(values) == 1 else values


def _table(text: str, share: bool) -> dict[str, int | float]:
    table: dict[int | float, int | float] = {}
    for at, (key, value) in enumerate(rows(text), 1):
        if not key.strip() or not value.strip():
            raise Unreadable(f"Fill in both cells of row {at}, or empty both.")
        if (number := _number(key.strip().removesuffix("%"))) in table:
            raise Unreadable(f"{number:g} is in the table twice. Keep one of its rows.")
        table[number] = _number(value, share)
    return {str(key): table[key] for key in sorted(table)}


def _names(text: str, _share: bool) -> list[str]:
    return [name.strip() for name in text.split(";") if name.strip()]


def _name_sets(text: str, _share: bool) -> list[list[str]]:
    sets = [[name.strip() for name in item.split("+")] for item in _names(text, False)]
    return [[] if names == [_NO_NAMES] else names for names in sets]


def _yaml(text: str, _share: bool) -> Any:
    try:
        return json.loads(json.dumps(load_yaml(f"value: {text}".encode(), "this")["value"]))
    except (InputError, TypeError) as error:
        raise Unreadable("Write this as in a study file, on one line.") from error


_READERS: dict[str, Callable[[str, bool], Any]] = {
    "text": lambda text, _share: text.strip(),
    "number": _number,
    "numbers": _numbers,
    "sweep": _sweep,
    "pairs": _pairs,
    "table": _table,
    "names": _names,
    "name_sets": _name_sets,
    "yaml": _yaml,
}


def read(text: str, kind: str, share: bool = False) -> Any:
    """The value that `text` stands for, or None if it is blank. A share is typed in percent."""
    return _READERS[kind](text, share) if text.strip() else None


def complaint(value: Any, kind: str, share: bool) -> str:
    """Why this value was kept as text, if it was."""
    try:
        if isinstance(value, str):
            read(value, kind, share)
    except Unreadable as error:
        return str(error)
    return ""


def doubt(text: str, kind: str) -> str:
    """A point is always a decimal point. Say so where it may be meant as a thousands mark."""
    found = re.search(r"(?<![\d.,])[1-9]\d{0,2}\.\d\d0(?![\d.,])", text)
    if kind not in ("number", "numbers", "sweep", "pairs", "table") or not found:
        return ""
    return f"“{found[0]}” was read as {float(found[0]):g}. For thousands, leave out the point."


def write(value: Any, kind: str, share: bool = False) -> str:
    """The text that `read` turns back into this value."""
    if value is None:
        return ""
    if kind == "pairs" and isinstance(value, str):
        return value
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
        return (" / " if is_pair else "; ").join(write(item, kind, share) for item in value)
    if isinstance(value, bool) or not _PLAIN.fullmatch(str(value)):
        return str(value)
    return f"{float(value) * (100 if share else 1):.12g}"


def _as_range(values: Any, share: bool) -> str:
    if len(values) < 5 or not all(isinstance(value, int | float) for value in values):
        return ""
    first, last, step = (
        write(value, "number", share) for value in (values[0], values[-1], values[1] - values[0])
    )
    text = f"{first} to {last} step {step}"
    return "" if complaint(text, "sweep", share) or _sweep(text, share) != list(values) else text


def rows(value: Any, share: bool = False) -> list[tuple[str, str]]:
    """A table's cells, from its values or from the text that was kept in their place."""
    if isinstance(value, dict):
        return [(write(k, "number"), write(v, "number", share)) for k, v in value.items()]
    return [line.partition("\t")[::2] for line in str(value or "").split("\n") if line]
