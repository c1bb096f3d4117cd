"""The single-line diagram of one compared plant. Its styles are in `assets/plants.css`."""

from typing import Any

from dash import html

from components.ui import format as fmt
from components.ui.icons import icon
from components.views.names import shaft_title
from components.views.plants import DrawnSection, DrawnShaft, Symbol


def plant_diagram(sections: list[DrawnSection]) -> html.Div:
    """Gensets are above the bus. The load, the battery and the shafts are below it."""
    sides: list[Any] = [_section(section) for section in sections]
    if len(sides) == 2:
        sides.insert(
            1, html.Div([html.Div(), html.Div()], className="kw-plant-tie", title="Bus tie")
        )
    return html.Div(sides, className="kw-plant-board")


def _section(section: DrawnSection) -> html.Div:
    below = [_unit([html.Span("Load")], icon("ship", 14), "load")]
    if section.battery_kwh:
        size = html.Span(fmt.quantity(section.battery_kwh, "kWh"))
        below.append(_unit([size], icon("battery", 14), "battery"))
    above = [_machine(genset, "G") for genset in section.gensets]
    return html.Div(
        [
            html.Div(above, className="kw-plant-above"),
            html.Div([*below, *map(_shaft, section.shafts)], className="kw-plant-below"),
            html.Strong(section.name) if section.name else None,
        ],
        className="kw-plant-side",
    )


def _shaft(shaft: DrawnShaft) -> html.Div:
    engines = [
        html.Div(_words(engine), className=f"kw-plant-main {engine.change}")
        for engine in shaft.engines
    ]
    drive = html.Div([html.Div(engines), shaft_title(shaft.name)], className="kw-plant-drive")
    machine = _machine(shaft.machine, "M") if shaft.machine else None
    return html.Div([machine, drive], className="kw-plant-shaft")


def _words(symbol: Symbol) -> list[Any]:
    change = html.Em(symbol.change) if symbol.change else None
    return [change, html.B(symbol.name, title=symbol.name), html.Span(symbol.rating)]


def _machine(symbol: Symbol, letter: str) -> html.Div:
    return _unit(_words(symbol), letter, symbol.change)


def _unit(words: list[Any], sign: Any, look: str) -> html.Div:
    parts = [html.Div(words), html.Span(sign, className="kw-plant-sign")]
    return html.Div(parts, className=f"kw-plant-unit {look}")
