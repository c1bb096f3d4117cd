"""A histogram of historical fuel prices, coloured by price scenario."""

import numpy as np

from components.ui import format as fmt
from components.ui import theme
from components.views.types import Part
from solver.arrays import Floats

_BINS = 60


def histogram(prices: Floats, parts: list[Part], column: str) -> theme.Plot:
    edges = np.histogram_bin_edges(prices, min(_BINS, max(5, round(len(prices) ** 0.5 * 1.5))))
    bars = [
        {
            "type": "bar",
            "x": ((edges[:-1] + edges[1:]) / 2).tolist(),
            "y": np.histogram(prices[(prices >= p.lowest) & (prices <= p.highest)], edges)[
                0
            ].tolist(),
            "marker": {"color": theme.series_colour(i + 2)},
            "hovertemplate": "%{y} rows near %{x:,.4~r}<extra></extra>",
        }
        for i, p in enumerate(parts)
    ]
    line = {"color": theme.INK, "width": 1.5, "dash": "dot"}
    return theme.plot(
        bars,
        300,
        barmode="stack",
        bargap=0.08,
        barcornerradius=0,
        showlegend=False,
        margin={"t": 30},
        shapes=[
            {"type": "line", "x0": p.median, "x1": p.median, "y0": 0, "y1": 1, "yref": "paper"}
            | {"line": line}
            for p in parts
        ],
        annotations=[
            {
                "x": p.median,
                "y": 1,
                "yref": "paper",
                "yanchor": "bottom",
                "text": fmt.price(p.median),
            }
            for p in parts
        ],
        xaxis=theme.axis(f"{theme.plain(column)}, as in the file; dotted lines are the medians"),
        yaxis=theme.axis("Rows"),
    )
