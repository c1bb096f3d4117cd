"""Estimates the gensets' ratings from their logged power."""

import math
from collections.abc import Mapping

import numpy as np

from solver.arrays import Floats

# A power management system starts the next genset at about this share of the rating.
LOAD_AT_PEAK = 0.85
# Gensets in parallel share the load by rating, so identical units carry nearly the same.
_SAME_SHARE = 0.8
# One that never ran beside the other is smaller if its highest load is below this share.
_SAME_PEAK = 0.55
# Of the log's steps: a genset with less time on load says nothing about its size.
_ENOUGH = 0.03


def rounded_up(kw: float) -> int:
    """To two significant digits."""
    step = max(1, 10 ** (math.floor(math.log10(kw)) - 1))
    return int(math.ceil(kw / step - 1e-9) * step)


def identical_units(power_kw: Mapping[str, Floats]) -> list[list[str]]:
    """The gensets in groups of one size. Each group begins with its most heavily loaded."""
    groups: list[list[str]] = []
    for name in sorted(power_kw, key=lambda name: -power_kw[name].max()):
        same = (g for g in groups if not _smaller(power_kw[name], [power_kw[n] for n in g]))
        if group := next(same, None):
            group.append(name)
        else:
            groups.append([name])
    return groups


def _smaller(kw: Floats, group: list[Floats]) -> bool:
    top_kw, other_kw = group[0].max(), np.max(group, axis=0)
    loaded = kw > 0.04 * top_kw
    if loaded.mean() < _ENOUGH or kw.max() >= _SAME_SHARE * top_kw:
        return False
    both = loaded & (other_kw > 0.04 * top_kw)
    if both.sum() >= max(10, 0.2 * loaded.sum()):
        return bool(np.median(kw[both] / other_kw[both]) < _SAME_SHARE)
    return bool(kw.max() < _SAME_PEAK * top_kw)
