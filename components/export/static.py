"""The dashboard's components as plain HTML, so that the report shows what the page shows."""

import re
from typing import Any

from dash import dcc
from dash.development.base_component import Component
from markupsafe import Markup, escape

from components.ui.theme import Plot

_ATTRIBUTES = {"className": "class", "colSpan": "colspan"} | {
    name: name for name in ("role", "scope", "title", "type", "src", "alt")
}
_EMPTY_TAGS = ("br", "hr", "img")


def static_html(node: Any, plots: list[Plot]) -> Markup:
    """Text is escaped. Each plot is added to `plots`, and leaves an empty element to draw it in."""
    if node is None:
        return Markup()
    if isinstance(node, list | tuple):
        return Markup().join(static_html(child, plots) for child in node)
    if not isinstance(node, Component):
        return escape(node)
    described = node.to_plotly_json()
    props = described["props"]
    if isinstance(node, dcc.Graph):
        plots.append(props["figure"])
        height = props["figure"]["layout"]["height"]
        return Markup('<div data-figure="{}" style="height:{}px"></div>').format(
            len(plots) - 1, height
        )
    # Controls need a server behind them.
    if described["namespace"] != "dash_html_components":
        return Markup()
    tag = described["type"].lower()
    pairs = [
        (_ATTRIBUTES.get(name, name), value)
        for name, value in props.items()
        if value and (name in _ATTRIBUTES or name.startswith(("aria-", "data-")))
    ]
    if props.get("style"):
        pairs.append(("style", _style(props["style"])))
    attributes = Markup().join(Markup(' {}="{}"').format(*pair) for pair in pairs)
    if tag in _EMPTY_TAGS:
        return Markup("<{}{}>").format(tag, attributes)
    inside = static_html(props.get("children"), plots)
    return Markup("<{0}{1}>{2}</{0}>").format(tag, attributes, inside)


def _style(style: dict[str, Any]) -> str:
    def declared(name: str, value: Any) -> str:
        unit = "px" if isinstance(value, int | float) and name in ("width", "height") else ""
        return f"{re.sub('(?=[A-Z])', '-', name).lower()}:{value}{unit}"

    return ";".join(declared(name, value) for name, value in style.items())
