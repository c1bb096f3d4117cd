"""Small pictures of what the forms describe, redrawn as it is typed."""

from collections import Counter
from typing import Any

from dash import html
from pydantic import ValidationError

from components.plots.sketches import sfoc_sketch
from components.ui.icons import icon
from components.ui.parts import Node, button
from components.views.form import Form, Path, dotted, is_number, lookup
from solver.study.gensets import Genset
from solver.words import figure

# More gensets than this do not fit side by side, so those with the same rating share a symbol.
_SYMBOLS = 6


def switchboard(form: Form) -> Node:
    """A single-line diagram: gensets above the bus, the load and the battery below it."""
    gensets = dict(enumerate(form.items("gensets")))
    sections: dict[str, dict[int, Any]] = {}
    for i, genset in gensets.items():
        sections.setdefault(str(lookup(genset, ["section"]) or ""), {})[i] = genset
    if not 1 <= len(sections) <= 2:
        return None
    sides = [
        _side(name if len(sections) > 1 else "", own, len(gensets) > _SYMBOLS)
        for name, own in sections.items()
    ]
    if len(sides) == 2:
        sides.insert(1, html.Span(html.Span("Tie"), className="kw-tie"))
    return html.Div(sides, className="kw-board")


def _side(name: str, gensets: dict[int, Any], grouped: bool) -> Node:
    ratings = {i: lookup(genset, ["rated_kw"]) for i, genset in gensets.items()}
    words = {i: f"{figure(kw)} kW" if is_number(kw) else "No rating" for i, kw in ratings.items()}
    names = {i: str(lookup(genset, ["name"])) for i, genset in gensets.items()}
    if grouped:
        first = {text: i for i, text in reversed(words.items())}
        names = {first[text]: f"{n} ×" for text, n in Counter(words.values()).items()}
    sources = [
        button(
            [html.Strong(label), html.Span(words[i]), html.Span("G", className="kw-symbol")],
            {"do": "goto", "step": "plant", "path": dotted(("gensets", i, "rated_kw"))},
            "kw-source-unit",
        )
        for i, label in names.items()
    ]
    below = [
        html.Span([html.Span(icon(symbol, 15), className="kw-symbol"), label], className=symbol)
        for symbol, label in (("ship", "Load"), ("battery", "Battery"))
    ]
    return html.Div(
        [html.Div(sources), html.Div(below), html.Strong(name) if name else None],
        className="kw-side",
        style={"flexGrow": max(2, len(sources))},
    )


def sfoc_curve(form: Form, path: Path) -> Node:
    """Fuel per kWh at the switchboard against load, with the best point marked."""
    keys = ("name", "rated_kw", "fuel_curve", "generator_efficiency")
    given = {key: value for key in keys if (value := form.effective((*path, key))) is not None}
    try:
        genset = Genset.model_validate(given)
    except ValidationError:
        return None
    return sfoc_sketch(genset)


def year(form: Form) -> Node:
    """How much of the year the profiles fill, where all are given in days."""
    days = [lookup(profile, ["days_per_year"]) for profile in form.items("profiles")]
    if not days or not all(is_number(d) and d >= 0 for d in days):
        return None
    total = sum(days)
    if len(days) == 1 and total >= 365:
        return None
    parts = [html.Span(style={"width": f"{100 * d / max(total, 365):.1f}%"}) for d in days]
    rest = f"; the other {figure(365 - total)} are not counted" if total < 364.5 else ""
    text = html.P(f"{figure(total)} days a year{rest}.")
    return html.Div([html.Div(parts), text], className="kw-year")
