"""The sentences in a study's `assumed` that belong to proposed values.

Each begins with the value. A value that no longer matches its sentence was edited in the study
file, so it counts as entered and is never replaced.
"""

from collections.abc import Iterator
from typing import Any, TypeGuard

Fields = dict[str, Any]

PLANTS = ("gensets", "all_electric.diesel_plant")


def marks(fields: Fields) -> dict[str, str]:
    return fields["assumed"] if isinstance(fields.get("assumed"), dict) else {}


def mark(fields: Fields, key: str, sentence: str) -> None:
    fields["assumed"] = marks(fields) | {key: sentence}


def unmark(fields: Fields, key: str) -> None:
    if marks(fields).pop(key, None) is not None and not marks(fields):
        del fields["assumed"]


def lead(title: str, value: Any) -> str:
    return f"{title}: {value:,.10g} " if is_number(value) else f"{title}: "


def untouched(fields: Fields, key: str, title: str, value: Any) -> bool:
    """Whether `value` is still the one that was proposed."""
    given = value is None or is_number(value)
    return given and str(marks(fields).get(key)).startswith(lead(title, value))


def is_number(value: Any) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def items(fields: Fields, path: str) -> Iterator[tuple[str, Fields]]:
    """Each item of the list at a dotted path, with its own path. The fields may have any shape."""
    found: Any = fields
    for part in path.split("."):
        found = found.get(part) if isinstance(found, dict) else None
    for i, item in enumerate(found if isinstance(found, list) else ()):
        if isinstance(item, dict):
            yield f"{path}.{i}", item
