"""Investment against yearly cost, for each plant with its best battery and with none."""

from typing import Any

from components.ui import format as fmt
from components.ui import theme
from components.views.plants import PlantFigures, PlantRow, annuity_of
from components.views.view import View


def plants_plot(view: View) -> theme.Plot:
    """A point's number is its plant's row in the table."""
    rows, currency = list(enumerate(view.summary.plants, 1)), view.currency
    groups = {
        "With its best battery": [(n, r, r.best) for n, r in rows if r.best and r.best.battery],
        "No battery": [(n, r, r.without_battery) for n, r in rows if r.without_battery],
    }
    every = [own for points in groups.values() for *_, own in points]
    x_scale, x_unit = fmt.money_scale([own.capex for own in every], currency)
    y_scale, y_unit = fmt.money_scale([own.yearly_cost for own in every], currency)
    traces: list[theme.Trace] = [
        {
            "type": "scatter",
            "mode": "markers+text",
            "name": name,
            "x": [own.capex / x_scale for *_, own in points],
            "y": [own.yearly_cost / y_scale for *_, own in points],
            "text": [str(number) for number, *_ in points],
            "textposition": "top center",
            "textfont": {"size": 12, "color": theme.INK},
            "marker": {"size": 12, "color": colour, "symbol": symbol},
            "cliponaxis": False,
            "hovertext": [_hover(row, own, currency) for _, row, own in points],
            "hovertemplate": "%{hovertext}<extra></extra>",
        }
        for (name, points), colour, symbol in zip(
            groups.items(), (theme.BATTERY, theme.BASELINE), ("circle", "square"), strict=True
        )
        if points
    ]
    xs = _padded([own.capex / x_scale for own in every] + [0.0])
    ys = _padded([own.yearly_cost / y_scale for own in every])
    notes: list[dict[str, Any]] = []
    today = next((r.without_battery for _, r in rows if not (r.fitted or r.removed)), None)
    best, annuity = rows[0][1].best, annuity_of(view.study)
    for name, own, dash in (("today", today, "dot"), ("the best", best, "dash")):
        if own is None or (own is best and best == today):
            continue
        line = [(own.yearly_cost + (own.capex - x * x_scale) / annuity) / y_scale for x in xs]
        traces.insert(0, _equal_cost(f"Same lifetime cost as {name}", xs, line, dash))
        where = {"x": own.capex / x_scale, "y": own.yearly_cost / y_scale, "yanchor": "top"}
        text = "Today" if own is today else "<b>Best</b>"
        notes.append(where | {"text": text, "yshift": -8})
    return theme.plot(
        traces,
        380,
        xaxis=theme.axis(f"Investment ({theme.plain(x_unit)})", range=xs, zeroline=True),
        yaxis=theme.axis(f"Yearly cost ({theme.plain(y_unit)})", range=ys),
        annotations=notes,
        showlegend=True,
    )


def battery_words(battery: str, capacity_kwh: float) -> str:
    return f"{fmt.quantity(capacity_kwh, 'kWh')} {battery}" if battery else "No battery"


def _hover(row: PlantRow, own: PlantFigures, currency: str) -> str:
    lines = (
        row.label,
        battery_words(own.battery, own.capacity_kwh),
        f"{fmt.money(own.capex, currency)} at the start",
        f"{fmt.money(own.yearly_cost, currency)} a year",
    )
    return "<br>".join(map(theme.plain, lines))


def _padded(values: list[float]) -> list[float]:
    low, high = min(values), max(values)
    room = 0.12 * ((high - low) or abs(high) or 1.0)
    return [low - room, high + room]


def _equal_cost(name: str, x: list[float], y: list[float], dash: str) -> theme.Trace:
    line = {"color": theme.MUTED, "width": 1.2, "dash": dash}
    style = {"mode": "lines", "line": line, "hoverinfo": "skip", "legendrank": 2000}
    return {"type": "scatter", "name": name, "x": x, "y": y, **style}
