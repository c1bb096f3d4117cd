"""A load profile over time, with its modes and the number of gensets that it needs."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from components.plots.binary import packed
from components.ui import theme
from components.ui.parts import count
from components.views.thinning import POINTS, keep_peaks
from solver.arrays import Floats, Ints
from solver.loads.profile import LoadProfile

_HEIGHT = 250
_SHAFT_LINES = ({"color": theme.MUTED}, {"color": theme.WARNING, "dash": "dot"})


def profile_plot(
    load: LoadProfile, ratings_kw: Sequence[float], modes: Sequence[str]
) -> theme.Plot:
    time, kw, mode = _outline(load, load.load_kw)
    peak_kw, lowest_kw = float(np.nanmax(kw)), float(np.nanmin(kw))
    areas = [
        {
            "name": theme.plain(modes[m - 1]) if m else "No rules",
            "x": packed(time),
            "y": packed(np.where(mode == m, np.nan_to_num(kw), 0)),
            "mode": "lines",
            "line": {"width": 0, "shape": "hv"},
            "fill": "tozeroy",
            "fillcolor": theme.mode_colour(m - 1) if mode.any() else theme.faded(theme.DIESEL, 0.2),
            "hoverinfo": "skip",
        }
        for m in np.unique(mode).tolist()
    ]
    line = {
        "x": packed(time),
        "y": packed(kw),
        "mode": "lines",
        "line": {"color": theme.LOAD if mode.any() else theme.DIESEL, "width": 1, "shape": "hv"},
        "hovertemplate": "%{y:,.0f} kW at %{x:,.2f} h<extra></extra>",
        "showlegend": False,
    }
    levels = _levels(ratings_kw, peak_kw)
    across = {"xref": "paper", "x0": 0, "x1": 1, "type": "line"}
    dashed = {"color": theme.MUTED, "width": 1, "dash": "dot"}
    beside = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 4}
    top_kw = 1.08 * max(1.0, peak_kw, *levels.values())
    return theme.plot(
        [*areas, line],
        _HEIGHT,
        showlegend=bool(mode.any()),
        xaxis=_time_axis(load),
        yaxis=theme.axis(
            "Load (kW)" if load.shaft_kw is None else "Electrical load (kW)",
            range=[min(0.0, 1.08 * lowest_kw), top_kw],
        ),
        shapes=[across | {"y0": y, "y1": y, "line": dashed} for y in levels.values()],
        annotations=[
            beside | {"y": y, "text": count(n, "genset"), "font": {"color": theme.MUTED}}
            for n, y in levels.items()
        ],
        margin={"r": 76 if levels else 12},
    )


def _time_axis(load: LoadProfile) -> dict[str, Any]:
    if not (load.synthetic and load.clock_s == 0 and load.duration_h <= 24):
        return theme.axis("Time from the start (h)")
    hours = list(range(0, 25, 3))
    return theme.axis("Time of day", tickvals=hours, ticktext=[f"{h:02d}:00" for h in hours])


def shaft_trace(place: int, name: str) -> theme.Trace:
    """The look of a shaft's line. The second is dotted, since twin shafts often have one power."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": theme.plain(f"Propeller, {name}"),
        "line": {"width": 1.5, "shape": "hv", **_SHAFT_LINES[place % 2]},
        "hovertemplate": "%{y:,.0f} kW at %{x:,.2f} h",
        "showlegend": True,
    }


def even_shaft_traces(shaft_kw: Mapping[str, Floats], step_s: float) -> list[theme.Trace]:
    """For a load with no gaps."""
    traces = []
    for place, (name, kw) in enumerate(shaft_kw.items()):
        kept = keep_peaks([kw])
        x, y = np.append(kept, len(kw)) * step_s / 3600, np.append(kw[kept], kw[-1])
        traces.append(shaft_trace(place, name) | {"x": packed(x), "y": packed(y)})
    return traces


def shafts_plot(load: LoadProfile, shafts: Sequence[str], above: theme.Plot) -> theme.Plot:
    """On the time axis of the plot `above`. On one kW axis, the electrical load would be flat."""
    traces = []
    for place, (name, shaft_kw) in enumerate(zip(shafts, load.propeller_kw, strict=False)):
        time, kw, _ = _outline(load, shaft_kw)
        traces.append(shaft_trace(place, name) | {"x": packed(time), "y": packed(kw)})
    return theme.plot(
        traces,
        _HEIGHT,
        showlegend=True,
        xaxis=_time_axis(load),
        yaxis=theme.axis("Propeller power (kW)", rangemode="tozero"),
        margin=above["layout"]["margin"],
    )


def _outline(load: LoadProfile, load_kw: Floats) -> tuple[Floats, Floats, Ints]:
    """Hours, load and mode at enough points to keep every peak. The load is NaN in a gap."""
    after_s = load.time_s + load.step_s
    gaps = np.flatnonzero(
        load.time_s[1:] - after_s[:-1] > max(load.step_s / 2, after_s[-1] / POINTS)
    )
    # The last sample before a gap, like the last of all, holds for one more step.
    ends = np.append(gaps, load.steps - 1)
    kept = np.union1d(keep_peaks([load_kw, load.mode.astype(float)]), np.r_[ends, gaps + 1])
    time_s = np.r_[load.time_s[kept], after_s[ends], after_s[gaps]]
    kw = np.r_[load_kw[kept], load_kw[ends], np.full(len(gaps), np.nan)]
    order = np.argsort(time_s, kind="stable")
    return time_s[order] / 3600, kw[order], load.mode[np.r_[kept, ends, gaps]][order]


def _levels(ratings_kw: Sequence[float], peak_kw: float) -> dict[int, float]:
    """The total rating of the largest 1, 2, 3... gensets, until it covers the peak."""
    levels: dict[int, float] = {}
    for running, total_kw in enumerate(accumulate(sorted(ratings_kw, reverse=True)), 1):
        # Closer than this, the labels would overlap; far above the load, they would flatten it.
        if total_kw - max(levels.values(), default=0) > 0.1 * peak_kw and total_kw < 4 * peak_kw:
            levels[running] = total_kw
        if total_kw >= peak_kw:
            break
    return levels
