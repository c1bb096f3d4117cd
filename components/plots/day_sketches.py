"""Small plots over the 24 hours of a day, drawn as SVG: a timetable's load, and a tariff."""

from collections.abc import Sequence

import numpy as np
from dash import html

from components.ui import theme
from components.ui.parts import Node, attributes, svg
from components.views.day import Day
from solver.arrays import Floats
from solver.study.clock import DAY_S

_WIDTH = 340
_TOP = 3


def day_sketch(day: Day, modes: Sequence[str]) -> Node:
    """The load, filled in the colour of each mode."""
    floor, top_kw = 58, float(day.load_kw.max())

    def outline(kw: Floats) -> str:
        changes = np.flatnonzero(np.diff(kw, prepend=-1))
        return _steps(changes / len(kw), kw[changes], top_kw, floor)

    areas = {m: outline(day.load_kw * (day.mode == m)) for m in np.unique(day.mode).tolist()}
    marks = [
        *(svg("path", d=f"{d}V{floor}H0z", fill=theme.mode_colour(m)) for m, d in areas.items()),
        svg("path", d=outline(day.load_kw), className="line"),
    ]
    legend = [
        html.Span([html.I(style={"background": theme.mode_colour(mode)}), modes[mode]])
        for mode in areas
        if mode >= 0
    ]
    picture = _over_the_day(marks, floor, "The load through the day")
    return [picture, html.Div(legend, className="kw-day-legend")]


def tariff_sketch(tariff: Sequence[tuple[int, float]]) -> Node:
    floor, (starts_s, prices) = 36, np.array(tariff).T
    line = _steps(starts_s / DAY_S, prices, float(prices.max()), floor)
    marks = [
        svg("path", d=f"{line}V{floor}H0z", fill=theme.faded(theme.SHORE, 0.2)),
        svg("path", d=line, className="line", style={"stroke": theme.SHORE, "strokeWidth": 1.5}),
    ]
    return _over_the_day(marks, floor, "The price through the day")


def _steps(starts: Floats, values: Floats, top: float, floor: float) -> str:
    """Each value holds from its start, a share of the day, until the next."""
    ys = floor - (floor - _TOP) * values / max(top, 1e-9)
    rest = "".join(f"H{x * _WIDTH:.2f}V{y:.1f}" for x, y in zip(starts[1:], ys[1:], strict=True))
    return f"M0,{ys[0]:.1f}{rest}H{_WIDTH}"


def _over_the_day(marks: list[Node], floor: int, label: str) -> Node:
    anchors = {0: "start", 6: "middle", 12: "middle", 18: "middle", 24: "end"}
    times = [
        svg("text", f"{hour:02d}:00", x=_WIDTH * hour / 24, y=floor + 12, textAnchor=anchor)
        for hour, anchor in anchors.items()
    ]
    named = attributes({"aria-label": label})
    view = f"0 0 {_WIDTH} {floor + 14}"
    return svg("svg", [*marks, *times], viewBox=view, className="kw-day", role="img", **named)
