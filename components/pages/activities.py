"""The screen on which a synthetic load is built from a table of activities."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from components.plots.activities import activities_plot
from components.plots.profile import even_shaft_traces
from components.ui import format as fmt
from components.ui.cards import graph, stat, stats
from components.ui.icons import icon
from components.ui.parts import Node, attributes, tag
from components.views.choices import Option
from solver.arrays import Floats, Ints
from solver.study.reading import Activity

ROWS, PREVIEW, TARGET, ADD, SAVE, CANCEL = (
    f"activities-{name}" for name in ("rows", "preview", "target", "add", "save", "cancel")
)
# Pattern-matching types. A cell's id also has its "row" and "name".
CELL, REMOVE = "activities-cell", "activities-remove"
# The study page makes the edit. This id only closes the screen.
TIMETABLE: dict[Any, Any] = {"type": "activities-timetable", "row": 0}
COLUMNS = {
    "name": "Activity",
    "duration_min": "Duration (min)",
    "load_kw": "Mean load (kW)",
    "variation": "Variation (%)",
    "mode": "Mode",
}

# Shown where an activity has its propulsion power estimated from its speed.
CROSSING = {
    "distance_nm": "Distance (nm)",
    "speed_kn": "Known speed (kn)",
    "power_kw": "Its power (kW)",
}

# Begins the key of a shaft's column, before the shaft's name.
SHAFT = "shaft:"

# An activity as it is typed, by the keys of `columns`.
Row = dict[str, str]

_HELP = (
    "Describe one trip or one day; the activities follow each other in this order. Variation is "
    "the standard deviation of the load. The peak is 1.7 standard deviations above the mean."
)


def columns(shafts: Sequence[str], estimated: bool) -> dict[str, str]:
    if not shafts and not estimated:
        return COLUMNS
    load = "Electrical load (kW)" if shafts else "Other load (kW)"
    titles = list((COLUMNS | {"load_kw": load}).items())
    own = [
        (SHAFT + s, f"Propeller, {s} (kW)" if len(shafts) > 1 else "Propeller (kW)") for s in shafts
    ]
    return dict([*titles[:3], *own, *(CROSSING.items() if estimated else ()), *titles[3:]])


def screen(rows: list[Row], shafts: Sequence[str], modes: list[Option], new: bool) -> list[Any]:
    example = " The rows below are an example. Replace them with your own." if new else ""
    add = html.Button([icon("plus", 14), "Add an activity"], id=ADD, className="kw-button small")
    does = attributes({"data-do": json.dumps({"do": "timetable"})})
    label: list[Node] = [icon("clock", 14), "Use a timetable instead"]
    timetable = html.Button(label, id=TIMETABLE, className="kw-button quiet small", **does)
    buttons = [
        html.Button("Cancel", id=CANCEL, className="kw-button"),
        html.Button("Add this load" if new else "Save", id=SAVE, className="kw-button primary"),
    ]
    return [
        html.P([tag("synthetic", "warn"), " ", _HELP + example], className="kw-muted"),
        html.Div(table(rows, shafts, modes), id=ROWS),
        html.Div([add, timetable if new else None], className="kw-buttons"),
        html.Div(id=PREVIEW, className="kw-activities-preview"),
        html.Div(buttons, className="kw-screen-foot"),
    ]


def table(rows: list[Row], shafts: Sequence[str], modes: list[Option]) -> Node:
    titles = columns(shafts, any(row.keys() & CROSSING for row in rows))
    cells: list[Any] = [*map(html.Span, titles.values()), html.Span()]
    for place, row in enumerate(rows):
        for name, title in titles.items():
            shared: dict[str, Any] = {
                "id": {"type": CELL, "row": place, "name": name},
                "value": row.get(name) or "",
                "aria-label": f"{title}, row {place + 1}",
            }
            if name == "mode":
                cells.append(dmc.Select(data=_modes(modes, shared["value"]), **shared))
            else:
                cells.append(dmc.TextInput(autoComplete="off", **shared))
        label: dict[str, Any] = {"aria-label": f"Remove row {place + 1}"}
        remove: dict[Any, Any] = {"type": REMOVE, "row": place}
        cells.append(
            html.Button(icon("close"), id=remove, className="kw-button quiet square", **label)
        )
    return html.Div(cells, className="kw-activities", style={"--numbers": len(titles) - 2})


def _modes(modes: list[Option], chosen: str) -> Any:
    options = {"": "Same as the profile"} | {option[0]: option[1] for option in modes}
    options.setdefault(chosen, chosen)
    return [{"value": value, "label": label} for value, label in options.items()]


def preview(
    activities: Sequence[Activity],
    step_s: float,
    load_kw: Floats,
    at: Ints,
    shaft_kw: Mapping[str, Floats],
) -> list[Any]:
    figures = {
        "Length": fmt.duration(len(load_kw) * step_s),
        "Energy": fmt.quantity(float(load_kw.sum()) * step_s / 3600, "kWh"),
        "Mean": fmt.quantity(float(load_kw.mean()), "kW"),
        "Peak": fmt.quantity(float(load_kw.max()), "kW"),
    }
    plot = activities_plot(activities, step_s, load_kw, at)
    if estimates := [a for a in activities if a.crossing]:
        kwh = sum(a.propulsion_kw * a.duration_min for a in estimates) / 60
        figures["Estimated from speed"] = fmt.quantity(kwh, "kWh")
    if shaft_kw:
        del figures["Mean"], figures["Peak"]
        figures["Electrical energy"] = figures.pop("Energy")
        total_kw = np.sum(list(shaft_kw.values()), axis=0)
        figures["Propeller energy"] = fmt.quantity(float(total_kw.sum()) * step_s / 3600, "kWh")
        figures["Propeller peak"] = fmt.quantity(float(total_kw.max()), "kW")
        plot["data"] += even_shaft_traces(shaft_kw, step_s)
    return [
        graph(plot, "The synthetic load"),
        stats(stat(*figure) for figure in figures.items()),
    ]
