"""The bands of the operation plot: which gensets run, and the mode that the ship is in."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.plots.binary import packed
from components.plots.labels import short
from components.plots.time_axis import placing
from components.ui import theme
from components.views.timeline import Grid, moment
from solver.schedule import Schedule
from solver.study.model import Study

_OFF = theme.faded(theme.BASELINE, 0.16)
# A label's letter takes about this share of a narrow plot's width.
_LETTER = 0.013


def genset_strips(schedule: Schedule, places: Sequence[int], cells: Grid) -> theme.Trace:
    """A row for each genset of `places`. A run shorter than a pixel is drawn one pixel wide."""
    on = cells.highest(schedule.genset_on)[list(places)]
    codes = on * np.arange(1, len(places) + 1)[:, None]
    colours = [_OFF, *(theme.genset_colour(place) for place in places)]
    return _bands(codes, colours, cells) | {"name": "Running", "ygap": 4}


def mode_names(study: Study) -> list[str]:
    return ["no rules", *study.modes]


def mode_bands(study: Study, cells: Grid) -> tuple[theme.Trace, list[dict[str, Any]]]:
    """The bands, and a label on each that has room for one."""
    names = mode_names(study)
    modes = cells.highest(cells.load.mode)
    tints = [theme.mode_colour(i) for i in range(-1, len(study.modes))]
    keyed = np.where(cells.filled, modes, -1)
    starts = np.flatnonzero(np.diff(keyed, prepend=-2))
    labels = []
    for begin, end in zip(starts, [*starts[1:], len(modes)], strict=True):
        room = int((end - begin) / len(modes) / _LETTER)
        if keyed[begin] >= 0 and room >= min(len(names[modes[begin]]), 8):
            middle = moment(cells.load, cells.start_s + (begin + end) / 2 * cells.width_s)
            text = short(names[modes[begin]], room)
            labels.append({"x": middle, "y": 0, "text": text, "font": {"size": 11}})
    return _bands(modes[None], tints, cells) | {"name": "Mode"}, labels


def _bands(codes: Any, colours: Sequence[str], cells: Grid) -> theme.Trace:
    """A heat map whose codes are indices into `colours`. Gaps in the log stay blank."""
    colours = [*colours, "rgba(0,0,0,0)"]
    codes = np.where(cells.filled, codes, len(colours) - 1)
    return {
        "type": "heatmap",
        **placing(cells, shift=0.5),
        "z": packed(codes, "u2"),
        "zmin": 0,
        "zmax": len(colours) - 1,
        "colorscale": [[i / (len(colours) - 1), colour] for i, colour in enumerate(colours)],
        "showscale": False,
        "hoverinfo": "skip",
    }
