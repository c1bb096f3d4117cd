"""A synthetic load, coloured by activity."""

from collections.abc import Sequence

import numpy as np

from components.plots.binary import packed
from components.ui import theme
from components.views.thinning import keep_peaks
from solver.arrays import Floats, Ints
from solver.study.reading import Activity


def activities_plot(
    activities: Sequence[Activity], step_s: float, load_kw: Floats, at: Ints
) -> theme.Plot:
    """Activities of one name share a colour."""
    names = [a.name or f"Activity {place + 1}" for place, a in enumerate(activities)]
    edges = np.searchsorted(at, np.arange(len(names) + 1))
    traces = []
    for place, name in enumerate(names):
        kw = load_kw[edges[place] : edges[place + 1]]
        kept = keep_peaks([kw], max(20, 2000 * len(kw) // len(load_kw)))
        colour = theme.series_colour(list(dict.fromkeys(names)).index(name) + 1)
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": theme.plain(name),
                "legendgroup": names.index(name) + 1,
                "showlegend": names.index(name) == place,
                "x": packed((edges[place] + np.append(kept, len(kw))) * step_s / 3600),
                "y": packed(np.append(kw[kept], kw[-1])),
                "line": {"color": colour, "width": 1.5, "shape": "hv"},
                "fill": "tozeroy",
                "fillcolor": theme.faded(colour, 0.2),
                "hovertemplate": "%{y:,.0f} kW at %{x:.2f} h",
            }
        )
    return theme.plot(
        traces,
        250,
        showlegend=True,
        xaxis=theme.axis("Hours"),
        yaxis=theme.axis("Load (kW)", rangemode="tozero"),
    )
