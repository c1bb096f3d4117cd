"""Columns that split the rows into groups, such as one ship after another."""

import re
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Ints
from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.kinds import Kind
from solver.logfiles.cells.names import POWER_KW, has, tokens
from solver.logfiles.cells.numbers import parse_numbers
from solver.logfiles.notes import Notes, joined, last_known, listed, quoted
from solver.logfiles.sheet import Column
from solver.logfiles.signals import Signal, Source, labels_of
from solver.study.reading import ReadOptions
from solver.words import figure

_MAX_COLUMNS = 4
_MAX_SHOWN = 12
# Groups whose mean loads differ by more than this ratio may come from different plants.
_FAR_APART = 1.5


def chosen_rows(signals: list[Signal], options: ReadOptions) -> list[Signal]:
    """The signals, cut to the rows that `only` names."""
    if not options.only:
        return signals
    masks = {source: _kept(source, options) for source in {s.source for s in signals}}
    # Signals that shared their rows must still share one array of them.
    cut: dict[tuple[Source, int], Ints] = {}
    kept = []
    for signal in signals:
        mask, places = masks[signal.source], signal.places
        key = signal.source, id(places)
        if key not in cut:
            cut[key] = np.flatnonzero(mask) if places is None else places[mask[places]]
        if len(cut[key]):
            kept.append(replace(signal, places=cut[key]))
    if not kept:
        column = next(iter(options.only))
        labels = labels_of(signals[0].source.sheet.cells(signals[0].source.sheet.column(column)))[0]
        message = (
            f"No row matches your choice. {quoted(column)} holds {listed(labels)}. Choose from "
            "these."
        )
        raise InputError(Problem(message, ("read", "only")))
    return kept


def _values(given: str | int | tuple[str | int, ...]) -> list[str]:
    return [str(label) for label in (given if isinstance(given, tuple) else (given,))]


def described(options: ReadOptions) -> str:
    return "; ".join(f"{listed(_values(v))} in {quoted(name)}" for name, v in options.only.items())


def _kept(source: Source, options: ReadOptions) -> Bools:
    masks = []
    for name, given in options.only.items():
        labels, codes = _labels(source, source.sheet.column(name, "read", "only"))
        wanted = _values(given)
        masks.append(np.isin(codes, [i for i, label in enumerate(labels) if label in wanted]))
    return np.asarray(np.all(masks, axis=0))


def _labels(source: Source, column: Column) -> tuple[list[str], Ints]:
    """An empty cell belongs to the group above it. A repeated header is not a group."""
    labels, codes = labels_of(source.sheet.cells(column))
    if column.name in labels:
        codes = np.where(codes == labels.index(column.name), -1, codes)
    return labels, codes[last_known(codes >= 0)] if len(codes) else codes


def check_groups(load: list[Signal], mode: str | None, options: ReadOptions, notes: Notes) -> None:
    """Ask if the rows may come from several ships. Warn if they form blocks of unlike load."""
    for source in dict.fromkeys(signal.source for signal in load):
        own = [s for s in load if s.source is source]
        own = [s for s in own if s.places is own[0].places]
        sheet = source.sheet
        used = [*source.times, source.units, *(s.column for s in own)]
        used += [sheet.column(name, "read", "only") for name in options.only]
        columns = [c for c in sheet.columns if c not in used and c.name != mode and _may_group(c)]
        columns = sorted(columns, key=lambda c: not _names_ships(c))[:_MAX_COLUMNS]
        if columns and not source.durations:
            sheet.fetch([*columns, *source.times, *(s.column for s in own)])
            for column in columns:
                _check(own, column, notes)


def _names_ships(column: Column) -> bool:
    plain = f"{words.SHIP} {words.ASSET} name navn id no nr number code"
    bare = all(
        has(token, plain, inside=False) or token.endswith("name") for token in tokens(column.name)
    )
    return bare and has(column.name, f"{words.SHIP} {words.ASSET}")


def _may_group(column: Column) -> bool:
    if _names_ships(column):
        return column.kind in (Kind.TEXT, Kind.NUMBER)
    return column.kind is Kind.TEXT and not has(column.name, f"{words.MODE} quality flag")


def _check(load: list[Signal], column: Column, notes: Notes) -> None:
    labels, codes = _labels(load[0].source, column)
    codes = codes if load[0].places is None else codes[load[0].places]
    if len(labels) < 2:
        return
    total = np.zeros(len(codes))
    read = np.zeros(len(codes), dtype=bool)
    for signal in load:
        values = parse_numbers(
            signal.cells(), signal.source.options.decimal, signal.source.sheet.decimal
        ).values
        total += np.nan_to_num(values) * POWER_KW.get(signal.unit or "", 1.0)
        read |= ~np.isnan(values)
    read &= codes >= 0
    codes, total = codes[read], total[read]
    sizes = np.bincount(codes, minlength=len(labels))
    sums = np.bincount(codes, total, minlength=len(labels))
    means = {labels[i]: float(sums[i] / sizes[i]) for i in np.flatnonzero(sizes > 1)}
    if len(means) < 2:
        return
    blocks = (np.diff(codes) != 0).sum() < (sizes > 0).sum()
    apart = max(means.values()) > _FAR_APART * min(means.values())
    numbered = len({re.sub(r"\d+$|(?<=[ _-])\w$", "", label) for label in means}) == 1
    ship_labels = all(has(label, f"{words.SHIP} mv ms mf", inside=False) for label in means)
    period = has(f"{column.name} {next(iter(means))}", words.PERIOD, inside=False)
    unnamed = numbered or has(column.name, "name navn id", inside=False)
    unit = " kW" if load[0].unit in POWER_KW else ""
    shown = list(means)[:_MAX_SHOWN]
    groups = [f"{quoted(label)} (mean {figure(means[label])}{unit})" for label in shown]
    groups += [f"{len(means) - len(shown)} more"] * (len(means) > len(shown))
    text = f"The column {quoted(column.name)} splits the rows into {joined(groups)}."
    if _names_ships(column) or ship_labels or (blocks and apart and unnamed and not period):
        only = load[0].source.options.only
        notes.answers = {f"Only {g}": {"only": only | {column.name: g}} for g in shown}
        notes.answers["All, as one log"] = {"only": only | {column.name: labels}}
        message = f"{text} Choose one, or several to read as one log."
        raise InputError(Problem(message, ("read", "only")))
    if blocks and apart:
        notes.add("groups", f"{text} They are read as one log.")
