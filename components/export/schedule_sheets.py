"""The workbook's schedules: a sheet for each way of operating, with a row for each step."""

import math
from collections.abc import Sequence

import numpy as np

from components.export.sheets import Book, Sheet
from components.ui import format as fmt
from components.views.ceiling import FORESIGHT
from components.views.names import design_names
from components.views.schedules import baseline_key, schedules_of, table_of
from components.views.types import Table
from components.views.view import View
from solver.schedule import Schedule

# More cells than this take over ten seconds to write, and Excel has only a million rows.
MAX_CELLS = 2_000_000


def add_schedules(book: Book, view: View) -> None:
    name = design_names(view.summary)[view.place]
    if view.basis:
        name += ", under the controller" if view.basis == "controller" else f", {FORESIGHT}"
    ways = {"Schedule": (name, schedules_of(view))}
    if view.design.capacity_kwh and view.summary.baseline and (key := baseline_key(view)):
        ways["Baseline schedule"] = view.summary.baseline.label, schedules_of(view, key)
    ways = {name: way for name, way in ways.items() if way[1]}
    every = [schedule for _, schedules in ways.values() for schedule in schedules]
    columns = 2 + len(table_of(view, every[0])) if every else 0
    step_s = _step_that_fits(every, MAX_CELLS / max(1, columns))
    for name, (label, schedules) in ways.items():
        _add(book, view, name, label, schedules, step_s)


def _step_that_fits(schedules: Sequence[Schedule], rows: float) -> float:
    for step_s in (0, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 21_600):
        if sum(s.load.steps / _merged(s, step_s) for s in schedules) <= rows:
            return step_s
    return 86_400


def _merged(schedule: Schedule, step_s: float) -> int:
    return max(1, math.ceil(step_s / schedule.load.step_s - 1e-9))


def _add(
    book: Book, view: View, name: str, label: str, schedules: Sequence[Schedule], step_s: float
) -> None:
    study = view.study
    head = ["profile", "fuel_price_per_t", *table_of(view, schedules[0])]
    sheet = Sheet(book, name, [max(12, min(30, len(title) + 3)) for title in head])
    note = "Battery power is measured at the bus and is positive when discharging. "
    note += "The state of charge (soc) is at the end of each step."
    if study.shafts:
        note += " A main engine’s power is at its flange. A shaft machine’s power is at the "
        note += "switchboard: positive for PTO, and negative for PTI."
    if any(_merged(schedule, step_s) > 1 for schedule in schedules):
        note = (
            f"The log is too long for a workbook, so rows are averages over about "
            f"{fmt.duration(step_s)}. "
            f"The CSV files have every step. {note}"
        )
    sheet.heading(label, note)
    sheet.row(*head, look="head")
    top = sheet.next_row
    for schedule in schedules:
        table = _averaged(table_of(view, schedule), schedule, _merged(schedule, step_s))
        price = None if schedule.price is None else study.fuel.prices[schedule.price].per_t
        digits = [6 if title.endswith("soc") else 3 for title in table]
        columns = [(v.round(n) + 0).tolist() for v, n in zip(table.values(), digits, strict=True)]
        sheet.numbers([schedule.load.name, price], columns)
    sheet.page.freeze_panes(top, 3)
    sheet.page.autofilter(top - 1, 0, sheet.next_row - 1, len(head) - 1)


def _averaged(table: Table, schedule: Schedule, steps: int) -> Table:
    if steps == 1:
        return table
    starts = np.arange(0, schedule.load.steps, steps)
    ends = np.append(starts[1:], schedule.load.steps)
    merged = {
        k: np.add.reduceat(v, starts, dtype=float) / (ends - starts) for k, v in table.items()
    }
    at_ends = {name: values[ends - 1] for name, values in table.items() if name.endswith("soc")}
    return merged | at_ends | {"time_s": table["time_s"][starts]}
