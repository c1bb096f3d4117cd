"""Mode rules as numbers, and what they ask of the battery for a running set at one step."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.compiled import inline
from solver.plant.sets import COUNT, LARGEST_KW, RATED_KW
from solver.study.model import Study
from solver.study.modes import Mode

# Columns of `rule_table`.
(
    SECTIONS,
    TIE_OPEN,
    MIN_GENSETS,
    MIN_PER_SECTION,
    ONLINE_KW,
    MIN_STORED_KWH,
    LOSS_OF,
    EXTRA_KW,
    OTHER_SHARE,
    BATTERY_COUNTS,
    ENDURANCE_H,
    SHORE_KW,
    SHORE_PRICE,
) = range(13)
NO_LOSS, ANY_SOURCE, OTHER_SECTION = range(3)


def mode_list(study: Study) -> list[Mode]:
    """The modes in the order that `LoadProfile.mode` counts them."""
    return [Mode(), *study.modes.values()]


def rule_table(study: Study) -> Floats:
    """A row for each of `mode_list`."""
    modes, sections = mode_list(study), len(study.sections)
    table = np.zeros((len(modes), SHORE_PRICE + 1))
    for row, mode in zip(table, modes, strict=True):
        row[SECTIONS] = sections
        row[TIE_OPEN] = sections > 1 and mode.bus_tie == "open"
        row[MIN_GENSETS], row[MIN_PER_SECTION] = mode.min_gensets, mode.min_gensets_per_section
        row[ONLINE_KW], row[MIN_STORED_KWH] = mode.online_kw, mode.min_stored_kwh
        row[SHORE_KW], row[SHORE_PRICE] = mode.shore_kw, mode.shore_price_per_kwh
        if reserve := mode.reserve:
            row[LOSS_OF] = ANY_SOURCE if reserve.loss_of == "any_source" else OTHER_SECTION
            row[EXTRA_KW], row[OTHER_SHARE] = reserve.extra_kw, reserve.other_section_share
            row[BATTERY_COUNTS], row[ENDURANCE_H] = reserve.battery, reserve.endurance_min / 60
    return table


def may_run(study: Study) -> Bools:
    """By mode and genset."""
    modes = mode_list(study)
    rows = [[m.gensets is None or g.name in m.gensets for g in study.gensets] for m in modes]
    return np.array(rows, dtype=np.bool_).reshape(len(modes), len(study.gensets))


@inline
def gensets_short(rules: Floats, m: int, facts: Floats, s: int) -> float:
    """How many more gensets mode `m` wants running than set `s` has."""
    first, second = facts[s, COUNT], facts[s, COUNT + 1]
    by_section = max(0.0, rules[m, MIN_PER_SECTION] - first)
    if rules[m, SECTIONS] > 1:
        by_section += max(0.0, rules[m, MIN_PER_SECTION] - second)
    return max(by_section, rules[m, MIN_GENSETS] - first - second)


@inline
def online_need_kw(rules: Floats, m: int, facts: Floats, s: int) -> float:
    """What the packs' `power_kw` must add up to."""
    return max(0.0, rules[m, ONLINE_KW] - facts[s, RATED_KW] - facts[s, RATED_KW + 1])


@inline
def stored_need_kwh(rules: Floats, m: int, facts: Floats, s: int) -> float:
    """What the packs must hold between them at the step's end."""
    return rules[m, MIN_STORED_KWH] if facts[s, COUNT] + facts[s, COUNT + 1] == 0 else 0.0


@inline
def reserve_need_kw(
    rules: Floats, m: int, facts: Floats, s: int, first_kw: float, second_kw: float
) -> tuple[float, float, float, float]:
    """The reserve rule, given each section's load (0 for a second section that is not there).

    Returns the kW short that no battery can make up, then the `reserve_kw` needed from all packs
    together, from section 0's, and from section 1's. With the tie open, each section must survive
    the loss of a source on its own. With it closed, the packs count as one source.
    """
    if rules[m, LOSS_OF] == NO_LOSS:
        return 0.0, 0.0, 0.0, 0.0
    extra_kw = rules[m, EXTRA_KW]
    spare_0 = facts[s, RATED_KW] - first_kw
    spare_1 = facts[s, RATED_KW + 1] - second_kw
    short = pooled = need_0 = need_1 = 0.0
    if rules[m, LOSS_OF] == OTHER_SECTION:
        need_0 = max(0.0, extra_kw + rules[m, OTHER_SHARE] * second_kw - spare_0)
        need_1 = max(0.0, extra_kw + rules[m, OTHER_SHARE] * first_kw - spare_1)
    elif rules[m, TIE_OPEN]:
        short = max(0.0, extra_kw - spare_0, extra_kw - spare_1)
        need_0 = max(0.0, extra_kw - spare_0 + facts[s, LARGEST_KW])
        need_1 = max(0.0, extra_kw - spare_1 + facts[s, LARGEST_KW + 1])
    else:
        short = max(0.0, extra_kw - spare_0 - spare_1)
        largest_kw = max(facts[s, LARGEST_KW], facts[s, LARGEST_KW + 1])
        pooled = max(0.0, extra_kw - spare_0 - spare_1 + largest_kw)
    if not rules[m, BATTERY_COUNTS]:
        return max(pooled, need_0, need_1), 0.0, 0.0, 0.0
    return short, pooled, need_0, need_1


@inline
def reserve_kw(
    power_kw: float, above_min_kwh: float, efficiency: float, endurance_h: float
) -> float:
    """What a pack counts for as reserve: its power, or what it can keep up for the endurance."""
    if endurance_h == 0:
        return power_kw
    return min(power_kw, max(0.0, above_min_kwh) * efficiency / endurance_h)
