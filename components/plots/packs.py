"""Each pack's needs, and each topology's cost, against the threshold."""

from collections.abc import Sequence

import numpy as np

from components.plots.binary import packed
from components.plots.labels import short
from components.ui import format as fmt
from components.ui import theme
from components.views.packs import CASCADED_PACK, NEED_TITLES, topology_title
from components.views.types import Scan
from solver.arrays import Bools, Floats
from solver.results.summary import Design

POINTS = 600
# Green and amber are reserved for the two packs.
_COLOURS = theme.BASELINE, theme.DIESEL, theme.SHORE, theme.INK
NEED_COLOURS = dict(zip(NEED_TITLES, _COLOURS, strict=True))
TOPOLOGY_COLOURS = dict(
    zip(CASCADED_PACK, (theme.DIESEL, theme.SHORE, theme.BASELINE), strict=True)
)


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


def _dot(x: float, y: float, colour: str, symbol: str = "circle") -> theme.Trace:
    ring = {"color": theme.PAPER, "width": 2}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [x],
        "y": [y],
        "marker": {"color": colour, "size": 12, "symbol": symbol, "line": ring},
        "cliponaxis": False,
        "showlegend": False,
        "hoverinfo": "skip",
    }


def _threshold_axis(scan: Scan) -> dict[str, object]:
    return theme.axis(
        "Threshold: maximum power from the energy pack (kW)",
        range=[0, scan.threshold_kw[-1]],
        unifiedhovertitle={"text": "Threshold %{x:,.0f} kW"},
    )


def needs_plot(scan: Scan, place: int, threshold_kw: float) -> theme.Plot:
    """The highest of the four lines sets the size, which is drawn as a band behind them."""
    pack, x, hover = scan.packs[place], scan.threshold_kw, "%{y:,.0f} kWh"
    band = theme.faded(theme.pack_colour(place), 0.3)
    traces = [_line("Size", x, pack.capacity_kwh, hover, color=band, width=11)]
    traces[0]["showlegend"] = False
    for need, title in NEED_TITLES.items():
        traces.append(_line(title, x, pack.needs_kwh[need], hover, color=NEED_COLOURS[need]))
    size_kwh = float(np.interp(threshold_kw, x, pack.capacity_kwh))
    traces.append(_dot(threshold_kw, size_kwh, theme.pack_colour(place)))
    chosen = {"x0": threshold_kw, "x1": threshold_kw, "y0": 0, "y1": 1, "yref": "paper"}
    dashed = {"color": theme.BASELINE, "width": 1, "dash": "3px,3px"}
    return theme.plot(
        traces,
        xaxis=_threshold_axis(scan),
        yaxis=theme.axis("Capacity needed (kWh)", rangemode="tozero"),
        hovermode="x unified",
        shapes=[{"type": "line", "line": dashed, "layer": "below", **chosen}],
        margin={"t": 52, "r": 20},
        dragmode=False,
    )


def cost_plot(
    scans: Sequence[tuple[Scan, Bools]], designs: Sequence[Design], currency: str
) -> theme.Plot:
    """A line for each topology where it meets the limits, with a dot at its best threshold."""
    scale, unit = fmt.money_scale([design.lifetime_cost for design in designs], currency)
    hover = f"%{{y:,.3~r}} {theme.plain(unit)}"
    lines, dots, labels = [], [], []
    for scan, allowed in scans:
        colour = TOPOLOGY_COLOURS[scan.topology or ""]
        cost = np.where(allowed, scan.lifetime_cost, np.nan) / scale
        # At either end one pack is gone, and a cascade's second converter with it.
        inner = slice(1, -1)
        name = topology_title(scan.topology or "")
        lines.append(_line(name, scan.threshold_kw[inner], cost[inner], hover, color=colour))

    def mark(design: Design, kw: float, dot: theme.Trace, text: str, side: str) -> None:
        dots.append(dot)
        said = f"{text}<b>{theme.plain(fmt.money(design.lifetime_cost, currency))}</b>"
        where = {"x": kw, "y": design.lifetime_cost / scale, "xanchor": side, "align": side}
        shift = {"left": 6, "right": -6}.get(side, 0)
        above = side != "center"
        labels.append(
            where
            | {"text": said, "xshift": shift, "bgcolor": theme.faded(theme.PAPER, 0.75)}
            | {"yanchor": "bottom" if above else "top", "yshift": 6 if above else -8}
        )

    first = scans[0][0]
    ends = {
        first.packs[0].battery.name: (0, float(first.threshold_kw[-1]), "right"),
        first.packs[1].battery.name: (1, 0.0, "left"),
    }
    cheapest = min(designs, key=lambda design: design.lifetime_cost)
    for design in designs:
        total = design.lifetime_cost / scale
        if design.topology and design.electric and all(design.packs.values()):
            kw = design.electric.threshold_kw or 0
            dot = _dot(kw, total, TOPOLOGY_COLOURS[design.topology])
            if design is cheapest:
                mark(design, kw, dot, "Cheapest: ", "center")
            else:
                dots.append(dot)
        elif not design.topology and design.battery in ends:
            place, kw, side = ends[design.battery]
            dot = _dot(kw, total, theme.pack_colour(place), "square")
            mark(design, kw, dot, f"{short(design.battery)} alone: ", side)

    costs = np.concatenate([scan.lifetime_cost[allowed] for scan, allowed in scans]) / scale
    low, high = cheapest.lifetime_cost / scale, max(costs.max(), *(d["y"][0] for d in dots), 0)
    room = (high - low) or high or 1
    return theme.plot(
        lines + dots,
        xaxis=_threshold_axis(first),
        yaxis=theme.axis(
            f"Lifetime cost ({theme.plain(unit)})", range=[low - 0.2 * room, high + 0.1 * room]
        ),
        annotations=labels,
        hovermode="x unified",
        showlegend=True,
        margin={"r": 20},
        dragmode=False,
    )
