"""Plots of the cash-flow table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.plots.labels import name_margin
from components.ui import format as fmt
from components.ui import theme
from components.ui.theme import Plot, Trace, plain
from components.views.readings import KIND_NAMES, shown_cash
from components.views.types import Case
from solver.arrays import Floats

_MAX_LABELLED_REPLACEMENTS = 3


def payback_plot(case: Case, reference: Case | None = None, height: int = 340) -> Plot:
    """Cumulative cash flow. A `reference` case is drawn instead of the discounted line."""
    currency, years = case.study.currency, case.study.economics.life_years
    x, y = _balance(case)
    other_x, other_y = _balance(reference) if reference else _balance(case, discounted=True)
    scale, unit = fmt.money_scale([*other_y] if reference else [*y], currency)
    traces = [
        *_shading(x, y / scale),
        _line("Cumulative cash flow", x, y, scale, currency, {"color": theme.INK, "width": 2.5}),
    ]
    if not np.array_equal(y, other_y):
        name = "At the study’s prices" if reference else "Discounted"
        style = {"color": theme.MUTED, "width": 1.5, "dash": "dot"}
        traces.append(_line(name, other_x, other_y, scale, currency, style))
    notes = _replacement_notes(case, x, y / scale)
    if (even := case.appraisal.break_even_years) is not None:
        traces.append(_break_even_mark(even, theme.GAIN))
        late = even > 0.5 * years
        notes.append(
            {
                "x": even,
                "y": 0,
                "text": f"<b>Breaks even</b><br>after {fmt.years(even)}",
                "xanchor": "right" if late else "left",
                "yanchor": "bottom" if late else "top",
                "align": "right" if late else "left",
                "xshift": -8 if late else 8,
                "yshift": 6 if late else -6,
                "font": {"size": 13},
            }
        )
    low, high = min(y.min(), other_y.min(), 0) / scale, max(y.max(), other_y.max(), 0) / scale
    room = (high - low) or 1.0
    limits = [min(low - 0.1 * room, -0.22 * room), max(high + 0.06 * room, 0.22 * room)]
    plot = _against_years(traces, years, unit, height, notes, limits)
    if reference:
        # The title says what the main line is.
        traces[2]["showlegend"] = False
    return plot


def compared_plot(entries: Sequence[tuple[str, str, Case]]) -> Plot:
    """The cumulative cash flows of several cases in one currency, each with a name and colour."""
    currency = entries[0][2].study.currency
    curves = [_balance(case) for _, _, case in entries]
    scale, unit = fmt.money_scale([abs(y).max() for _, y in curves], currency)
    traces = []
    for (name, colour, case), (x, y) in zip(entries, curves, strict=True):
        group, style = {"legendgroup": colour}, {"color": colour, "width": 2.5}
        traces.append(_line(plain(name), x, y, scale, currency, style) | group)
        if (even := case.appraisal.break_even_years) is not None:
            traces.append(_break_even_mark(even, colour) | group)
    years = max(case.study.economics.life_years for _, _, case in entries)
    return _against_years(traces, years, unit, 380, [], None)


def waterfall_plot(case: Case, height: int = 340) -> Plot:
    """Present values, from the investment to the net saving, or else to the lifetime cost."""
    cash, kinds = shown_cash(case)
    a, currency, saving = case.appraisal, case.study.currency, case.has_payback
    steps = [a.present(cash.of(kind)) for kind in kinds]
    values = [*steps, a.present(cash.total)]
    ends = np.cumsum([0.0, *steps])
    scale, unit = fmt.money_scale([*ends], currency)
    low, high = ends.min() / scale, ends.max() / scale
    room = (high - low) or 1.0
    signs = ["+" if saving and value > 0 else "" for value in values]
    names, total = [KIND_NAMES[kind] for kind in kinds], "Net saving" if saving else "Lifetime cost"
    texts = [sign + fmt.money(value) for sign, value in zip(signs, values, strict=True)]
    # Every value stands to the right of its bar. On the left it could run into the names.
    rights = np.maximum(ends, [*ends[1:], 0.0]) / scale
    labels = [
        {"x": float(x), "y": row, "text": text, "xanchor": "left", "xshift": 3}
        for row, (x, text) in enumerate(zip(rights, texts, strict=True))
    ]
    trace = {
        "type": "waterfall",
        "orientation": "h",
        "y": [*names, f"<b>{total}</b>"],
        "x": [value / scale for value in values],
        "measure": ["relative"] * len(steps) + ["total"],
        "text": texts,
        "textposition": "none",
        "hovertext": [plain(fmt.money(value, currency)) for value in values],
        "hovertemplate": "%{y}: %{hovertext}<extra></extra>",
        "increasing": {"marker": {"color": theme.GAIN if saving else theme.BASELINE}},
        "decreasing": {"marker": {"color": theme.LOSS if saving else theme.GAIN}},
        "totals": {"marker": {"color": theme.INK}},
        "connector": {"line": {"color": theme.RULE, "width": 1}},
    }
    x_axis = theme.axis(
        f"Present value ({plain(unit)})",
        range=[low - 0.02 * room * (low < 0), high + 0.02 * room],
        showgrid=True,
        zeroline=True,
        fixedrange=True,
    )
    margin = {"l": name_margin([*names, total]), "r": 68}
    return theme.plot(
        [trace],
        height,
        xaxis=x_axis,
        yaxis=NAMES_DOWN,
        annotations=labels,
        waterfallgap=0.35,
        margin=margin,
    )


NAMES_DOWN = {
    "type": "category",
    "autorange": "reversed",
    "showgrid": False,
    "fixedrange": True,
    "tickfont": {"color": theme.INK},
}


def _balance(case: Case, discounted: bool = False) -> tuple[Floats, Floats]:
    curve = case.appraisal.balance(discounted=discounted)
    if curve is None:
        raise ValueError("A case with no baseline has no cash flow to add up.")
    return curve


def _line(
    name: str, x: Floats, y: Floats, scale: float, currency: str, style: dict[str, Any]
) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x.tolist(),
        "y": (y / scale).tolist(),
        "line": style,
        "hovertext": [plain(fmt.money(value, currency)) for value in y],
        "hovertemplate": "Year %{x}: %{hovertext}<extra></extra>",
    }


def _shading(x: Floats, y: Floats) -> list[Trace]:
    crossing = np.flatnonzero(y[:-1] * y[1:] < 0)
    share = y[crossing] / (y[crossing] - y[crossing + 1])
    x = np.insert(x, crossing + 1, x[crossing] + share * np.diff(x)[crossing])
    y = np.insert(y, crossing + 1, 0.0)
    return [
        {
            "type": "scatter",
            "mode": "none",
            "x": x.tolist(),
            "y": side(y, 0).tolist(),
            "fill": "tozeroy",
            "fillcolor": theme.faded(colour, 0.22),
            "showlegend": False,
            "hoverinfo": "skip",
        }
        for side, colour in ((np.minimum, theme.LOSS), (np.maximum, theme.GAIN))
    ]


def _break_even_mark(years: float, colour: str) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Break-even",
        "x": [years],
        "y": [0],
        "marker": {"size": 12, "color": colour, "line": {"color": theme.PAPER, "width": 2}},
        "cliponaxis": False,
        "showlegend": False,
        "hovertemplate": f"Breaks even after {fmt.years(years)}<extra></extra>",
    }


def _replacement_notes(case: Case, x: Floats, y: Floats) -> list[dict[str, Any]]:
    due = np.flatnonzero(case.appraisal.costs.of("replacements")).tolist()
    return [
        {
            "x": year,
            "y": float(y[x == year].max()),
            "text": "New cells",
            "xanchor": "right",
            "yanchor": "bottom",
            "font": {"color": theme.MUTED},
        }
        for year in (due if len(due) <= _MAX_LABELLED_REPLACEMENTS else due[:1])
    ]


def _against_years(
    traces: list[Trace],
    years: int,
    unit: str,
    height: int,
    notes: list[dict[str, Any]],
    limits: list[float] | None,
) -> Plot:
    step = 1 if years <= 12 else 5 if years <= 40 else 10
    return theme.plot(
        traces,
        height,
        xaxis=theme.axis("Years in service", range=[0, 1.01 * years], dtick=step, fixedrange=True),
        yaxis=theme.axis(
            plain(unit[0].upper() + unit[1:] if " " in unit else unit),
            zeroline=True,
            zerolinecolor=theme.MUTED,
            fixedrange=True,
            **({"range": limits} if limits else {}),
        ),
        annotations=notes,
        showlegend=True,
    )
