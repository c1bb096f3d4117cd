"""All the designs of a sweep, with one point for each."""

from collections.abc import Callable, Sequence
from typing import Any

from components.plots.labels import short
from components.ui import format as fmt
from components.ui import theme
from components.views.names import investment_label, strategy_title
from components.views.sweep import is_rejected, on_front
from components.views.view import View
from solver.results.summary import Design
from solver.study.strategies import strategies

# What the saving can be plotted against: its title, its unit (None for money) and its value.
AXES: dict[str, tuple[str, str | None, Callable[[Design], float | None]]] = {
    "capex": ("Investment", None, lambda d: d.capex),
    "capacity": ("Capacity", "kWh", lambda d: d.capacity_kwh),
    "life": ("Battery life", "years", lambda d: d.life_years),
    "fuel": ("Fuel a year", "t", lambda d: d.fuel_t_per_year),
    "hours": ("Engine hours a year", "h", lambda d: sum(d.running_h_per_year.values())),
    "unserved": ("Unserved energy a year", "kWh", lambda d: d.unserved_kwh_per_year),
}
# Diamonds are kept for the Pareto front.
_SYMBOLS = ("circle", "square", "triangle-up", "cross", "triangle-down", "x", "star", "pentagon")


def _strategy_colours(designs: Sequence[Design]) -> dict[str | None, str]:
    """A strategy keeps its colour from run to run, whichever others are swept."""
    known = dict.fromkeys([*strategies(), *(design.strategy for design in designs)])
    return {strategy: theme.series_colour(i) for i, strategy in enumerate(known)}


def _key(name: str, colour: str, symbol: str, **more: Any) -> theme.Trace:
    """An entry of the legend that draws nothing."""
    marker = {"color": colour, "symbol": symbol, "size": 8}
    nothing = {"x": [None], "y": [None], "customdata": [], "hoverinfo": "skip"}
    return {"type": "scatter", "mode": "markers", "name": name, "marker": marker, **nothing, **more}


def sweep_plot(
    view: View, places: Sequence[int], names: Sequence[str], across: str = "capex"
) -> theme.Plot:
    """Each point's `customdata` is its design's index. The last trace marks the one shown.

    Colour is the strategy, and shape the battery type.
    """
    designs, currency = view.summary.designs, view.currency
    saving = view.summary.baseline is not None
    what = "Net saving" if saving else "Lifetime cost"
    title, unit, value = AXES[across]
    title = investment_label(view.study) if across == "capex" else title
    xs = [value(design) for design in designs]
    ys = [design.npv if saving else design.lifetime_cost for design in designs]
    x_divisor, x_unit = (1.0, unit) if unit else fmt.money_scale(xs, currency)
    y_divisor, y_unit = fmt.money_scale(ys, currency)

    def points(some: Sequence[int], **look: Any) -> theme.Trace:
        known = [(i, x, y) for i in some if (x := xs[i]) is not None and (y := ys[i]) is not None]
        return {
            "type": "scatter",
            "mode": "markers",
            "x": [round(x / x_divisor, 5) for _, x, _ in known],
            "y": [round(y / y_divisor, 5) for _, _, y in known],
            "customdata": [i for i, _, _ in known],
            "cliponaxis": True,
            **look,
        }

    def designs_trace(some: Sequence[int], **look: Any) -> theme.Trace:
        trace = points(some, hovertemplate="%{hovertext}<extra></extra>", **look)
        trace["hovertext"] = [
            f"{theme.plain(names[i])}<br>{what} {theme.plain(fmt.money(ys[i], currency))}"
            for i in trace["customdata"]
        ]
        return trace

    data = []
    if rejected := [i for i in places if is_rejected(designs[i])]:
        pale = {"color": theme.faded(theme.BASELINE, 0.5), "size": 5}
        data.append(designs_trace(rejected, name="Rejected", marker=pale, legendrank=2000))
    front = sorted((i for i in places if on_front(designs[i])), key=lambda i: designs[i].capex)
    if front:
        # It is a front in investment and cost; on other axes a line would mislead.
        joined = "lines+markers" if across == "capex" else "markers"
        diamond = {"symbol": "diamond-open", "size": 12, "color": theme.INK}
        line = {"color": theme.INK, "width": 1, "dash": "3px,3px"}
        look = {"marker": diamond, "line": line, "hoverinfo": "skip", "legendrank": 3000}
        data.append(points(front, name="Pareto front", mode=joined, **look))
    passed = [i for i in places if not is_rejected(designs[i])]
    colours, batteries = _strategy_colours(designs), dict.fromkeys(d.battery for d in designs)
    symbols = {battery: _SYMBOLS[i % len(_SYMBOLS)] for i, battery in enumerate(batteries)}
    for strategy in dict.fromkeys(designs[i].strategy for i in passed):
        some = [i for i in passed if designs[i].strategy == strategy]
        name, colour = short(strategy_title(designs[some[0]]), 26), colours[strategy]
        shapes = [symbols[designs[i].battery] for i in some]
        dot = {"color": colour, "symbol": shapes, "size": 8, "opacity": 0.85}
        data.append(designs_trace(some, name=name, marker=dot, legendgroup=name, showlegend=False))
        # The trace's own entry would take the shape of its first point.
        data.append(_key(name, colour, "circle", legendgroup=name))
    if len(symbols) > 1:
        for battery in dict.fromkeys(designs[i].battery for i in passed):
            data.append(_key(short(battery, 14), theme.MUTED, f"{symbols[battery]}-open"))
    ring = {"symbol": "circle-open", "size": 20, "color": theme.INK, "line": {"width": 2}}
    here = [view.place] if view.place in places else []
    data.append(points(here, name="Shown", marker=ring, hoverinfo="skip", showlegend=False))
    listed = sum(trace.get("showlegend", True) for trace in data)
    return theme.plot(
        data,
        # In a narrow card, each entry of the legend takes a row.
        380 + 19 * max(0, listed - 3),
        xaxis=theme.axis(f"{title} ({theme.plain(x_unit)})"),
        yaxis=theme.axis(
            f"{what} ({theme.plain(y_unit)})", zeroline=saving, zerolinecolor=theme.MUTED
        ),
        showlegend=True,
        uirevision=across,
    )
