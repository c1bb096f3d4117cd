"""Each pack's needs, and each topology's cost, against the threshold."""

from collections.abc import Sequence

import numpy as np

from components import theme
from components.figures.thinning import packed
from components.format import money_scale
from solver.compiled import Bools, Floats
from solver.electric.needs import NEEDS
from solver.electric.scan import Scan
from solver.results.summary import Design

POINTS = 600
_THRESHOLD = "Threshold: the most that the energy pack gives (kW)"


def topology_title(topology: str) -> str:
    return topology.replace("_", " ").capitalize()


def _line(name: str, x: Floats, y: Floats, hover: str, **line: object) -> theme.Trace:
    at = np.linspace(0, len(x) - 1, min(POINTS, len(x))).round().astype(int)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": packed(x[at]),
        "y": packed(np.where(np.isfinite(y), y, np.nan)[at]),
        "line": {"width": 2, **line},
        "hovertemplate": hover,
    }


def needs_figure(scan: Scan, place: int, threshold_kw: float) -> theme.Figure:
    """The highest of the four lines governs; the band behind them follows it."""
    pack, x, hover = scan.packs[place], scan.threshold_kw, "%{y:,.0f} kWh"
    band = theme.faded(theme.BASELINE, 0.35)
    traces = [_line("Size", x, pack.capacity_kwh, hover, color=band, width=11)]
    colours = theme.DIESEL, theme.BATTERY, theme.SHORE, theme.WARNING
    for (need, title), colour in zip(NEEDS.items(), colours, strict=True):
        traces.append(_line(title, x, pack.needs_kwh[need], hover, color=colour))
    chosen = {"x0": threshold_kw, "x1": threshold_kw, "y0": 0, "y1": 1, "yref": "paper"}
    return theme.figure(
        traces,
        xaxis=theme.axis(_THRESHOLD, hoverformat=",.0f"),
        yaxis=theme.axis("Capacity needed (kWh)", rangemode="tozero"),
        hovermode="x unified",
        shapes=[
            {"type": "line", "line": {"color": theme.MUTED, "width": 1, "dash": "dot"}, **chosen}
        ],
    )


def cost_figure(
    scans: Sequence[tuple[Scan, Bools]], designs: Sequence[Design], currency: str
) -> theme.Figure:
    """A line for each topology where it meets the limits, with a dot at its best threshold."""
    scale, unit = money_scale([design.lifetime_cost for design in designs], currency)
    hover = f"%{{y:,.3~r}} {theme.plain(unit)}"
    traces = []
    for place, (scan, allowed) in enumerate(scans):
        colour, name = theme.series_colour(place), topology_title(scan.topology or "")
        cost = np.where(allowed, scan.lifetime_cost, np.nan) / scale
        traces.append(_line(name, scan.threshold_kw, cost, hover, color=colour))
        traces += [
            {
                "type": "scatter",
                "mode": "markers",
                "x": [design.electric.threshold_kw],
                "y": [design.lifetime_cost / scale],
                "marker": {"color": colour, "size": 11, "line": {"color": theme.PAPER, "width": 2}},
                "showlegend": False,
                "hoverinfo": "skip",
            }
            for design in designs
            if design.electric and design.topology == scan.topology
        ]
    return theme.figure(
        traces,
        xaxis=theme.axis(_THRESHOLD, hoverformat=",.0f"),
        yaxis=theme.axis(f"Lifetime cost ({theme.plain(unit)})"),
        hovermode="x unified",
    )
