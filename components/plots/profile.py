"""A load profile over time, with its modes and the number of gensets that it needs."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from components.plots.binary import packed
from components.ui import theme
from components.ui.parts import count
from components.views.thinning import POINTS, keep_peaks
from solver.arrays import Floats, Ints
from solver.loads.profile import LoadProfile

_HEIGHT = 250


def profile_plot(
    load: LoadProfile, ratings_kw: Sequence[float], modes: Sequence[str]
) -> theme.Plot:
    time, kw, mode = _outline(load)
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
        xaxis=theme.axis("Time from the start (h)"),
        yaxis=theme.axis("Load (kW)", range=[min(0.0, 1.08 * lowest_kw), top_kw]),
        shapes=[across | {"y0": y, "y1": y, "line": dashed} for y in levels.values()],
        annotations=[
            beside | {"y": y, "text": count(n, "genset"), "font": {"color": theme.MUTED}}
            for n, y in levels.items()
        ],
        margin={"r": 76 if levels else 12},
    )


def _outline(load: LoadProfile) -> tuple[Floats, Floats, Ints]:
    """Hours, load and mode at enough points to keep every peak. The load is NaN in a gap."""
    after_s = load.time_s + load.step_s
    gaps = np.flatnonzero(
        load.time_s[1:] - after_s[:-1] > max(load.step_s / 2, after_s[-1] / POINTS)
    )
    # The last sample before a gap, like the last of all, holds for one more step.
    ends = np.append(gaps, load.steps - 1)
    kept = np.union1d(keep_peaks([load.load_kw, load.mode.astype(float)]), np.r_[ends, gaps + 1])
    time_s = np.r_[load.time_s[kept], after_s[ends], after_s[gaps]]
    kw = np.r_[load.load_kw[kept], load.load_kw[ends], np.full(len(gaps), np.nan)]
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
