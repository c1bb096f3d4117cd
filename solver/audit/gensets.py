"""Each genset's own limits, and how the running ones share the load."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.audit import breaches as b
from solver.audit.breaches import block_end, note
from solver.compiled import lean
from solver.plant.ramps import DOWN_KW, UP_ABOVE_HALF_KW, UP_KW, ramp_top_kw


@lean
def check_power(
    log: Floats,
    g: int,
    on: Bools,
    kw: Floats,
    mode: Ints,
    allowed: Bools,
    min_kw: float,
    max_kw: float,
    ramps: Floats,
    looped: bool,
    tolerance_kw: float,
) -> None:
    safe_kw = min(ramps[g, UP_KW], ramps[g, UP_ABOVE_HALF_KW], ramps[g, DOWN_KW]) + tolerance_kw
    first = 0
    while first < len(on):
        end = block_end(mode, first)
        runs, gives_kw, forbidden = on[first:end], kw[first:end], not allowed[mode[first]]
        # Screened as in `solver.audit.physics`.
        suspect = 0
        for t in range(end - first - 1):
            running, now_kw = runs[t + 1], gives_kw[t + 1]
            suspect += not now_kw >= running * min_kw - tolerance_kw
            suspect += now_kw > running * max_kw + tolerance_kw
            suspect += running & (forbidden | (abs(now_kw - gives_kw[t]) > safe_kw))

        for t in range(first, end if suspect else first + 1):
            now_kw = kw[t]
            if on[t]:
                if not -tolerance_kw <= now_kw <= max_kw + tolerance_kw:
                    note(log, b.GENSET_POWER, t, max(-now_kw, now_kw - max_kw), g)
                elif now_kw < min_kw - tolerance_kw:
                    note(log, b.MIN_LOAD, t, min_kw - now_kw, g)
                if forbidden:
                    note(log, b.GENSETS, t, 0.0, g)
                if (t > 0 or looped) and on[t - 1] and abs(now_kw - kw[t - 1]) > safe_kw:
                    up_kw = now_kw - ramp_top_kw(ramps, g, kw[t - 1])
                    beyond_kw = max(up_kw, kw[t - 1] - now_kw - ramps[g, DOWN_KW])
                    if beyond_kw > tolerance_kw:
                        note(log, b.RAMP, t, beyond_kw, g)
            elif not abs(now_kw) <= tolerance_kw:
                note(log, b.GENSET_POWER, t, now_kw, g)
        first = end


def check_min_times(
    log: Floats, g: int, on: Bools, step_min: float, up_min: float, down_min: float, looped: bool
) -> None:
    """Minimum times. Unless `looped`, the first and last periods continue beyond the log."""
    changes = np.flatnonzero(on[1:] != on[:-1]) + 1
    if looped and on[0] != on[-1]:
        changes = np.r_[0, changes]
    if looped and len(changes):
        changes = np.r_[changes, changes[0] + len(on)]
    running = on[changes[:-1]]
    short_min = np.where(running, up_min, down_min) - np.diff(changes) * step_min
    for i in np.flatnonzero(short_min > 1e-6):
        kind = b.MIN_UP if running[i] else b.MIN_DOWN
        note(log, kind, int(changes[i + 1]) % len(on), float(short_min[i]), g)


def check_sharing(
    log: Floats, island: Ints, on: Bools, kw: Floats, rated_kw: Floats, tolerance_kw: float
) -> None:
    """Gensets in one island carry the same share of their ratings. `island` is like `on`."""
    running_kw = on * rated_kw[:, None]
    for g in range(len(on)):
        joined = island == island[g]
        share = (kw * joined).sum(axis=0) / np.maximum((running_kw * joined).sum(axis=0), 1e-9)
        b.note_where(log, b.SHARING, np.abs(kw[g] - share * running_kw[g]) * on[g], tolerance_kw, g)
