"""From a fuel meter's readings to the flow in each step."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.logfiles.engines.roles import FuelUnit
from solver.logfiles.engines.tracks import Track, step_means
from solver.logfiles.faults import sustained_kw
from solver.logfiles.gaps import Held
from solver.logfiles.notes import Notes, count, quoted
from solver.logfiles.units import stray_readings

# Multiples of the highest flow that lasts three readings.
_JUMP = 4


@dataclass(frozen=True, eq=False)
class Meter:
    # The supply lines, then the return lines.
    columns: tuple[str, ...]
    # Litres or kg an hour in each step of the log; NaN where it is not known.
    per_h: Floats
    volume: bool
    counter: bool


def flow_of(
    name: str, track: Track, unit: FuelUnit, held: Held, long_s: float, notes: Notes
) -> tuple[Floats, bool]:
    """The flow, and whether it comes from a counter."""
    if len(track.seconds) < 3:
        return np.full(len(held.seconds), np.nan), False
    usual_s = float(np.median(np.diff(track.seconds)))
    track = Track(track.seconds, unit.size * track.values)
    if unit.flow:
        return track.mean_over(held, max(long_s, 3 * usual_s)), False
    if _is_counter(track.values):
        return _from_counter(name, track, held, notes), True
    # The amount used in each interval. A row that was lost took its amount with it.
    spans_s = np.diff(track.seconds, append=np.inf)
    spans_s[spans_s > 1.5 * usual_s] = usual_s
    per_h = Track(track.seconds, track.values * 3600 / spans_s)
    return per_h.mean_over(held, max(long_s, 3 * usual_s)), True


def flow_edges(per_h: Floats) -> Ints:
    """The steps at which a flow changes by more than rounding, with the first and the end."""
    return np.flatnonzero(~(np.abs(np.diff(per_h, prepend=np.nan, append=np.nan)) < 5e-4))


def _is_counter(values: Floats) -> bool:
    changes = np.diff(values)
    if not changes.any() or (changes < 0).sum() <= 0.25 * (changes > 0).sum():
        return True
    # The last digit of a stopped engine's counter may flicker.
    return bool(np.median(np.abs(changes[changes != 0])) < 0.002 * np.median(values))


def _from_counter(name: str, track: Track, held: Held, notes: Notes) -> Floats:
    """Each rise is spread over the time since the rise before it.

    A counter of whole litres, or one that is updated once an hour, stands still in between.
    """
    kept = ~stray_readings(track.values, track.seconds)
    seconds, total = track.seconds[kept], track.values[kept]
    at = np.flatnonzero(np.diff(total, prepend=np.nan) != 0)
    if len(at) < 2:
        return np.zeros(len(held.seconds))
    edges, rises = seconds[at], np.diff(total[at])
    per_h = rises * 3600 / np.diff(edges)
    if (rises > 0).any():
        top = sustained_kw(per_h[np.newaxis, rises > 0])
        broken = (per_h > _JUMP * top) | (rises < -3 * np.median(rises[rises > 0]))
        if broken.any():
            text = (
                f"The counter {quoted(name)} is reset or jumps {count(int(broken.sum()), 'time')}. "
                "The fuel of those intervals is taken as missing."
            )
            notes.add("fuel", text, at=(edges[:-1][broken], edges[1:][broken]))
        per_h[broken] = np.nan
    # Fuel that was burnt in a gap of the log has no power to be compared with.
    ends_s = held.seconds + held.spans_s
    held_s = np.append(0, np.cumsum(held.spans_s))
    step = (np.searchsorted(held.seconds, edges, "right") - 1).clip(0)
    logged_s = held_s[step] + (np.minimum(edges, ends_s[step]) - held.seconds[step]).clip(0)
    per_h[np.diff(logged_s) < 0.999 * np.diff(edges)] = np.nan
    # The first rise began before the log did.
    per_h[0] = np.nan
    return step_means(edges, per_h, held)
