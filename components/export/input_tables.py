"""Every input of the study, as the tables at the end of the report."""

from itertools import groupby

import numpy as np

from components.export.document import Span, Table, Text
from components.ui import format as fmt
from components.views.inputs import Input, inputs, load_facts
from components.views.view import View
from solver.study.model import Study
from solver.study.sizing import Sizing

_COLUMNS_ON_A_PAGE = 4
_ROW = ", row "
# These say how long the optimiser searches, and nothing about the ship. The workbook has them.
_OF_THE_SEARCH = [
    (Study.model_fields["sizing"].title, "", Sizing.model_fields[name].title)
    for name in ("time_limit_s", "gap")
]


def input_tables(view: View) -> list[Table]:
    every = (*inputs(view.result), *load_facts(view.result))
    listed = [entry for entry in every if not entry.idle and entry.key not in _OF_THE_SEARCH]
    order = list(dict.fromkeys(entry.group for entry in listed))
    tables = []
    for group, found in groupby(
        sorted(listed, key=lambda e: order.index(e.group)), lambda e: e.group
    ):
        entries = list(found)
        single, rows = [e for e in entries if _ROW not in e.label], _row_tables(entries)
        if entries[0].item:
            tables += _by_item(group, single)
        elif single:
            lines = [[_text(entry.label), _value(entry)] for entry in single]
            tables.append(Table(group, [_text("Input"), _text("Value")], lines, text_columns=2))
        tables += rows
    return tables


def _text(text: str) -> Text:
    return [Span(text)]


def _value(entry: Input) -> Text:
    if isinstance(entry.value, float) and 0 < entry.value < 1e-4 and entry.unit != "share":
        return _text(f"{np.format_float_positional(entry.value)} {entry.unit}".strip())
    return _text("\n".join(f"{point.text} {where}" for where, point in points(entry)) or entry.text)


def points(entry: Input) -> list[tuple[str, Input]]:
    """The rows of an input that is a table, such as an SFOC curve, each with its position."""
    if not isinstance(entry.value, dict):
        return []
    by_load = any(word in entry.label.lower() for word in ("sfoc", "efficiency", "slip"))

    def where(key: object) -> str:
        if isinstance(key, float):
            return f"at {key:g}" + "% load" * by_load
        return f"from {key}" if isinstance(key, int) else f"({key})"

    return [
        (where(key), Input(*entry.key, value, entry.unit)) for key, value in entry.value.items()
    ]


def _by_item(group: str, entries: list[Input]) -> list[Table]:
    """A column for each item. Identical items share one."""
    alike: dict[tuple[tuple[str, Span], ...], list[str]] = {}
    for item in dict.fromkeys(entry.item for entry in entries):
        own = tuple((e.label, _value(e)[0]) for e in entries if e.item == item)
        alike.setdefault(own, []).append(item)
    columns, tables = [(", ".join(items), dict(own)) for own, items in alike.items()], []
    for first in range(0, len(columns), _COLUMNS_ON_A_PAGE):
        some = columns[first : first + _COLUMNS_ON_A_PAGE]
        labels = dict.fromkeys(label for _, own in some for label in own)
        rows = [
            [_text(label), *([own.get(label, Span(fmt.NOTHING))] for _, own in some)]
            for label in labels
        ]
        head = [_text("Input"), *(_text(name) for name, _ in some)]
        tables.append(Table(group + ", continued" * bool(first), head, rows, len(head)))
    return tables


def _row_tables(entries: list[Input]) -> list[Table]:
    """An input that is a list of rows, such as a profile's activities, is a table of its own."""
    lists: dict[str, dict[str, dict[str, Text]]] = {}
    for entry in entries:
        name, found, rest = entry.label.partition(_ROW)
        if found:
            row, _, column = rest.partition(": ")
            caption = f"{name}: {entry.item}" if entry.item else name
            title = column[:1].upper() + column[1:]
            lists.setdefault(caption, {}).setdefault(row, {})[title] = _value(entry)
    tables = []
    for caption, rows in lists.items():
        head = list(dict.fromkeys(title for row in rows.values() for title in row))
        lines = [[row.get(title, _text(fmt.NOTHING)) for title in head] for row in rows.values()]
        tables.append(Table(caption, [*map(_text, head)], lines, text_columns=len(head)))
    return tables
