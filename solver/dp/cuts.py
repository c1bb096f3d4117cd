"""Where a cycle is cut, so that it can be solved from a known state back to the same state.

A cycle can be shifted upwards until the store is full at some step, so some optimal cycle has such
a step. An earlier path tells where it is likely to be.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.dp.paths import Path, previous

_SHORT_CYCLE, _LONG_CYCLE, _PERIODS = 16, 500, 8
_GOLDEN_RATIO = 0.6180339887


@dataclass(frozen=True)
class Cut:
    """The cycle's last step, with its expected configuration and the used part of the window."""

    step: int
    config: int
    fill: float


def cuts_of(like: Path, hold_steps: int) -> Iterator[Cut]:
    """The most promising first: a full store, deep inside a long period of one configuration."""
    config, count = like.config, len(like.config)
    room = ((like.kwh.max() - like.kwh) / (like.window_kwh or 1.0)).round(6)
    changed = config != previous(config)
    period = np.cumsum(changed) % max(1, changed.sum())
    begins = np.append(np.flatnonzero(changed)[-1:], np.flatnonzero(changed)[:-1])
    age = (np.arange(count) - (begins[period] if len(begins) else 0)) % count
    left = np.bincount(period)[period] - 1 - age
    # Penalties, from the smallest: a store that is not full, discharging, a step near the previous
    # cut, and a minimum time that is not over.
    score = room + (like.drawn_kwh > 1e-9) - 1e-7 * np.minimum(age, left) / count
    if count > _LONG_CYCLE:
        # In a long cycle, a battery that has long been idle is a better cut than a full one.
        steps = np.arange(count)
        resting = steps - np.maximum.accumulate(steps * (like.kwh != previous(like.kwh)))
        score -= 1.5 * np.minimum(
            1.0, np.min([age, 4 * left, resting], axis=0) / (4 * hold_steps + 40)
        )
    if like.cut_step is not None and count > _SHORT_CYCLE:
        score[(like.cut_step + np.arange(-count // 8, count // 8)) % count] += 3
    score += 6 * (age < hold_steps - 1) * (1 + (left > 0))
    best = int(score.argmin())
    for _ in range(min(_PERIODS, period.max() + 1)):
        step = int(score.argmin())
        yield Cut(step, int(config[step]), float(1 - room[step]))
        if _SHORT_CYCLE < count <= _LONG_CYCLE and 0 < room.max() < 0.8:
            # A path that leaves much of the window unused has more freedom in its middle.
            yield Cut(step, int(config[step]), float((1 + room.max()) / 2 - room[step]))
        score[period == period[step]] = np.inf
    # Then anywhere, spread evenly.
    for n in range(1, 2 * count + 1):
        step = int(n * _GOLDEN_RATIO % 1 * count)
        yield Cut(step, int(config[step if n % 2 else best]), 1.0)
