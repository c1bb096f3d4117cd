"""The plots of a ship that charges from the shore."""

from typing import Any

import numpy as np

from components.plots.labels import pack_name
from components.ui import format as fmt
from components.ui import theme
from components.views.shore import Day, PriceLine
from components.views.view import View
from solver.study.clock import clock_text

# From the lowest cost to the highest. Each is clear on white and on near-black.
_COSTS = [[0, "#009e73"], [0.15, "#7fd1b4"], [0.5, "#e8d98a"], [1, "#e69f00"]]


def _clock(hours: float) -> str:
    return clock_text(60 * round(60 * hours))


def _time_axis(day: Day) -> dict[str, Any]:
    first, last = float(day.hours[0]), float(day.hours[-1])
    every = next((h for h in (1 / 12, 0.25, 0.5, 1, 3) if (last - first) / h <= 9), 6)
    ticks = (np.arange(np.ceil(first / every), last / every + 1e-6) * every).tolist()
    return theme.axis(
        "Time of day" if day.has_clock else "Time from the start (hours:minutes)",
        range=[first, last],
        tickvals=ticks,
        ticktext=[_clock(hours) for hours in ticks],
        tickangle=0,
    )


def _curve(day: Day, name: str, values: Any, unit: str, **look: Any) -> theme.Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": day.hours.round(4).tolist(),
        "y": [None if np.isnan(value) else value for value in np.round(values, 4).tolist()],
        "hovertext": [_clock(hours) for hours in day.hours],
        "hovertemplate": f"%{{hovertext}}: {unit}<extra>%{{fullData.name}}</extra>",
        **look,
    }


def charge_plot(view: View, day: Day) -> theme.Plot:
    traces, lowest = [], 0.0
    for charge in day.charges:
        pack = view.design.installed[charge.pack]
        name = theme.plain(pack_name(view.study, pack, len(day.charges)))
        alone, colour = len(day.charges) == 1, theme.pack_colour(charge.pack)
        worn = {"color": theme.UNSERVED} if alone else {"color": colour, "dash": "dot"}
        for age, soc, line in (
            ("at end of life", charge.worn, {"width": 1.2, **worn}),
            ("new", charge.new, {"width": 1.8, "color": colour}),
        ):
            if soc is not None:
                title = age.capitalize() if alone else f"{name}, {age}"
                traces.append(_curve(day, title, 100 * soc, "%{y:.0f}%", line=line))
                lowest = min(lowest, 100 * float(soc.min()))
    floor = 100 * min(charge.soc_min for charge in day.charges)
    at_floor = {"xref": "paper", "x0": 0, "x1": 1, "y0": floor, "y1": floor}
    label = {"text": "Lowest allowed", "xref": "paper", "x": 0, "xanchor": "left", "y": floor}
    return theme.plot(
        traces,
        300,
        xaxis=_time_axis(day),
        yaxis=theme.axis("State of charge (%)", range=[lowest - 2, 102]),
        shapes=[
            {"type": "line", "line": {"color": theme.MUTED, "width": 1, "dash": "dash"}} | at_floor
        ],
        annotations=[label | {"yanchor": "bottom", "font": {"color": theme.MUTED}}],
        showlegend=True,
    )


def shore_power_plot(view: View, day: Day) -> theme.Plot:
    unit = theme.plain(f"{view.currency}/kWh")
    kw, price = (np.append(values, values[-1]) for values in (day.shore_kw, day.price_per_kwh))
    area = {"line": {"width": 0, "shape": "hv"}, "fill": "tozeroy", "fillcolor": theme.SHORE}
    steps = {"line": {"color": theme.INK, "width": 1.6, "shape": "hv"}, "yaxis": "y2"}
    return theme.plot(
        [
            _curve(day, "Shore power", kw, "%{y:,.0f} kW", **area),
            _curve(day, "Price", price, f"%{{y:.3~f}} {unit}", connectgaps=True, **steps),
        ],
        300,
        xaxis=_time_axis(day),
        yaxis=theme.axis("Shore power (kW)", range=[0, 1.3 * max(1.0, float(kw.max()))]),
        yaxis2=theme.axis(
            f"Price ({unit})",
            overlaying="y",
            side="right",
            showgrid=False,
            tickmode="auto",
            range=[0, 1.08 * (float(np.nan_to_num(price).max()) or 1)],
        ),
        margin={"r": 72},
    )


def cost_map_plot(view: View) -> theme.Plot:
    design = view.optimum
    assert design.shore and design.shore.cost_map
    grid = design.shore.cost_map
    divisor, unit = fmt.money_scale([c for row in grid.lifetime_cost for c in row], view.currency)
    columns, rows = range(len(grid.capacity_kwh)), range(len(grid.charger_kw))

    def said(kw: float, kwh: float, cost: float | None) -> str:
        amount = "not enough" if cost is None else fmt.money(cost, view.currency)
        return theme.plain(f"{fmt.quantity(kwh, 'kWh')}, {fmt.quantity(kw, 'kW')}: {amount}")

    cells = {
        "type": "heatmap",
        "x": list(columns),
        "y": list(rows),
        "z": [[cost and cost / divisor for cost in row] for row in grid.lifetime_cost],
        "hovertext": [
            [said(kw, kwh, cost) for kwh, cost in zip(grid.capacity_kwh, row, strict=True)]
            for kw, row in zip(grid.charger_kw, grid.lifetime_cost, strict=True)
        ],
        "hovertemplate": "%{hovertext}<extra></extra>",
        "colorscale": _COSTS,
        "xgap": 2,
        "ygap": 2,
        "showlegend": False,
        "colorbar": {
            "title": {"text": f"Lifetime cost ({theme.plain(unit)})", "side": "right"},
            "thickness": 12,
            "outlinewidth": 0,
            "tickfont": {"color": theme.MUTED, "size": 12},
        },
    }
    own_kw = max(design.shore_connections_kw.values())
    best = {
        "type": "scatter",
        "mode": "markers",
        "name": "Optimum",
        "x": [int(np.abs(np.array(grid.capacity_kwh) - design.capacity_kwh).argmin())],
        "y": [int(np.abs(np.array(grid.charger_kw) - own_kw).argmin())],
        "marker": {"size": 15, "symbol": "star", "color": theme.PAPER}
        | {"line": {"color": theme.INK, "width": 1.5}},
        "hovertext": [said(own_kw, design.capacity_kwh, design.lifetime_cost)],
        "hovertemplate": "%{hovertext}<extra>Optimum</extra>",
    }

    def axis(title: str, values: list[float]) -> dict[str, Any]:
        ticks = {"tickvals": list(range(len(values))), "ticktext": list(map(fmt.number, values))}
        return theme.axis(title, range=[-0.5, len(values) - 0.5], showgrid=False, **ticks)

    return theme.plot(
        [cells, best],
        340,
        xaxis=axis("Battery capacity (kWh)", grid.capacity_kwh),
        yaxis=axis("Charger power (kW)", grid.charger_kw),
        showlegend=True,
    )


def price_plot(view: View, line: PriceLine) -> theme.Plot:
    prices = [0.0, 1.4 * max(line.price_per_kwh, line.break_even_per_kwh, 0.01)]
    divisor, unit = fmt.money_scale(map(line.npv, prices), view.currency)
    per_kwh = f"{view.currency}/kWh"
    marks = {"Mean price now": line.price_per_kwh}
    if line.break_even_per_kwh > 0:
        marks["Breaks even"] = line.break_even_per_kwh

    def mark(name: str, price: float, colour: str) -> theme.Trace:
        amount = fmt.money(line.npv(price), view.currency)
        return {
            "type": "scatter",
            "mode": "markers",
            "name": theme.plain(f"{name}: {fmt.quantity(price, per_kwh, 2)}"),
            "x": [price],
            "y": [line.npv(price) / divisor],
            "marker": {"size": 12, "color": colour, "line": {"color": theme.PAPER, "width": 2}},
            "hovertext": [theme.plain(f"Net saving {amount}")],
            "hovertemplate": "%{hovertext}<extra>%{fullData.name}</extra>",
        }

    saving = {
        "type": "scatter",
        "mode": "lines",
        "x": prices,
        "y": [line.npv(price) / divisor for price in prices],
        "line": {"color": theme.SHORE, "width": 2.2},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    life = fmt.years(view.study.economics.life_years)
    return theme.plot(
        [saving, *map(mark, marks, marks.values(), (theme.BATTERY, theme.WARNING))],
        340,
        xaxis=theme.axis(f"Electricity price ({theme.plain(per_kwh)})", showline=False),
        yaxis=theme.axis(
            f"Net saving over {life} ({theme.plain(unit)})",
            zeroline=True,
            zerolinecolor=theme.MUTED,
        ),
        showlegend=True,
    )
