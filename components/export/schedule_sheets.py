"""The workbook's schedules: a sheet for each way of operating, with a row for each step."""

import math
from collections.abc import Sequence

import numpy as np

from components.export.sheets import FINE, SHARE, Book, Sheet
from components.ui import format as fmt
from components.views.ceiling import FORESIGHT
from components.views.names import capitalised, design_names
from components.views.schedules import baseline_key, schedules_of, table_of
from components.views.types import Table
from components.views.view import View
from solver.schedule import Schedule

# More cells than this take over ten seconds to write, and Excel has only a million rows.
MAX_CELLS = 2_000_000
# By the ending of a CSV column's name. What precedes it names a section, a shaft or a pack.
_ENDINGS = {
    "load_kw": "load (kW)",
    "battery_kw": "battery power (kW)",
    "soc": "state of charge (%)",
    "shore_kw": "shore power (kW)",
    "unserved_kw": "unserved load (kW)",
    "machine_kw": "shaft machine power (kW)",
}


def add_schedules(book: Book, view: View) -> None:
    name = design_names(view.summary)[view.place]
    if view.basis:
        name += ", under the controller" if view.basis == "controller" else f", {FORESIGHT}"
    ways = {"Schedule": (name, schedules_of(view))}
    if view.design.capacity_kwh and view.summary.baseline and (key := baseline_key(view)):
        ways["Baseline schedule"] = view.summary.baseline.label, schedules_of(view, key)
    ways = {name: way for name, way in ways.items() if way[1]}
    every = [schedule for _, schedules in ways.values() for schedule in schedules]
    columns = 3 + len(table_of(view, every[0])) if every else 0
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
    titles = _titles(view, table_of(view, schedules[0]))
    priced = any(s.price is not None for s in schedules) and len(study.fuel.prices) > 1
    head = ["Profile", *[f"Fuel price ({view.currency}/t)"] * priced, "Mode", *titles.values()]
    names, modes = [s.load.name for s in schedules], ["No mode", *study.modes]
    profile_width, mode_width = (min(30, max(8, *map(len, some)) + 2) for some in (names, modes))
    sheet = Sheet(book, name, [profile_width, *[13] * priced, mode_width, *[13] * len(titles)])
    note = "Battery power is measured at the bus and is positive when discharging. "
    note += "The time is at the start of each step, and the state of charge at its end."
    if study.shafts:
        note += " A main engine’s power is at its flange. A shaft machine’s power is at the "
        note += "switchboard: positive for PTO, and negative for PTI."
    if averaged := any(_merged(schedule, step_s) > 1 for schedule in schedules):
        note = (
            f"The log is too long for a workbook, so rows are averages over about "
            f"{fmt.duration(step_s)}, with the mode at their start. "
            f"The CSV files have every step. {note}"
        )
    sheet.heading(label, note)
    sheet.table(head, [], text_columns=(0, 1 + priced))
    top = sheet.next_row
    formats = ["General"] * (2 + priced) + [_number_format(key, averaged) for key in titles]
    for schedule in schedules:
        steps = _merged(schedule, step_s)
        table = _averaged(table_of(view, schedule), schedule, steps)
        in_mode = [modes[code] for code in schedule.load.mode[::steps].tolist()]
        price = None if schedule.price is None else study.fuel.prices[schedule.price].per_t
        same = [[value] * len(in_mode) for value in (schedule.load.name, *[price] * priced)]
        numbers = [(v.round(6 if k.endswith("soc") else 3) + 0).tolist() for k, v in table.items()]
        sheet.columns([*same, in_mode, *numbers], formats)
    sheet.page.freeze_panes(top, 3 + priced)
    sheet.page.repeat_rows(top - 1)
    sheet.page.autofilter(top - 1, 0, sheet.next_row - 1, len(head) - 1)


def _titles(view: View, table: Table) -> dict[str, str]:
    """For each column of the CSV file."""
    titles = {"time_s": "Time (s)"}
    for engine in view.study.engines:
        titles[f"{engine.name}_on"] = f"{engine.name} running (1 = yes)"
        titles[f"{engine.name}_kw"] = f"{engine.name} power (kW)"
    for key in table.keys() - titles.keys():
        ending = next((e for e in _ENDINGS if key == e or key.endswith(f"_{e}")), None)
        if ending is None:
            titles[key] = capitalised(key.replace("_", " ")).replace(" kw", " (kW)")
            continue
        owner, words = key.removesuffix(ending)[:-1], _ENDINGS[ending]
        if ending == "load_kw" and any(shaft.name == owner for shaft in view.study.shafts):
            words = "propeller load (kW)"
        titles[key] = f"{capitalised(owner)}: {words}" if owner else words[0].upper() + words[1:]
    return {key: titles[key] for key in table}


def _number_format(key: str, averaged: bool) -> str:
    if key.endswith("soc"):
        return SHARE
    return "#,##0.0" if key.endswith("_kw") else FINE if averaged and key != "time_s" else "General"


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
