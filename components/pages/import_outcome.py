"""The outcome of reading a log: questions, figures and plots, and the file's first rows."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from dash import html

from components.pages.import_controls import OPTIONS
from components.plots import log as plots
from components.plots.sketches import load_sketch
from components.ui import cards
from components.ui import format as fmt
from components.ui.parts import Node, count, note, tag
from components.views.types import Finding, Log, Notes, Reading
from solver.arrays import Floats

ANSWER = "import-answer"
PLOT = "import-plot"

_ELAPSED = ("seconds", "minutes", "hours")
_OFFERED = {
    "unit": ("W", "kW", "MW"),
    "dates": ("day_first", "month_first"),
    "time": _ELAPSED,
    "durations": ("durations", "minutes", "hours"),
}
_SKETCH_POINTS = 160


def outcome(reading: Reading) -> list[Node]:
    notes = reading.notes
    asked = [finding for finding in notes.findings if finding.asks]
    told = [html.Li(finding.text) for finding in notes.findings if not finding.asks]
    parts: list[Node] = [note(problem.message, tone="bad") for problem in reading.problems]
    if reading.problems and notes.answers:
        buttons = [answer(label, changes, "asked") for label, changes in notes.answers.items()]
        parts.append(html.Div(buttons, className="kw-buttons"))
    if "only" in notes.found:
        again = answer("Choose other rows", {"only": None}, "only", "kw-link")
        parts.append(html.Div([f"Rows read: {notes.found['only']}. ", again]))
    parts += [_question(finding, notes, i) for i, finding in enumerate(asked)]
    if whole := reading.whole:
        used = reading.cropped or whole
        parts += [_figures(used), _over_time(whole, used, notes)]
    if told:
        parts.append(cards.card("Found in the log", html.Ul(told, className="kw-import-found")))
    if log := reading.cropped:
        parts.append(
            cards.cards(
                cards.plot_card("Load-duration curve", plots.duration_curve(log)),
                cards.plot_card("Time at each load", plots.histogram(log)),
            )
        )
    return [*parts, _first_rows(notes)]


def answer(label: str, changes: dict[str, Any], place: object, look: str = "") -> Node:
    """A button that makes these choices."""
    key = {"type": ANSWER, "place": str(place), "changes": json.dumps(changes)}
    return html.Button(label, id=key, className=f"kw-button small {look}")


def _question(finding: Finding, notes: Notes, place: int) -> Node:
    key = finding.option or ""
    in_use = notes.found.get(key)
    labels = OPTIONS.get(key, {})
    offered = _OFFERED.get(finding.kind, tuple(labels))
    buttons = [answer("That is right", {key: in_use}, place, "primary")] if in_use else []
    buttons += [answer(labels[v], {key: v}, place) for v in offered if v != in_use]
    if not labels:
        buttons.append(html.Span("Or change it on the left.", className="kw-muted"))
    body = html.Div(
        [html.Span(finding.text), html.Div(buttons, className="kw-buttons")],
        className="kw-import-question",
    )
    return note(body, tone="warn")


def _energy(kwh: float) -> str:
    return fmt.quantity(kwh / 1000, "MWh") if abs(kwh) >= 1e5 else fmt.quantity(kwh, "kWh")


def _figures(log: Log) -> Node:
    start = f"from {log.start[:16].replace('T', ' ')}" if log.start else ""
    return cards.stats(
        [
            cards.stat("Electrical energy" if log.shafts else "Energy", _energy(log.energy_kwh)),
            cards.stat("Mean", fmt.quantity(log.energy_kwh / log.duration_h, "kW")),
            cards.stat("Peak", fmt.quantity(float(log.load_kw.max()), "kW")),
            cards.stat("Duration", fmt.duration(log.duration_h * 3600), start),
            cards.stat("Step", fmt.duration(log.step_s), count(len(log.load_kw), "reading")),
        ]
    )


def _over_time(whole: Log, used: Log, notes: Notes) -> Node:
    uncrop = answer(
        "Use the whole log", {"crop_from_h": None, "crop_to_h": None}, "crop", "kw-link"
    )
    hint = [
        "Drag across the plot to use only that time range. ",
        uncrop if used is not whole else None,
    ]
    plot = plots.over_time(whole, used, notes.findings)
    return cards.plot_card("The load as it is read", plot, note=hint, id=PLOT)


def _first_rows(notes: Notes) -> Node:
    if not notes.first_rows:
        return None
    width = max(map(len, notes.first_rows))
    rows = [[i, *row, *[""] * (width - len(row))] for i, row in enumerate(notes.first_rows, 1)]
    head = ["Row", *(str(i + 1) for i in range(width))]
    marked = notes.found.get("header_row", 0) - 1
    table = cards.table("The file's first rows", head, rows, text_columns=0, marked=marked)
    return cards.card("The file's first rows", table)


def _sketch(kw: Floats) -> Node:
    starts = np.linspace(0, len(kw), _SKETCH_POINTS, endpoint=False).astype(int)
    shape = (np.maximum.reduceat(kw, starts) / max(float(kw.max()), 1e-9)).clip(0)
    return html.Span(load_sketch(shape.tolist()), className="kw-sketch")


def shaft_glances(shaft_kw: Mapping[str, Floats], spans_s: Floats | None = None) -> list[Node]:
    """Each shaft's power, to go under the `glance` at the electrical load."""
    rows = []
    for name, kw in shaft_kw.items():
        mean, peak = (
            fmt.quantity(float(v), "kW") for v in (np.average(kw, weights=spans_s), kw.max())
        )
        words = html.P([html.Strong(f"Propeller, {name}"), f" mean {mean}, peak {peak}"])
        rows.append(html.Div([_sketch(kw), words], className="kw-glance-shaft"))
    return rows


def glance(load_kw: Floats, duration_h: float, energy_kwh: float, *below: Node) -> Node:
    """A summary of a load, for its profile's card."""
    peak_kw = float(load_kw.max())
    figures = {
        "Duration": fmt.duration(duration_h * 3600),
        "Energy": _energy(energy_kwh),
        "Mean": fmt.quantity(energy_kwh / duration_h, "kW"),
        "Peak": fmt.quantity(peak_kw, "kW"),
    }
    listed = html.Dl([html.Div([html.Dt(k), html.Dd(v)]) for k, v in figures.items()])
    return html.Div([_sketch(load_kw), listed, *below], className="kw-glance")


def remarks(reading: Reading) -> Node:
    findings = reading.notes.findings
    if asked := [finding.text for finding in findings if finding.asks]:
        more = f" And {count(len(asked) - 1, 'more question')}." if len(asked) > 1 else ""
        return note(html.Strong("Please check. "), asked[0], more, tone="warn")
    return tag(f"{count(len(findings), 'finding')} in the log") if findings else None
