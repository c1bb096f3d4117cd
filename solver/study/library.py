"""Typical batteries, engines, efficiencies, fuels and modes, each with its source."""

import os
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

from solver.errors import InputError
from solver.study.yaml_text import load_yaml

LibraryKind = Literal["batteries", "cells", "efficiencies", "engines", "fuels", "modes"]


@dataclass(frozen=True)
class Entry:
    values: dict[str, Any]
    source: str = ""
    title: str = ""
    text: str = ""
    # The currency of every price in `values`.
    currency: str = "EUR"
    # The fuel that an engine's curve was measured on. Left out, it is taken to be the study's.
    fuel: str = ""
    # A main engine's curve, which is never assumed for a genset at constant speed.
    propeller_law: bool = False
    # How sure the values are: "maker's data", "second-hand", "calculated" or "assumed".
    confidence: str = ""
    # By field, where that differs.
    confidence_of: dict[str, str] = field(default_factory=dict)
    # Whether a study that names no battery or engine may get this one.
    default: bool = True
    # For new studies only, as {field: {value, source}}. `chemistry:` never fills these.
    starting: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not all(isinstance(part, dict) for part in (self.confidence_of, self.starting)):
            raise TypeError
        if not all({"value", "source"} <= set(given) for given in self.starting.values()):
            raise TypeError

    def by_confidence(self) -> dict[str, list[str]]:
        """The fields whose confidence differs from the entry's, by their own."""
        fields: dict[str, list[str]] = {}
        for name in self.values:
            if (own := str(self.confidence_of.get(name, self.confidence))) != self.confidence:
                fields.setdefault(own, []).append(name)
        return fields


def library(kind: LibraryKind) -> dict[str, Entry]:
    """The entries by name. A file of the same name in $KEELWATT_LIBRARY adds or replaces some."""
    entries: dict[str, Entry] = {}
    for folder in (Path(__file__).parent / "data", os.environ.get("KEELWATT_LIBRARY")):
        if folder and (path := Path(folder) / f"{kind}.yaml").is_file():
            entries |= _read(path, path.stat().st_mtime_ns)
    return entries


def defaults(kind: LibraryKind) -> dict[str, Entry]:
    """The entries that a study may get without naming them."""
    return {name: entry for name, entry in library(kind).items() if entry.default}


def starting_values(chemistry: str) -> dict[str, tuple[Any, str]]:
    """Battery fields for a new study to write: each value, with a sentence on its source.

    Prices are in the entry's currency, which is euros in the bundled library.
    """
    entries = {name.casefold(): entry for name, entry in library("batteries").items()}
    starting = entries.get(chemistry.casefold(), Entry({})).starting
    return {key: (given["value"], given["source"]) for key, given in starting.items()}


def edition() -> frozenset[tuple[Path, int]]:
    """Changes when a file in $KEELWATT_LIBRARY does."""
    folder = os.environ.get("KEELWATT_LIBRARY")
    paths = Path(folder).glob("*.yaml") if folder else ()
    return frozenset((path, path.stat().st_mtime_ns) for path in paths if path.is_file())


@cache
def _read(path: Path, _changed_ns: int) -> dict[str, Entry]:
    try:
        return {str(k): Entry(**v) for k, v in load_yaml(path.read_bytes(), path.name).items()}
    except TypeError as error:
        raise InputError(
            f"The library file {path.name} is not valid. Give each entry `values` and a `source`, "
            "and each of its `starting` fields a `value` and a `source`."
        ) from error
