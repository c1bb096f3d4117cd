"""Downsampling of long series for the screen, keeping every peak."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from tsdownsample import MinMaxDownsampler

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
    sampler = MinMaxDownsampler()
    picks = [sampler.downsample(np.ascontiguousarray(r), n_out=points // 2 * 2) for r in rows]
    return np.unique(np.concatenate([*picks, [0, steps - 1]]).astype(np.intp))
