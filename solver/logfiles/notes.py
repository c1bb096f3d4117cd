"""What the reader detected, guessed and repaired, gathered as it goes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from solver.arrays import Bools, Floats, Ints

_NAMED = 6
_MARKED = 2000


@dataclass(frozen=True, eq=False)
class Finding:
    kind: str
    text: str
    # The field of `ReadOptions` that changes it, "load" or "shaft_load".
    option: str | None = None
    # True for a guess that the user has not yet confirmed.
    asks: bool = False
    # Where in the log: rows of (from, until), in the seconds of the file's own clock.
    spans_s: Floats | None = None


ShaftKind = Literal["power", "torque", "engine", "propulsion"]


@dataclass(frozen=True)
class ShaftSignal:
    # A name for the shaft, such as "port" or "shaft 2".
    name: str
    # "port", "starboard", "centre", "forward", "aft", a number, or None.
    side: str | None
    # One of power, or the torque and the rpm.
    columns: tuple[str, ...]
    # The shaft's power, its torque and rpm, a main engine's power, or a "propulsion" power,
    # which may also be that of an electric motor.
    kind: ShaftKind
    # None until the columns are read, or if they cannot be.
    mean_kw: float | None = None
    peak_kw: float | None = None


@dataclass
class Notes:
    """Filled even when reading fails, so that the import screen can offer the choices."""

    # The value in use for each field of `ReadOptions` that mattered, and for "load".
    found: dict[str, Any] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    signals: list[str] = field(default_factory=list)
    # Found by their names, whether they are read or not.
    shafts: tuple[ShaftSignal, ...] = ()
    first_rows: list[list[str]] = field(default_factory=list)
    # Where reading stopped at a question: each answer's label, and the choices that it makes.
    answers: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Begins each finding while one of several files or signals is being read.
    where: str = ""

    def add(
        self,
        kind: str,
        text: str,
        option: str | None = None,
        *,
        asks: bool = False,
        at: tuple[Floats, Floats] | None = None,
    ) -> None:
        text = self.where + text
        if any(finding.text == text for finding in self.findings):
            return
        spans = None
        if at is not None:
            every = len(at[0]) // _MARKED + 1
            spans = np.column_stack([at[0][::every], at[1][::every]])
        self.findings.append(Finding(kind, text, option, asks, spans))


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """Where each run of True starts, and the place after its end."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def covered(starts: Ints, ends: Ints, size: int) -> Bools:
    """The inverse of `runs`."""
    change = np.zeros(size + 1, dtype=np.int8)
    change[starts] += 1
    change[ends] -= 1
    return np.cumsum(change[:-1], dtype=np.int8) > 0


def last_known(known: Bools) -> Ints:
    """For each place, the nearest at or before it that is known; 0 before the first."""
    return np.maximum.accumulate(np.where(known, np.arange(len(known), dtype=np.int32), 0))


def rows_text(rows: Ints) -> str:
    """As in "rows 7, 12 to 40 and 95"."""
    rows = np.unique(rows)
    breaks = np.flatnonzero(np.diff(rows) > 1)
    firsts, lasts = rows[np.append(0, breaks + 1)], rows[np.append(breaks, -1)]
    parts = [
        f"{a}" if a == b else f"{a} to {b}"
        for a, b in zip(firsts[:_NAMED], lasts[:_NAMED], strict=True)
    ]
    if len(firsts) > _NAMED:
        parts.append(f"{int((rows > lasts[_NAMED - 1]).sum()):,} more")
    return f"row{'s' if len(rows) > 1 else ''} {joined(parts)}"


def joined(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def quoted(text: str) -> str:
    shown = "".join(c if c.isprintable() else " " for c in text[:80])
    return f"“{shown}{'…' if len(text) > 80 else ''}”"


def listed(names: Iterable[str], limit: int = 12) -> str:
    names = list(names)
    rest = [f"{len(names) - limit} more"] if len(names) > limit else []
    return joined([quoted(name) for name in names[:limit]] + rest)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
