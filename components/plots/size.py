"""Net saving against battery capacity."""

from typing import Any

from components.plots.labels import short
from components.ui import format as fmt
from components.ui import theme
from components.views.ceiling import FORESIGHT
from components.views.view import View
from solver.results.summary import Design, SizePoint


def size_plot(view: View) -> theme.Plot:
    """With no baseline there is no saving to state, and the lifetime cost is drawn."""
    saving = view.summary.baseline is not None
    what = "Net saving" if saving else "Lifetime cost"

    def value(point: SizePoint | Design) -> float | None:
        return point.npv if saving else point.lifetime_cost

    scans = [(design, design.sizing.scan) for design in view.summary.designs if design.sizing]
    every = [value(design) for design, _ in scans] + [value(p) for _, scan in scans for p in scan]
    every += [value(design.headline) for design, _ in scans]
    values = [v for v in every if v is not None]
    divisor, unit = fmt.money_scale(values, view.currency)

    def points(design: Design, sizes: Any, how: str = FORESIGHT) -> dict[str, Any]:
        return {
            "type": "scatter",
            "name": short(design.battery),
            "legendgroup": theme.plain(design.battery),
            "x": [point.capacity_kwh for point in sizes],
            "y": [None if (v := value(point)) is None else v / divisor for point in sizes],
            "hovertext": [
                theme.plain(
                    f"{fmt.quantity(point.capacity_kwh, 'kWh')}, "
                    f"{fmt.quantity(point.converter_kw, 'kW')} converter: "
                    f"{what.lower()} {fmt.money(value(point), view.currency)} {how}"
                )
                for point in sizes
            ],
            "hovertemplate": "%{hovertext}<extra>%{fullData.name}</extra>",
            "cliponaxis": False,
        }

    lines, labels, backing = [], [], theme.faded(theme.PAPER, 0.75)
    marks: list[theme.Trace] = []
    chosen = [design for design, _ in scans if design.capacity_kwh]
    for design, scan in scans:
        colour = view.colour(design)
        look = {"line": {"color": colour, "width": 2.2}, "marker": {"size": 5}}
        lines.append(points(design, scan) | look | {"mode": "lines+markers"})
        if not design.capacity_kwh:
            continue
        ring = {"size": 14, "color": colour, "line": {"color": theme.PAPER, "width": 2.5}}
        marks.append(
            points(design, [design]) | {"mode": "markers", "marker": ring, "showlegend": False}
        )
        # Only one label, so that none overlap. The table under the plot has the rest.
        if design is view.optimum or len(chosen) == 1:
            limit = design.sizing.limited_by if design.sizing else ""
            text = f"<b>{short(design.label, 40)}</b>"
            text += f"<br>set by {theme.plain(limit)}" if limit else ""
            where = {"x": design.capacity_kwh, "y": marks[-1]["y"][0], "yanchor": "bottom"}
            labels.append(where | {"text": text, "yshift": 10, "bgcolor": backing})

    for design in (design for design in chosen if design.under_controller):
        diamond = {"size": 12, "symbol": "diamond", "color": theme.PAPER}
        diamond |= {"line": {"color": view.colour(design), "width": 2.5}}
        name = (
            "Under the controller" if len(chosen) == 1 else f"{short(design.battery)}, controller"
        )
        mark = points(design, [design.headline], "under the controller")
        marks.append(mark | {"mode": "markers", "marker": diamond, "name": name})
        if design is view.optimum:
            text = f"{fmt.money(value(design.headline), view.currency)} under the controller"
            where = {"x": design.capacity_kwh, "y": mark["y"][0], "yanchor": "top"}
            labels.append(where | {"text": theme.plain(text), "yshift": -10, "bgcolor": backing})

    low, high = min(values, default=0) / divisor, max(values, default=0) / divisor
    life = fmt.years(view.study.economics.life_years)
    room = 0.22 * ((high - low) or abs(high) or 1)
    return theme.plot(
        lines + marks,
        360,
        xaxis=theme.axis("Battery capacity (kWh)", rangemode="tozero", showline=not saving),
        yaxis=theme.axis(
            f"{what} over {life} ({theme.plain(unit)})",
            range=[low - room / 4, high + (room if labels else room / 4)],
            zeroline=saving,
            zerolinecolor=theme.MUTED,
        ),
        annotations=labels,
        showlegend=True,
    )
