"""A single-line diagram of a topology. Its styles are in `assets/topology.css`."""

from dash import html

from components.ui.format import quantity
from components.ui.theme import pack_colour
from components.views.packs import CASCADED_PACK, topology_title
from solver.results.summary import Design

_TEXT = {
    "parallel": "Each pack has its own converter.",
    "energy_cascade": "The energy pack's power passes through two converters.",
    "power_cascade": "The power pack's power passes through two converters.",
}


def topology_diagram(design: Design, marked: bool) -> html.Figure:
    topology = design.topology or "parallel"
    cascaded = CASCADED_PACK[topology]
    rows = []
    for place, pack in enumerate(design.installed):
        size = quantity(pack.capacity_kwh, "kWh") if pack.capacity_kwh else "none"
        box = html.Span(
            [html.B(pack.battery), size],
            className="kw-topology-pack",
            style={"borderColor": pack_colour(place)},
        )
        own = [_converter(), _wire()] if cascaded in (None, place) else []
        rows.append(html.Div([box, _wire(), *own]))
    shared = [] if cascaded is None else [_converter(), _wire()]
    drawing = [html.Div(rows, className="kw-topology-packs"), _wire(), *shared]
    return html.Figure(
        [
            html.Figcaption([html.B(topology_title(topology)), _TEXT[topology]]),
            html.Div([*drawing, html.Span("Bus", className="kw-topology-bus")]),
        ],
        className="kw-topology kw-chosen" if marked else "kw-topology",
    )


def _converter() -> html.Span:
    return html.Span("DC/DC", className="kw-topology-converter")


def _wire() -> html.I:
    return html.I(className="kw-topology-wire")
