"""The load duration curve of a year."""

from collections.abc import Sequence

import numpy as np

from components.ui import theme
from solver.arrays import Floats

_POINTS = 600


def load_duration_plot(loads_kw: Sequence[Floats], step_h: Sequence[float]) -> theme.Plot:
    """`step_h` has, for each load, the hours a year that one of its steps stands for."""
    kw = np.concatenate(loads_kw)
    order = np.argsort(-kw)
    ends_h = np.repeat(step_h, [len(load) for load in loads_kw])[order].cumsum()
    hours = np.linspace(0, ends_h[-1], _POINTS)
    line = {
        "type": "scatter",
        "mode": "lines",
        "x": hours.round(2).tolist(),
        "y": kw[order][np.searchsorted(ends_h, hours)].round(1).tolist(),
        "line": {"color": theme.DIESEL, "width": 2},
        "fill": "tozeroy",
        "fillcolor": theme.faded(theme.DIESEL, 0.2),
        "hovertemplate": "Above %{y:,.0f} kW for %{x:,.0f} h<extra></extra>",
    }
    return theme.plot(
        [line],
        250,
        xaxis=theme.axis("Hours a year"),
        yaxis=theme.axis("Load (kW)", rangemode="tozero"),
    )
