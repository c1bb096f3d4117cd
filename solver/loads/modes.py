"""Which of the study's modes holds at each step of a log."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError, Problem
from solver.study.messages import unknown_name
from solver.study.profiles import Profile


def step_modes(
    profile: Profile,
    modes: Sequence[str],
    time_s: Floats,
    load_kw: Floats,
    labels: Sequence[str],
    label_at: Ints | None,
) -> Ints:
    """In order of priority: the log's label, the first matching range, the profile's mode.

    `label_at` indexes `labels` for each step, with -1 for an empty cell.
    """
    number = {name: i + 1 for i, name in enumerate(modes)}
    mode = np.full(len(time_s), number.get(profile.mode or "", 0), dtype=np.int16)
    hours = time_s / 3600 if profile.mode_ranges else time_s
    for span in reversed(profile.mode_ranges):
        fits = np.ones(len(mode), dtype=bool)
        for values, low, high in (
            (hours, span.from_h, span.to_h),
            (load_kw, span.from_kw, span.to_kw),
        ):
            if low is not None:
                fits &= values >= low
            if high is not None:
                fits &= values < high
        mode[fits] = number[span.mode]
    if label_at is None:
        return mode
    loosely = {name.strip().casefold(): n for name, n in number.items()}
    for i in np.unique(label_at[label_at >= 0]):
        found = number.get(labels[i]) or loosely.get(labels[i].strip().casefold())
        if found is None:
            where = "among the study's modes"
            message = f"{unknown_name(labels[i], modes, where)} Add it as a mode, or rename it."
            path = profile.activities_path if profile.typed_activities else ("mode_column",)
            raise InputError(Problem(message, path))
        mode[label_at == i] = found
    return mode
