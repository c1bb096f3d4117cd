"""Fuel curves as the model needs them: in convex pieces, from above, and from below."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.arrays import Floats
from solver.plant.fuel import fuel_points
from solver.study.gensets import Genset

# A change of slope below this, in kg/kWh, is rounding.
_STRAIGHT = 1e-10


def bends(kw: Floats, kg_h: Floats) -> tuple[Floats, Floats]:
    """The corners, and the change of slope at each: negative where the curve is not convex."""
    change = np.diff(np.diff(kg_h) / np.diff(kw))
    bent = np.abs(change) > _STRAIGHT
    return kw[1:-1][bent], change[bent]


def convex_pieces(kw: Floats, kg_h: Floats) -> list[tuple[float, float]]:
    corners_kw, change = bends(kw, kg_h)
    return list(pairwise([0.0, *corners_kw[change < 0].tolist(), np.inf]))


def above_kg_h(kw: Floats, kg_h: Floats, near_kw: Floats, at_kw: Floats) -> Floats:
    """What to add to the curve at `at_kw` to make it convex, while it stays true round `near_kw`.

    Each concave corner is straightened by carrying on the side that `near_kw` lies on.
    """
    added = np.zeros_like(at_kw)
    for corner_kw, change in zip(*bends(kw, kg_h), strict=True):
        if change < 0:
            beyond_kw = np.where(near_kw < corner_kw, at_kw - corner_kw, corner_kw - at_kw)
            added -= change * np.maximum(0.0, beyond_kw)
    return added


def least_fuel_envelope(running: Sequence[Genset]) -> tuple[Floats, Floats]:
    """A convex curve that no way of sharing a load between these gensets gets under."""
    widths, slopes, idle_kg_h = [], [], 0.0
    for genset in running:
        kw, kg_h = fuel_points(genset)
        inside_kw = np.r_[kw[kw < genset.top_kw], genset.top_kw]
        kw, kg_h = _lower_hull(inside_kw, np.asarray(np.interp(inside_kw, kw, kg_h)))
        widths += np.diff(kw).tolist()
        slopes += (np.diff(kg_h) / np.diff(kw)).tolist()
        idle_kg_h += kg_h[0]
    order = np.argsort(slopes)
    width_kw, slope = np.array(widths)[order], np.array(slopes)[order]
    return np.r_[0.0, width_kw.cumsum()], idle_kg_h + np.r_[0.0, (width_kw * slope).cumsum()]


def _lower_hull(kw: Floats, kg_h: Floats) -> tuple[Floats, Floats]:
    while True:
        concave = np.diff(np.diff(kg_h) / np.diff(kw)) < 0
        if not concave.any():
            return kw, kg_h
        kept = np.r_[True, ~concave, True]
        kw, kg_h = kw[kept], kg_h[kept]
