"""The bands of the operation plot: which engines run, and the mode that the ship is in."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.plots.binary import packed
from components.plots.labels import short
from components.plots.time_axis import placing
from components.ui import theme
from components.views.timeline import Grid, moment
from solver.arrays import Ints
from solver.schedule import Schedule
from solver.study.model import Study

_OFF = theme.faded(theme.BASELINE, 0.16)
# A label's letter takes about this share of a narrow plot's width.
_LETTER = 0.013


def engine_strips(schedule: Schedule, places: Sequence[int], cells: Grid) -> theme.Trace:
    """A row for each engine of `places`. A run shorter than a pixel is drawn one pixel wide."""
    on = cells.highest(schedule.genset_on)[list(places)]
    codes = on * np.arange(1, len(places) + 1)[:, None]
    colours = [_OFF, *(theme.genset_colour(place) for place in places)]
    return bands(codes, colours, cells) | {"name": "Running", "ygap": 4}


def mode_names(study: Study) -> list[str]:
    return ["no rules", *study.modes]


def mode_bands(study: Study, cells: Grid) -> tuple[theme.Trace, list[dict[str, Any]]]:
    """The bands and their labels."""
    names = mode_names(study)
    modes = cells.highest(cells.load.mode)
    tints = [theme.mode_colour(i) for i in range(-1, len(study.modes))]
    return bands(modes[None], tints, cells) | {"name": "Mode"}, band_labels(modes, names, cells)


def band_labels(codes: Ints, names: Sequence[str], cells: Grid) -> list[dict[str, Any]]:
    """A label on each band that has a name, and room for it."""
    keyed = np.where(cells.filled, codes, -1)
    starts = np.flatnonzero(np.diff(keyed, prepend=-2))
    labels = []
    for begin, end in zip(starts, [*starts[1:], len(codes)], strict=True):
        room, name = int((end - begin) / len(codes) / _LETTER), names[codes[begin]]
        if keyed[begin] >= 0 and name and room >= min(len(name), 8):
            middle = moment(cells.load, cells.start_s + (begin + end) / 2 * cells.width_s)
            labels.append({"x": middle, "y": 0, "text": short(name, room), "font": {"size": 11}})
    return labels


def bands(codes: Any, colours: Sequence[str], cells: Grid) -> theme.Trace:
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
