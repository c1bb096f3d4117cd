"""Which sheets and files make up a log, and how their signals belong together."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path, PurePosixPath

import numpy as np

from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.kinds import Kind, kind_of
from solver.logfiles.cells.names import genset_of, has, section_of, unit_of
from solver.logfiles.choice import could_be_load, says_power
from solver.logfiles.files.opening import open_file
from solver.logfiles.files.table import Table
from solver.logfiles.notes import Notes, listed, quoted, rows_text
from solver.logfiles.sheet import Sheet, lay_out
from solver.logfiles.signals import Signal, Source, signals_of
from solver.study.reading import ReadOptions

_SHOWN_ROWS = 12


def log_signals(
    paths: Sequence[Path], wanted: Sequence[str], options: ReadOptions, notes: Notes
) -> list[Signal]:
    """Every signal on offer. Those with one name are periods of one signal."""
    files: list[list[Table]] = []
    for path in paths:
        opened = open_file(path, options.encoding, options.separator)
        files += opened.files
        for name in opened.skipped:
            notes.add(
                "file", f"{quoted(name)} in {quoted(path.name)} is not a table, so it is not read."
            )
    tables = [table for file in files for table in file]
    notes.sheets = [table.name for table in tables] if len(tables) > 1 else []
    if options.sheet:
        files = [[table] for table in _named(tables, options.sheet)]
    _show(files[0][0], notes)
    sheets: list[list[Signal]] = []
    failures: dict[str, InputError] = {}
    for file in files:
        try:
            sheets += _of_file(file, wanted, options, notes)
        except InputError as error:
            if options.sheet or len(paths) > 1:
                raise
            failures[file[0].name] = error
    if not sheets:
        raise next(iter(failures.values()))
    for name, failure in failures.items():
        notes.add("file", f"{quoted(name)} is not read. {failure.problems[0].message}", "sheet")
    first = sheets[0][0].source.sheet
    _show(first.table, notes)
    notes.columns = [column.name for column in first.columns]
    notes.found.update(header_row=first.header_row, sheet=tuple(_name(s) for s in sheets))
    signals = sheets[0] if len(sheets) == 1 else _together(sheets)
    signals = _sides_apart(signals)
    for sheet in sheets:
        where = f" of {quoted(_name(sheet))}" if len(sheets) > 1 else ""
        _report_unread(sheet[0].source.sheet, where, notes)
    notes.signals = list(dict.fromkeys(signal.name for signal in signals))
    return signals


def _report_unread(sheet: Sheet, where: str, notes: Notes) -> None:
    if sheet.skipped:
        text = f"The numbers in {rows_text(np.array(sheet.skipped))}{where} are not read as data."
        notes.add("rows", text, "header_row")
    names = [column.name for column in sheet.columns if column.named]
    if names and all(kind_of(name).is_value for name in names):
        text = f"Row {sheet.header_row}{where} is taken as the header, though it holds only values."
        notes.add("rows", text, "header_row")


def _sides_apart(signals: list[Signal]) -> list[Signal]:
    """Beside a starboard signal, "(PS)" is the port side and not horsepower."""
    if not any(has(s.label, words.STARBOARD, inside=False) for s in signals):
        return signals
    return [
        replace(s, unit=unit_of(re.sub(r"(?i)\bps\b", "port", s.label)))
        if s.unit == "PS"
        and has(s.label, "ps")
        and not has(s.label, words.STARBOARD, inside=False)
        and not (s.source.units or len(re.findall(r"(?i)\bps\b", s.label)) > 1)
        else s
        for s in signals
    ]


def _show(table: Table, notes: Notes) -> None:
    notes.found.update(table.dialect)
    notes.first_rows = [[cell[:60] for cell in row[:40]] for row in table.head[:_SHOWN_ROWS]]


def _name(sheet: list[Signal]) -> str:
    return sheet[0].source.sheet.name


def _named(tables: list[Table], chosen: str | tuple[str, ...]) -> list[Table]:
    names = (chosen,) if isinstance(chosen, str) else chosen
    known = [table.name for table in tables]
    for name in names:
        if name not in known:
            message = f"There is no sheet {quoted(name)}. Choose from {listed(known)}."
            raise InputError(Problem(message, ("read", "sheet")))
    return [table for table in tables if table.name in names]


def _of_table(table: Table, options: ReadOptions, notes: Notes) -> list[Signal]:
    sheet = lay_out(table, options.header_row)
    notes.columns = [column.name for column in sheet.columns]
    notes.found["header_row"] = sheet.header_row
    source = Source(sheet, options, notes)
    notes.found["time"] = tuple(column.name for column in source.times)
    if signals := signals_of(source):
        return signals
    raise InputError(
        f"{quoted(table.name)} has times but no load beside them. "
        "Check its separator, or export it with the load."
    )


def _of_file(
    tables: list[Table], wanted: Sequence[str], options: ReadOptions, notes: Notes
) -> list[list[Signal]]:
    """The likeliest sheet of a workbook, with those that continue it or log the other gensets."""
    sheets, failures = [], []
    for table in tables:
        try:
            sheets.append(_of_table(table, options, notes))
        except InputError as error:
            failures.append(error)
    if not sheets:
        raise failures[0]
    if len(sheets) == 1:
        return sheets

    def score(sheet: list[Signal]) -> tuple[bool, ...]:
        source = sheet[0].source
        return (
            any(signal.name in wanted for signal in sheet),
            any(map(could_be_load, sheet)),
            not source.sheet.table.hidden,
            bool(source.times) and any(map(says_power, sheet)),
            source.sheet.table.rows > 0.1 * max(table.rows for table in tables),
            bool(source.times),
            any(map(says_power, sheet)),
        )

    best = max(sheets, key=score)
    shown = [s for s in sheets if score(s)[2] >= score(best)[2]]
    alike = [s for s in shown if [c.name for c in s] == [c.name for c in best]]
    parts = [s for s in shown if _part(_name(s)) and score(s)[1]]
    if best in parts and len({_part(_name(s)) for s in parts}) > 1:
        used = parts
    else:
        used = alike if len(alike) > 1 and _consecutive([s[0] for s in alike]) else [best]
    # Reading the others has overwritten what was found for this one.
    used[0] = _of_table(used[0][0].source.sheet.table, options, notes)
    names = [_name(s) for s in used]
    others = [_name(s) for s in sheets if _name(s) not in names and score(s)[1]]
    if others or len(used) > 1:
        text = f"The log is taken from the sheet{'s' * (len(used) > 1)} {listed(names)}"
        text += f", and not from {listed(others)}." if others else "."
        notes.add("sheet", text, "sheet", asks=True)
    return used


def _stem(name: str) -> str:
    return re.sub(r"(\.[A-Za-z]\w{0,7}){1,2}(?=$|:)", "", PurePosixPath(name).name) or name


def _part(name: str) -> str | None:
    return genset_of(_stem(name)) or section_of(_stem(name))


def _consecutive(signals: list[Signal]) -> bool:
    """Whether these are periods that follow one another. A little overlap is usual."""
    spans = []
    for signal in signals:
        clock = signal.source.clock()
        if clock is None or np.isnan(clock.seconds).all():
            return False
        spans.append((np.nanmin(clock.seconds), np.nanmax(clock.seconds)))
    spans.sort()
    return all(a[1] - b[0] <= 0.4 * min(a[1] - a[0], b[1] - b[0]) for a, b in pairwise(spans))


def _together(sheets: list[list[Signal]]) -> list[Signal]:
    """Name each signal so that only the periods of one signal share a name."""
    groups: dict[tuple[str | None, str], list[Signal]] = defaultdict(list)
    for sheet in sheets:
        for signal in sheet:
            groups[_part(_name(sheet)), signal.name].append(signal)
    signals: list[Signal] = []
    for (part, name), group in groups.items():
        periods = len(group) > 1 and _consecutive(group)
        alone = len(group) == 1 and sum(key[1] == name for key in groups) == 1
        distinctive = group[0].column.kind is Kind.TEXT or genset_of(name) or section_of(name)
        if (periods and part is None) or (alone and (distinctive or group[0].places is not None)):
            signals += group
            continue
        stems = [_stem(signal.source.sheet.name) for signal in group]
        if periods:
            stems = [min(stems)] * len(group)
        elif len(set(stems)) < len(stems):
            stems = [signal.source.sheet.name for signal in group]
        for signal, stem in zip(group, stems, strict=True):
            named = signal.within(stem)
            signals.append(replace(named, name=name) if alone and signal.column.named else named)
    return signals
