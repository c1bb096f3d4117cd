"""The shafts in the operation plot: what drives each propeller, and the propulsion state."""

from typing import Any

import numpy as np

from components.plots import split, stepped
from components.plots.labels import short
from components.plots.strips import band_labels, bands
from components.ui import theme
from components.views.propulsion import MEANINGS, STATES, ShaftRun
from components.views.reasons import Reasons
from components.views.shown import Shown
from components.views.timeline import Grid
from solver.arrays import Ints

# As `STATES`. Pale, since a name is written on each.
STATE_COLOURS = (
    theme.faded(theme.BASELINE, 0.16),
    theme.faded(theme.DIESEL, 0.42),
    theme.faded(theme.SHAFT_MACHINE, 0.28),
    theme.faded(theme.SHAFT_MACHINE, 0.7),
    theme.faded(theme.BOOST, 0.5),
)


def shaft_split(shown: Shown, run: ShaftRun, reasons: Reasons | None) -> list[theme.Trace]:
    """Powers are at the shaft, after the gearbox, so that the areas add up to the load."""
    cells, taken_kw, name = shown.cells, run.taken_kw, short(run.shaft.name)
    traces = []
    if not cells.single:
        traces.append(split.peak_area(shown, f"Peaks, {name}", cells.highest(run.propeller_kw)))
        traces += split.machine_peaks(shown, f"Peaks of PTO, {name}", np.minimum(-taken_kw, 0))
    traces += [
        split.engine(shown, place, reasons, run.shaft.gearbox_efficiency) | {"legendrank": 2}
        for place in run.engines
        if shown.schedule.genset_on[place].any()
    ]
    traces += split.machine(shown, (f"PTI, {name}", f"PTO, {name}"), -taken_kw, taken_kw)
    load = split.load(shown, f"Propeller, {name}", run.propeller_kw, run.unserved_kw, f", {name}")
    return traces + [trace | {"showlegend": False} for trace in load]


def machine_key(shown: Shown) -> list[theme.Trace]:
    """One entry in the legend for the shaft machines' areas in every panel. It draws nothing."""
    if not any(np.abs(run.machine_kw).max() > split.NOISE_KW for run in shown.shafts):
        return []
    name, look = "PTO and PTI", {"hoverinfo": "skip", "hovertemplate": None}
    return [stepped.area(shown, name, np.zeros(1), theme.SHAFT_MACHINE, stackgroup="key", **look)]


def state_strips(shown: Shown, cells: Grid) -> tuple[list[theme.Trace], list[dict[str, Any]]]:
    """A row for each shaft, its labels, and an invisible line that names the state on hover."""
    rows = np.array([_commonest(run, cells) for run in shown.shafts])
    traces = [bands(rows, STATE_COLOURS, cells) | {"name": "Propulsion", "ygap": 2}]
    words = np.array([f"{state}: {why}" for state, why in zip(STATES, MEANINGS, strict=True)])
    for row, run in enumerate(shown.shafts):
        text = words[_commonest(run, shown.cells)].tolist()
        name = f"Drive, {short(run.shaft.name)}"
        traces.append(stepped.hover_line(shown, name, text, row))
    labels = [
        label | {"y": row}
        for row, states in enumerate(rows)
        for label in band_labels(states, ("", *STATES[1:]), cells)
    ]
    return traces, labels


def _commonest(run: ShaftRun, cells: Grid) -> Ints:
    """In each cell, the state that lasts longest."""
    shares = [cells.mean((run.states == state).astype(np.float32)) for state in range(len(STATES))]
    return np.asarray(np.argmax(shares, axis=0))
