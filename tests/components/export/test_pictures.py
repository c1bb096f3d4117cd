"""Plotly figures as Matplotlib draws them."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from components import plots
from components.export.pictures import drawing, png_of
from components.export.pictures.traces import TYPES
from components.plots.binary import packed
from components.plots.operation import operation_plot
from components.ui import theme
from tests.components import samples

RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)


def colours_at(traces, points, panel=0, **layout):
    """The colour of the picture at each point, which is in the units of a panel's axes."""
    with drawing(theme.plot(traces, **layout)) as figure:
        figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3]
    places = figure.axes[panel].transData.transform(points).astype(int)
    return [tuple(pixels[y, x].tolist()) for x, y in places]


def labels(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


def test_stacked_steps_add_up():
    area = {"x": [0, 1, 2], "stackgroup": "in", "line": {"width": 0, "shape": "hv"}}
    traces = [
        area | {"y": packed([2, 1, 1]), "fillcolor": "#ff0000"},
        area | {"y": [1, 1, 1], "fillcolor": "rgba(0,0,255,1)"},
    ]
    points = [(0.9, 1.8), (0.9, 2.8), (1.1, 1.8), (1.1, 2.2)]
    assert colours_at(traces, points) == [RED, BLUE, BLUE, WHITE]


@pytest.mark.parametrize(
    ("mode", "points"),
    [("group", [(-0.2, 1.8), (0.2, 0.8), (0.2, 1.3)]), ("stack", [(0, 1.8), (0, 2.8), (1, 2.3)])],
)
def test_bars_stand_side_by_side_or_on_each_other(mode, points):
    bars = [
        {"type": "bar", "x": ["a", "b"], "y": y, "marker": {"color": colour}}
        for y, colour in (([2, 1], "red"), ([1, 1], "blue"))
    ]
    assert colours_at(bars, points, barmode=mode) == [RED, BLUE, WHITE]


def test_a_waterfall_continues_from_the_bar_before():
    trace = {"type": "waterfall", "x": ["a", "b", "c"], "y": [-1, 3, 0]}
    trace |= {"measure": ["relative", "relative", "total"], "totals": {"marker": {"color": "blue"}}}
    trace |= {"increasing": {"marker": {"color": "red"}}}
    points = [(1, -0.8), (1, 1.8), (2, 1.8), (2, -0.7)]
    assert colours_at([trace], points) == [RED, RED, BLUE, WHITE]


@pytest.mark.parametrize("kind", ["heatmap", "contour"])
def test_a_map_has_its_rows_along_y(kind):
    trace = {"type": kind, "x": [0, 1, 2], "y": [10, 20], "z": [[0, 0, 0], [1, 1, 1]]}
    trace["colorscale"] = [[0, "red"], [0.5, "red"], [0.5, "blue"], [1, "blue"]]
    assert colours_at([trace], [(1.2, 10.5), (1.2, 19.5)]) == [RED, BLUE]


def test_a_shape_and_a_marker_go_to_their_own_subplot():
    dot = {"mode": "markers", "x": [5], "y": [50], "marker": {"color": "red", "size": 14}}
    box = {"type": "rect", "xref": "x2", "yref": "y2", "fillcolor": "blue"}
    layout = {
        "xaxis": {"domain": [0, 0.4]},
        "xaxis2": {"domain": [0.6, 1], "range": [0, 10]},
        "yaxis2": {"range": [0, 100]},
        "shapes": [box | {"x0": 7, "x1": 9, "y0": 10, "y1": 30}],
    }
    traces = [{"x": [0, 1], "y": [0, 1]}, dot | {"xaxis": "x2", "yaxis": "y2"}]
    assert colours_at(traces, [(5, 50), (8, 25), (2, 25)], 1, **layout) == [RED, BLUE, WHITE]


def test_the_operation_plot_keeps_its_panels_times_and_names():
    name = "_$x^$ <b>"
    result = samples.paying((name, "G2"))
    plot = operation_plot(result.study, result.schedules["design-1"][0])
    with drawing(plot) as figure:
        power, charge, strips = figure.axes
    assert labels(charge.yaxis) == ["0%", "50%", "100%"]
    assert labels(strips.yaxis) == [name, "G2"]
    assert {"00:00", "01:00", "04:00"} <= set(labels(strips.xaxis))
    assert power.get_xlim() == approx(strips.get_xlim())
    assert name in [text.get_text() for text in figure.legends[0].get_texts()]
    assert Image.open(io.BytesIO(png_of(plot))).width > 1400


def test_every_type_of_trace_in_the_dashboard_can_be_drawn():
    source = "".join(path.read_text("utf-8") for path in Path(plots.__file__).parent.glob("*.py"))
    axes_and_shapes = {"category", "log", "linear", "date", "line", "rect", "circle"}
    used = set(re.findall(r'"type": "(\w+?)(?:gl)?"', source)) - axes_and_shapes
    assert "heatmap" in used and used <= set(TYPES)
