"""Which signals are the load. Parts and their total are never added together."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
import pyarrow as pa

from solver.arrays import Floats
from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import (
    ENERGY_KWH,
    OTHER,
    POWER_KW,
    genset_of,
    has,
    is_time_name,
    section_of,
    tokens,
    unit_alone,
)
from solver.logfiles.cells.numbers import parse_numbers
from solver.logfiles.engines.roles import role_of
from solver.logfiles.notes import Notes, listed, quoted
from solver.logfiles.signals import Signal

_MAX_TRIED_AS_PARTS = 9


def could_be_load(signal: Signal) -> bool:
    timing = is_time_name(signal.name) and not has(signal.name, words.LOAD)
    found = tokens(signal.name)
    timing |= bool(found) and all(has(token, words.CALENDAR, inside=False) for token in found)
    return signal.numeric and signal.unit != OTHER and not timing and not role_of(signal.label)


def says_power(signal: Signal) -> bool:
    # "Thruster" names a consumer of power, although "thrust" is not a load.
    if not could_be_load(signal) or has(re.sub("(?i)thruster", "", signal.label), words.NOT_LOAD):
        return False
    if signal.unit is None and set(signal.sample) == {"0", "1"}:
        return False
    named = has(signal.label, f"{words.LOAD} {words.TOTAL}") or genset_of(signal.label)
    return bool(named or section_of(signal.label) or signal.unit not in (None, "%"))


def choose_load(signals: Sequence[Signal], notes: Notes) -> list[str]:
    """The most likely load columns, with a question if others fit too. Raises on a tie."""
    unique = list({signal.name: signal for signal in signals}.values())
    numbers = [s for s in unique if could_be_load(s)]
    pool = (
        [s for s in numbers if says_power(s)]
        or [s for s in numbers if s.unit in POWER_KW]
        or [s for s in numbers if not has(s.label, words.NOT_LOAD)]
    )
    named = [s.name for s in unique if not s.numeric and has(s.label, words.LOAD)]
    if not pool and named:
        message = (
            f"The first rows hold no numbers in {listed(named)}. "
            "Export the log with its load, or choose the column to read."
        )
        raise InputError(Problem(message, ("load",)))
    if not pool:
        choices = listed((s.name for s in unique), 30)
        message = f"No column looks like a load. Choose from {choices}, or check the separator."
        raise InputError(Problem(message, ("load",)))
    chosen = _best(pool)
    if not chosen:
        choices = listed((s.name for s in pool), 30)
        if len(pool) <= _MAX_TRIED_AS_PARTS:
            notes.answers = {s.name: {"load": s.name} for s in pool}
            notes.answers["Their sum"] = {"load": [s.name for s in pool]}
        message = f"Several columns could be the load: {choices}. Choose one, or several to sum."
        raise InputError(Problem(message, ("load",)))
    names = [s.name for s in chosen]
    taken = quoted(names[0]) if len(names) == 1 else f"the sum of {listed(names)}"
    covered = {genset_of(s.label) for s in chosen} - {None}
    others = [
        s.name
        for s in numbers
        if s not in chosen
        and (s in pool or s.unit in POWER_KW)
        and genset_of(s.label) not in covered
    ]
    if others:
        notes.add("load", f"The load is {taken}. Not added: {listed(others)}.", "load", asks=True)
    elif len(covered) < 2 and (covered or has(chosen[0].label, f"{words.PART} {words.NOT_LOAD}")):
        text = f"The load is {taken}, which may not be all that the switchboard supplies."
        notes.add("load", text, "load", asks=True)
    elif len(numbers) > 1 and not says_power(chosen[0]):
        notes.add("load", f"No column is named as a load, so {taken} is used.", "load", asks=True)
    return names


def logged_gensets(signals: Sequence[Signal]) -> list[Signal]:
    """The best column of each genset. Main engines count only where nothing else is logged."""
    parts = _parts([s for s in signals if says_power(s)], genset_of)
    return [s for s in parts if not has(s.label, "me main", inside=False)] or parts


def _best(pool: list[Signal]) -> list[Signal]:
    if len(pool) == 1:
        return pool
    gensets, sections = logged_gensets(pool), _parts(pool, section_of)
    parts = gensets if len(gensets) > 1 else sections if len(sections) > 1 else []
    wholes = [s for s in pool if not genset_of(s.label) and not section_of(s.label)]
    if parts:
        totals = [s for s in wholes if _adds_up(s, parts)] or [
            s for s in wholes if _is_whole(s) and s.unit not in ("%", *ENERGY_KWH)
        ]
        return [max(totals, key=_rank)] if totals else parts
    if total := _total_by_value(pool):
        return [total]
    first, second = sorted(pool, key=_rank, reverse=True)[:2]
    if all(has(s.label, words.CONSUMER) for s in pool):
        return []
    if not _is_whole(first) and not has(first.label, words.ELECTRIC) and _outweighed(first, pool):
        return []
    return [first] if _rank(first) > _rank(second) or _adds_up(first, [second]) else []


def _outweighed(signal: Signal, pool: list[Signal]) -> bool:
    """Whether another consumer draws so much that this one cannot stand for the ship."""
    others = [
        s
        for s in pool
        if s is not signal
        and (s.unit is None or s.unit in POWER_KW)
        and not has(s.label, f"{words.EXTREME} shaft propeller me brake mechanical", inside=False)
    ]
    own_kw = np.nansum(sample_kw(signal))
    return any(
        np.nansum(sample_kw(s)) > (0.25 if has(signal.label, words.CONSUMER) else 1.25) * own_kw
        for s in others
    )


def _parts(pool: list[Signal], part_of: Callable[[str], str | None]) -> list[Signal]:
    best: dict[str, Signal] = {}
    for signal in pool:
        part = part_of(signal.label)
        if part and (part not in best or _rank(signal) > _rank(best[part])):
            best[part] = signal
    return list(best.values())


def _is_whole(signal: Signal) -> bool:
    """Named as a total, or as plain "load" with nothing to narrow it."""
    if has(signal.label, f"{words.EXTREME} {words.PART}"):
        return False
    plain = f"{words.LOAD} {words.ELECTRIC} {words.WHOLE} {words.VALUE}"
    bare = all(has(token, plain) or unit_alone(token) for token in tokens(signal.label))
    return bare or has(signal.label, words.TOTAL)


def _rank(signal: Signal) -> tuple[int, ...]:
    label = signal.label
    unit = 3 if signal.unit in POWER_KW else 0 if signal.unit == "%" else 1 + (signal.unit is None)
    return (
        not has(label, words.EXTREME, inside=False),
        not has(label, words.PART) or has(label, words.ELECTRIC),
        unit > 1,
        has(label, words.TOTAL),
        has(label, words.ELECTRIC),
        _is_whole(signal),
        unit,
        has(label, words.LOAD),
    )


def sample_kw(signal: Signal) -> Floats:
    cells = pa.chunked_array([signal.sample[:100]], pa.string())
    values = parse_numbers(cells, hint=signal.source.sheet.decimal).values
    return values * POWER_KW.get(signal.unit or "", 1.0)


def is_sum(total: Floats, parts: Sequence[Floats]) -> bool:
    size = min(map(len, (total, *parts)))
    with np.errstate(all="ignore"):
        near = np.abs(sum(part[:size] for part in parts) - total[:size]) <= 0.03 * total[:size]
    return size > 0 and bool(near.mean() > 0.8 and total[:size].any())


def _adds_up(total: Signal, parts: list[Signal]) -> bool:
    return is_sum(sample_kw(total), [sample_kw(part) for part in parts])


def _total_by_value(pool: list[Signal]) -> Signal | None:
    """The largest column, if it is the sum of some others, whatever they are called."""
    if len(pool) > _MAX_TRIED_AS_PARTS:
        return None
    samples = {signal: sample_kw(signal) for signal in pool}
    *rest, top = sorted(pool, key=lambda s: (np.nansum(samples[s]), _rank(s)))
    moving = [samples[s] for s in rest if np.nansum(samples[s]) > 0.04 * np.nansum(samples[top])]
    for size in range(2, len(moving) + 1):
        if any(is_sum(samples[top], parts) for parts in combinations(moving, size)):
            return top
    return None
