"""Draws a Plotly figure as a PNG with Matplotlib, since Plotly itself would need a browser."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager, style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from components.export.pictures.frame import Frame
from components.export.pictures.overlays import draw_annotations, draw_legend, draw_shapes
from components.export.pictures.traces import draw_traces
from components.export.pictures.values import merged
from components.ui.theme import INK, Plot

WIDTH_PX = 720
# At 72 dots per inch, one of Matplotlib's points is one of Plotly's pixels.
_DPI, _SHARPNESS = 72, 2.2
# A letter that one font lacks is taken from the next. DejaVu Sans comes with Matplotlib.
_FONTS = (
    *("Arial", "Liberation Sans", "DejaVu Sans", "Microsoft YaHei", "Malgun Gothic"),
    *("Arial Unicode MS", "Noto Sans CJK JP"),
)
# Matplotlib's settings and fonts are shared by all threads.
_lock = threading.Lock()


def png_of(plot: Plot) -> bytes:
    file = io.BytesIO()
    with drawing(plot) as figure:
        figure.savefig(file, format="png", dpi=_DPI * _SHARPNESS)
    return file.getvalue()


@contextmanager
def drawing(plot: Plot) -> Iterator[Figure]:
    """Use the figure inside the block. Outside it, a name with two `$` would be a formula."""
    settings = {"font.family": _fonts(), "text.parse_math": False, "text.color": INK}
    with _lock, style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield _figure(plot)


def _figure(plot: Plot) -> Figure:
    own: dict[str, Any] = plot["layout"]
    layout = merged(own.get("template", {}).get("layout", {}), own)
    figure = Figure((WIDTH_PX / _DPI, layout.get("height", 320) / _DPI), _DPI)
    FigureCanvasAgg(figure)
    frame = Frame(figure, layout, plot["data"])
    keys = draw_traces(frame, plot["data"])
    draw_shapes(frame)
    frame.finish_axes()
    draw_annotations(frame)
    frame.fit(draw_legend(frame, keys))
    return figure


@cache
def _fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return [name for name in _FONTS if name in installed]
