"""Traces of the operation plot, which hold one value for the length of each cell."""

from typing import Any

import numpy as np

from components.plots.binary import packed
from components.plots.time_axis import placing
from components.ui import theme
from components.views.shown import Shown
from solver.arrays import Floats

KW = "%{y:,.0f} kW"


def trace(shown: Shown, name: str, values: Floats, **settings: Any) -> theme.Trace:
    points = {"type": "scatter", "mode": "lines", "name": name, "y": packed(values)}
    return points | placing(shown.cells) | settings


def area(shown: Shown, name: str, kw: Floats, colour: str, **settings: Any) -> theme.Trace:
    """One more point ends the last cell."""
    look = {"line": {"width": 0, "shape": "hv", "color": colour}, "fillcolor": colour}
    stacked = {"stackgroup": "in", "hovertemplate": KW}
    return trace(shown, name, ended(kw), **stacked | look | settings)


def line(shown: Shown, name: str, values: Floats, colour: str, **settings: Any) -> theme.Trace:
    """Blank in a gap of the log, once the cell before the gap is ended."""
    filled = np.append(shown.cells.filled, False)
    before = np.roll(filled, 1)
    points = np.where(filled, ended(values), np.where(before, np.roll(ended(values), 1), np.nan))
    width = 1.5 if len(points) < 400 else 1 if len(points) < 1500 else 0.6
    look = {"color": colour, "width": width, "shape": "hv", "simplify": False}
    look |= settings.pop("line", {})
    return trace(shown, name, points, line=look, **settings)


def hover_line(shown: Shown, name: str, text: list[str], row: int = 0) -> theme.Trace:
    """An invisible line that names a band, since a narrow one has no room for a label."""
    invisible = {"line": {"width": 0}, "showlegend": False}
    hover = {"text": text, "hovertemplate": "%{text}"}
    return trace(shown, name, np.full(len(text), float(row)), **invisible, **hover)


def ended(values: Any) -> Any:
    return np.append(values, values[-1:])
