"""Readings in time order, and how those of several files or signals become one table."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.errors import InputError, Problem
from solver.logfiles.files import limits
from solver.logfiles.notes import Notes, count, listed, rows_text
from solver.words import figure


@dataclass
class Series:
    names: list[str]
    seconds: Floats
    # A row for each name, with NaN where there is no reading.
    values: Floats
    # Like `values`: True where the cell was empty, rather than wrong.
    blank: Bools
    # The file's row of each reading, while all come from one table.
    rows: Ints | None
    step_s: float
    regular: bool
    dated: bool
    # How long the last reading holds.
    last_s: float

    @property
    def end_s(self) -> float:
        return float(self.seconds[-1]) + self.last_s

    def keep(self, kept: Bools) -> None:
        if kept.all():
            return
        self.last_s = self.last_s if kept[-1] else self.step_s
        self.seconds, self.values = self.seconds[kept], self.values[:, kept]
        self.blank = self.blank[:, kept]
        self.rows = None if self.rows is None else self.rows[kept]

    def where(self, mask: Bools) -> str:
        if self.rows is not None:
            return rows_text(self.rows[mask])
        first_h = (self.seconds[mask.argmax()] - self.seconds[0]) / 3600
        return f"{count(int(mask.sum()), 'reading')}, the first {figure(first_h)} h into the log"

    def spans(self, mask: Bools) -> tuple[Floats, Floats]:
        edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
        return self.seconds[edges[::2]], self.seconds[edges[1::2] - 1] + self.step_s


def combined(tracks: list[Series], names: list[str], long_s: float, notes: Notes) -> Series:
    """One table with a row for each of `names`."""
    if len({track.dated for track in tracks}) > 1:
        message = "Some of the files have dates and some have none. Give all the same kind of time."
        raise InputError(Problem(message, ("read", "time")))
    periods: dict[tuple[str, ...], list[Series]] = {}
    for track in tracks:
        periods.setdefault(tuple(track.names), []).append(track)
    chains = [_chained(group, notes) for group in periods.values()]
    if len(chains) == 1 and chains[0].names == names:
        return chains[0]
    return _side_by_side(chains, names, long_s, notes)


def _chained(periods: list[Series], notes: Notes) -> Series:
    if len(periods) == 1:
        return periods[0]
    kept: list[Series] = []
    for period in sorted(periods, key=lambda p: p.seconds[0]):
        new = period.seconds > (kept[-1].seconds[-1] if kept else -np.inf)
        if not new.all():
            text = "The files or sheets overlap in time. There, the earlier one is used."
            notes.add("repeats", text, at=period.spans(~new))
        if new.any():
            period.keep(new)
            kept.append(period)
    return replace(
        max(kept, key=lambda p: len(p.seconds)),
        seconds=np.concatenate([p.seconds for p in kept]),
        values=np.hstack([p.values for p in kept]),
        blank=np.hstack([p.blank for p in kept]),
        rows=None,
        last_s=kept[-1].last_s,
    )


def _side_by_side(tracks: list[Series], names: list[str], long_s: float, notes: Notes) -> Series:
    """Each reading holds until its signal's next, and is blank where the signal has a gap."""
    step_s = min(track.step_s for track in tracks)
    same_times = all(np.array_equal(track.seconds, tracks[0].seconds) for track in tracks)
    seconds = np.unique(np.concatenate([track.seconds for track in tracks]))
    limits.check_shape("the log", len(seconds), len(names))
    values = np.full((len(names), len(seconds)), np.nan)
    blank = np.ones(values.shape, dtype=bool)
    for track in tracks:
        at = np.searchsorted(track.seconds, seconds, "right") - 1
        # Signals that are polled in turn start a moment apart.
        has_reading = (at >= 0) | (track.seconds[0] - seconds < 0.5 * track.step_s)
        at = at.clip(0)
        age_s = seconds - track.seconds[at]
        if track.regular and len(track.seconds) > 2:
            next_s = np.diff(track.seconds, append=np.inf)[at]
            has_reading &= (next_s < 1.5 * track.step_s) | (age_s < 0.999 * track.step_s)
        elif (stale := (age_s > long_s) & (track.values[0, at] > 0)).any():
            text = (
                f"{listed(track.names)} has no reading for up to "
                f"{figure(age_s[stale].max() / 3600)} h "
                "while other signals are logged. It is taken as unchanged."
            )
            notes.add("blanks", text)
        for i, name in enumerate(track.names):
            row = names.index(name)
            values[row, has_reading] = track.values[i, at[has_reading]]
            blank[row, has_reading] = track.blank[i, at[has_reading]]
    return Series(
        names,
        seconds,
        values,
        blank,
        tracks[0].rows if len(tracks) == 1 else None,
        step_s,
        same_times and tracks[0].regular,
        tracks[0].dated,
        min(max(track.end_s for track in tracks) - seconds[-1], max(step_s, tracks[0].last_s)),
    )
