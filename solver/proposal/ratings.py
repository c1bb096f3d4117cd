"""Estimates the gensets' ratings from their logged power."""

import math
import re
from collections.abc import Mapping

import numpy as np

from solver.arrays import Floats

# A power management system starts the next genset at about this share of the rating.
LOAD_AT_PEAK = 0.85
# Gensets in parallel share the load by rating, so identical units carry nearly the same.
_SAME_SHARE = 0.8
# One that never ran beside the other is smaller if its highest load is below this share.
_SAME_PEAK = 0.55
# The same, for names that differ only in their number.
_SAME_PEAK_IN_SERIES = 0.25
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
        if group := next((g for g in groups if not _smaller(name, g, power_kw)), None):
            group.append(name)
        else:
            groups.append([name])
    return groups


def _smaller(name: str, group: list[str], power_kw: Mapping[str, Floats]) -> bool:
    kw, top_kw = power_kw[name], power_kw[group[0]].max()
    other_kw = np.max([power_kw[other] for other in group], axis=0)
    # A low load beside another genset is idling. Alone, it may be a harbour genset at work.
    both = (kw > 0.1 * top_kw) & (other_kw > 0.1 * top_kw)
    loaded = both | ((kw > 0.01 * top_kw) & (other_kw < kw))
    if loaded.mean() < _ENOUGH or kw.max() >= _SAME_SHARE * top_kw:
        return False
    if both.sum() >= max(10, 0.2 * loaded.sum()):
        low, middle, high = np.percentile(kw[both] / other_kw[both], [25, 50, 75])
        if high - low < 0.2 * middle:
            return bool(middle < _SAME_SHARE)
    one_series = re.sub(r"\d", "", name) == re.sub(r"\d", "", group[0])
    return bool(kw.max() < (_SAME_PEAK_IN_SERIES if one_series else _SAME_PEAK) * top_kw)
