"""Small plots with no axes, drawn as SVG so that a page can show them without Plotly."""

from collections.abc import Sequence

import numpy as np
from dash import html

from components.ui.icons import drawing
from components.ui.parts import Node, svg
from components.views.fuel_curves import sfoc_by_load
from solver.study.gensets import Genset
from solver.study.strategies import Strategy
from solver.words import figure

_CURVE_WIDTH, _CURVE_HEIGHT = 340, 64
_LOWEST_LOAD = 20
_SKETCH = (320, 56)
_PICTURE = (96, 48)


def load_sketch(shape: Sequence[float]) -> Node:
    """A load, given from 0 to 1, as a small picture."""
    width, height = _SKETCH
    points = " ".join(
        f"{i * width / (len(shape) - 1):.1f},{2 + (height - 4) * (1 - value):.1f}"
        for i, value in enumerate(shape)
    )
    area = f"M0,{height} {points} {width},{height}z"
    return [
        drawing(area, _SKETCH, _SKETCH, filled=True),
        drawing(f"M{points}", _SKETCH, _SKETCH, 1.2),
    ]


def strategy_sketch(strategy: Strategy) -> Node:
    width, height = _PICTURE

    def points(values: Sequence[float]) -> str:
        xs = [i * width / (len(values) - 1) for i in range(len(values))]
        return " ".join(
            f"{x:.1f},{(height - 2) * (1 - v) + 2:.1f}" for x, v in zip(xs, values, strict=True)
        )

    engines = f"M0,{height} {points(strategy.picture_engines)} {width},{height}z"
    layers = [
        drawing(engines, _PICTURE, _PICTURE, filled=True),
        drawing(f"M{points(strategy.picture_load)}", _PICTURE, _PICTURE),
    ]
    return html.Span(layers, className="kw-picture")


def sfoc_sketch(genset: Genset, where: str) -> Node:
    percent, sfoc = sfoc_by_load(genset, _LOWEST_LOAD)
    # Of equally good loads, the highest.
    best = len(sfoc) - 1 - int(np.argmin(sfoc[::-1].round(3)))
    xs = np.linspace(4, _CURVE_WIDTH - 4, len(percent))
    ys = _CURVE_HEIGHT - 22 - 36 * (sfoc - sfoc[best]) / max(np.ptp(sfoc), 0.1 * sfoc[best])
    line = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
    floor = _CURVE_HEIGHT - 15
    caption = f"Best: {figure(sfoc[best])} g/kWh at {percent[best]}% load, {where}"
    marks = [
        svg("path", d=f"M{xs[0]},{floor} {line} {xs[-1]},{floor}z", className="area"),
        svg("path", d=f"M{line}", className="line"),
        svg("circle", cx=round(xs[best], 1), cy=round(ys[best], 1), r=3),
        svg("text", f"{_LOWEST_LOAD}%", x=xs[0], y=_CURVE_HEIGHT - 2),
        svg("text", "100%", x=xs[-1], y=_CURVE_HEIGHT - 2, textAnchor="end"),
    ]
    picture = svg("svg", marks, viewBox=f"0 0 {_CURVE_WIDTH} {_CURVE_HEIGHT}", role="presentation")
    return html.Figure([html.Figcaption(caption), picture], className="kw-sfoc")
