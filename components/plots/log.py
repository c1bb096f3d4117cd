"""A log as it was read: over time with its repairs, and by load."""

import textwrap
from collections.abc import Sequence

import numpy as np

from components.plots.binary import packed
from components.plots.profile import shaft_trace
from components.ui import theme
from components.ui.theme import Plot, Trace
from components.views.thinning import keep_peaks
from components.views.types import Finding, Log
from solver.arrays import Floats

_MARKS = {
    "Clock": (("clock", "repeats", "order"), theme.SHORE, "diamond"),
    "Repaired": (("short_gaps", "text", "empty", "blanks", "stopped"), theme.WARNING, "circle"),
    "Suspect": (("sentinels", "spikes", "stuck", "negative", "counter"), theme.LOSS, "x"),
}
_MAX_MARKS = 300
_BINS = 30
# The share of the cropped range that is also shown on each side of it.
_MARGIN = 0.25


def _extent_h(log: Log) -> tuple[float, float]:
    held = log.held
    ends_s = held.seconds[0], held.seconds[-1] + held.spans_s[-1]
    return (ends_s[0] - log.origin_s) / 3600, (ends_s[1] - log.origin_s) / 3600


def over_time(whole: Log, used: Log, findings: Sequence[Finding]) -> Plot:
    """Hours from the start of the file. Dragging selects a time range."""
    (first, last), (begin, end) = _extent_h(whole), _extent_h(used)
    margin = _MARGIN * (end - begin)
    shown = max(first, begin - margin), min(last, end + margin)
    outside = [
        {
            "type": "rect",
            "x0": x0,
            "x1": x1,
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "fillcolor": theme.PAPER,
            "opacity": 0.7,
            "line": {"width": 0},
        }
        for x0, x1 in ((first, begin), (end, last))
        if x1 - x0 > 1e-9
    ]
    return theme.plot(
        [
            _line(whole, whole.load_kw, shown)
            | ({"name": "Electrical load"} if whole.shafts else {}),
            *(
                _line(whole, whole.shaft_kw(name), shown) | shaft_trace(place, name)
                for place, name in enumerate(whole.shafts)
            ),
            *_gaps(whole, findings),
            *_marks(whole, findings),
            _selectable(shown),
        ],
        height=250,
        xaxis=theme.axis("Hours from the start of the file", range=shown),
        yaxis=theme.axis("Load (kW)", rangemode="tozero", fixedrange=True, domain=[0, 0.93]),
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
        shapes=outside,
        dragmode="select",
        selectdirection="h",
        margin={"b": 44},
    )


def _line(log: Log, all_kw: Floats, shown_h: tuple[float, float]) -> Trace:
    held = log.held
    from_s, to_s = (log.origin_s + 3600 * hours for hours in shown_h)
    low = max(0, int(np.searchsorted(held.seconds, from_s)) - 1)
    window = slice(low, int(np.searchsorted(held.seconds, to_s)) + 1)
    starts, load_kw = held.seconds[window], all_kw[window]
    ends = starts + held.spans_s[window]
    # The line breaks where time was left out, if that is wide enough to see.
    stops = np.flatnonzero(np.append(starts[1:] - ends[:-1] > (to_s - from_s) / 2000, True))
    kept = np.unique(np.concatenate([keep_peaks([load_kw]), stops, stops[:-1] + 1]))
    after = np.repeat(np.searchsorted(kept, stops) + 1, 2)
    x = np.insert(starts[kept], after, np.repeat(ends[stops], 2))
    tails = np.column_stack([load_kw[stops], np.full(len(stops), np.nan)]).ravel()
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "Load",
        "x": packed((x - log.origin_s) / 3600, "f8"),
        "y": packed(np.insert(load_kw[kept], after, tails)),
        "line": {"color": theme.DIESEL, "width": 1.2, "shape": "hv"},
        "hovertemplate": "%{y:,.0f} kW at %{x:,.2f} h<extra></extra>",
    }


def _spans_h(log: Log, finding: Finding) -> Floats:
    spans_s = np.zeros((0, 2)) if finding.spans_s is None else finding.spans_s
    return (spans_s[:: len(spans_s) // _MAX_MARKS + 1] - log.origin_s) / 3600


def _gaps(log: Log, findings: Sequence[Finding]) -> list[Trace]:
    spans = [span for f in findings if f.kind == "gaps" for span in _spans_h(log, f).tolist()]
    band = {
        "type": "scatter",
        "mode": "lines",
        "name": "Long gap",
        "x": [x for a, b in spans for x in (a, a, b, b, None)],
        "y": [0, 1, 1, 0, None] * len(spans),
        "yaxis": "y2",
        "fill": "toself",
        "fillcolor": theme.faded(theme.BASELINE, 0.35),
        "line": {"width": 0},
        "hoverinfo": "skip",
    }
    return [band] if spans else []


def _marks(log: Log, findings: Sequence[Finding]) -> list[Trace]:
    """A mark above each place, extended to a bar if the finding has a duration."""
    traces: list[Trace] = []
    for name, (kinds, colour, symbol) in _MARKS.items():
        marked = [f for f in findings if f.kind in kinds and f.spans_s is not None]
        for i, finding in enumerate(marked):
            spans = _spans_h(log, finding).tolist()
            text = "<br>".join(map(theme.plain, textwrap.wrap(finding.text, 60)))
            traces.append(
                {
                    "type": "scatter",
                    "mode": "lines+markers",
                    "name": name,
                    "legendgroup": name,
                    "showlegend": i == 0,
                    "x": [x for a, b in spans for x in (a, b, None)],
                    "y": [1, 1, None] * len(spans),
                    "yaxis": "y2",
                    "cliponaxis": False,
                    "line": {"color": colour, "width": 3},
                    "marker": {"color": colour, "symbol": symbol, "size": 7},
                    "hovertemplate": f"{text}<extra></extra>",
                }
            )
    return traces


def _selectable(shown_h: tuple[float, float]) -> Trace:
    """Plotly reports a dragged range only in a plot that has markers."""
    return {
        "type": "scatter",
        "mode": "markers",
        "x": shown_h,
        "y": [0, 0],
        "opacity": 0,
        "showlegend": False,
        "hoverinfo": "none",
    }


def _hours_by_load(log: Log, bins: int) -> tuple[Floats, Floats]:
    load_kw = log.load_kw
    span = min(0.0, float(load_kw.min())), max(float(load_kw.max()), 1e-6)
    seconds, edges_kw = np.histogram(load_kw, bins, span, weights=log.held.spans_s)
    return seconds / 3600, edges_kw


def duration_curve(log: Log) -> Plot:
    hours, edges_kw = _hours_by_load(log, 1000)
    filled = np.flatnonzero(hours)[::-1]
    share = 100 * np.cumsum(hours[filled]) / hours.sum()
    trace = {
        "type": "scatter",
        "mode": "lines",
        "x": packed(np.append(0, share)),
        "y": packed(np.append(edges_kw[-1], edges_kw[filled + 1])),
        "line": {"color": theme.DIESEL, "width": 2, "shape": "vh"},
        "fill": "tozeroy",
        "fillcolor": theme.faded(theme.DIESEL, 0.15),
        "hovertemplate": "%{y:,.0f} kW or more for %{x:.1f}% of the time<extra></extra>",
    }
    return theme.plot(
        [trace],
        height=190,
        xaxis=theme.axis("Share of the time (%)", range=[0, 100], fixedrange=True),
        yaxis=theme.axis("Load (kW)", rangemode="tozero", fixedrange=True),
        margin={"b": 44},
    )


def histogram(log: Log) -> Plot:
    hours, edges_kw = _hours_by_load(log, _BINS)
    trace = {
        "type": "bar",
        "x": packed((edges_kw[:-1] + edges_kw[1:]) / 2),
        "y": packed(hours),
        "marker": {"color": theme.DIESEL},
        "hovertemplate": "%{y:,.3~r} h near %{x:,.0f} kW<extra></extra>",
    }
    return theme.plot(
        [trace],
        height=190,
        xaxis=theme.axis("Load (kW)", fixedrange=True),
        yaxis=theme.axis("Hours", fixedrange=True),
        bargap=0.08,
        margin={"b": 44},
    )
