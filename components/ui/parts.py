"""Small parts of a page, and the dashboard's own browser components."""

import json
import time
from typing import Any

from dash import html

from components.ui.icons import icon

Node = Any

_TONE_ICONS = {"": "info", "good": "check", "warn": "alert", "bad": "alert"}


def own(kind: str, children: Node = None, **props: Any) -> Node:
    """One of the React components that assets/study-*.js and drop-zone.js define."""
    return {"namespace": "keelwatt", "type": kind, "props": props | {"children": children}}


def svg(element: str, children: Node = None, **props: Any) -> Node:
    """For the study page's own parts only: Dash has no SVG elements."""
    return {"type": element, "props": props | {"children": children}}


def attributes(named: dict[str, Any]) -> dict[str, Any]:
    """For `**`: HTML attributes such as aria-label, which Dash takes but its types do not list."""
    return named


def menu_item(label: str, does: dict[str, Any], text: str = "", **props: Any) -> html.Button:
    if not text:
        return button(label, does, "kw-menu-item", **props)
    lines = [html.Strong(label), html.Span(text, className="kw-muted")]
    return button(lines, does, "kw-menu-item two-lines", **props)


def button(label: Node, does: dict[str, Any], look: str = "", **props: Any) -> html.Button:
    """On the study page, a button that sends the edit `does`."""
    props["data-do"] = json.dumps(does)
    return html.Button(label, className=f"kw-button {look}", **props)


def icon_button(name: str, label: str, does: dict[str, Any], **props: Any) -> html.Button:
    return button(icon(name), does, "quiet square", title=label, **{"aria-label": label}, **props)


def note(*content: Node, tone: str = "") -> html.Div:
    return html.Div([icon(_TONE_ICONS[tone]), html.Div(list(content))], className=f"kw-note {tone}")


def tag(text: str, tone: str = "") -> html.Span:
    return html.Span(text, className=f"kw-tag {tone}")


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def ago(moment: float) -> str:
    """A time since the epoch, in words that need no time zone."""
    minutes = int(time.time() - moment) // 60
    if minutes < 60:
        return f"{minutes} min ago" if minutes > 0 else "just now"
    if minutes < 24 * 60:
        return f"{count(minutes // 60, 'hour')} ago"
    if minutes < 14 * 24 * 60:
        return f"{count(minutes // (24 * 60), 'day')} ago"
    return time.strftime("%d %b %Y", time.localtime(moment)).lstrip("0")
