"""Downsampling of long series for the screen, keeping every peak."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

POINTS = 2000


def keep_peaks(series: Iterable[NDArray[np.floating]], points: int = POINTS) -> NDArray[np.intp]:
    """Sorted indices of both ends, and of each series' minimum and maximum in every interval.

    Each series adds at most `points`. All are then drawn at the same indices, so that a stack of
    them still adds up.
    """
    rows = list(series)
    steps = len(rows[0])
    if steps <= points:
        return np.arange(steps)
    picks = [pick for row in rows for pick in _extremes(row, points // 2)]
    return np.unique(np.concatenate([*picks, [0, steps - 1]]).astype(np.intp))


def _extremes(row: NDArray[np.floating], intervals: int) -> list[NDArray[np.intp]]:
    """The first intervals are one step longer than the others. Missing values are ignored."""
    length, longer = divmod(len(row), intervals)
    cut = longer * (length + 1)
    picks = []
    for first, table in (
        (0, row[:cut].reshape(-1, length + 1)),
        (cut, row[cut:].reshape(-1, length)),
    ):
        starts = first + table.shape[1] * np.arange(len(table))
        for extreme in (np.fmin, np.fmax):
            picks.append(starts + (table == extreme.reduce(table, 1, keepdims=True)).argmax(1))
    return picks
