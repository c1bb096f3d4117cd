"""Small pictures of what the forms describe, redrawn as it is typed."""

from collections import Counter
from dataclasses import dataclass, replace

from dash import html
from pydantic import ValidationError

from components.plots.sketches import sfoc_sketch
from components.ui.icons import icon
from components.ui.parts import Node, button
from components.views.form import Form, Path, dotted, is_number, lookup
from components.views.optional import standing
from components.views.plant_kind import BATTERY_ONLY, kind_of
from solver.study.gensets import Genset
from solver.words import figure

# More gensets than this do not fit side by side, so those with the same rating share a symbol.
_SYMBOLS = 6
_QUAYS = 2


@dataclass(frozen=True)
class Unit:
    """An engine or a shaft machine as a diagram labels it."""

    path: Path
    name: str
    rating: str
    # Empty where all engines burn the same.
    fuel: str
    # "optional", "candidate" or empty.
    standing: str = ""


def rating(form: Form, path: Path) -> str:
    kw = form.effective((*path, "rated_kw"))
    return f"{figure(kw)} kW" if is_number(kw) else "No rating"


def units(form: Form, engines: list[Path], grouped: bool = False) -> list[Unit]:
    found, differ = [], form.fuels_differ()
    for path in engines:
        place = form.fuel_place(form.given((*path, "fuel")))
        fuel = form.fuel_names()[place] if differ and place is not None else ""
        name = str(form.effective((*path, "name")))
        found.append(Unit(path, name, rating(form, path), fuel, standing(form, path)))
    if not grouped:
        return found
    first = {(unit.rating, unit.fuel, unit.standing): unit for unit in reversed(found)}
    alike = Counter((unit.rating, unit.fuel, unit.standing) for unit in found)
    return [replace(first[kind], name=f"{n} ×") for kind, n in alike.items()]


def by_section(form: Form) -> dict[str, list[Unit]]:
    """The sources on each section: its gensets, then the shore connections."""
    sections: dict[str, list[Path]] = {}
    for i, genset in enumerate(gensets := form.items("gensets")):
        sections.setdefault(str(lookup(genset, ["section"]) or ""), []).append(("gensets", i))
    shores = _shores(form, alone=len(sections) < 2)
    if form.items("shores") and not sections:
        return {"": shores}
    if kind_of(form) == BATTERY_ONLY:
        # Its gensets are those of another ship.
        return dict.fromkeys(sections, shores)
    grouped = len(gensets) + len(shores) > _SYMBOLS
    return {name: units(form, own, grouped) + shores for name, own in sections.items()}


def _shores(form: Form, alone: bool) -> list[Unit]:
    """Every connection can supply every section. Where room is short, they share a symbol."""
    found = [
        Unit(path, str(form.given((*path, "name")) or "Unnamed"), _limit(form, path), "")
        for path in (("shores", i) for i in range(len(form.items("shores"))))
    ]
    if len(found) <= (_QUAYS if alone else 1):
        return found
    return [Unit(found[0].path, "Shore", f"{len(found)} quays", "")]


def _limit(form: Form, shore: Path) -> str:
    kw = form.given((*shore, "max_kw"))
    return f"≤ {figure(kw)} kW" if is_number(kw) else "No rating"


def switchboard(form: Form) -> Node:
    """A single-line diagram: gensets above the bus, the load and the battery below it."""
    sections = by_section(form)
    if not 1 <= len(sections) <= 2:
        return None
    sides = [_side(name if len(sections) > 1 else "", own) for name, own in sections.items()]
    if len(sides) == 2:
        sides.insert(1, html.Span(html.Span("Tie"), className="kw-tie"))
    return html.Div(sides, className="kw-board fuels" if form.fuels_differ() else "kw-board")


def _shore_symbol(unit: Unit) -> Node:
    sign = html.Span(icon("bolt", 15), className="kw-symbol")
    goto = {"do": "goto", "step": "plant", "path": dotted((*unit.path, "max_kw"))}
    return button(
        [html.Strong(unit.name), html.Span(unit.rating), sign], goto, "kw-source-unit shore"
    )


def _side(name: str, own: list[Unit]) -> Node:
    gensets = [unit for unit in own if unit.path[0] != "shores"]
    sources = [
        button(
            [
                html.Strong(unit.name),
                *(html.Span(text) for text in (unit.rating, unit.fuel) if text),
                html.Span("G", className="kw-symbol"),
            ],
            {"do": "goto", "step": "plant", "path": dotted((*unit.path, "rated_kw"))},
            f"kw-source-unit {unit.standing}".strip(),
        )
        for unit in gensets
    ]
    sources += [_shore_symbol(unit) for unit in own[len(gensets) :]]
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
    """Fuel per kWh at the switchboard, or the flange, against load, with the best point marked."""
    keys = ("name", "rated_kw", "fuel_curve", "generator_efficiency")
    given = {key: value for key in keys if (value := form.effective((*path, key))) is not None}
    try:
        genset = Genset.model_validate(given)
    except ValidationError:
        return None
    return sfoc_sketch(
        genset, "at the flange" if path[0] == "main_engines" else "generator included"
    )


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
