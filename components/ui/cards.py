"""The pieces that results are laid out with. Their styles are in `assets/results.css`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.ui.parts import own
from components.ui.theme import GRAPH_CONFIG, Plot, Tone

_ZOOM = (
    ("left", "‹", "Move left"),
    ("right", "›", "Move right"),
    ("in", "+", "Zoom in"),
    ("out", "−", "Zoom out"),
    ("reset", "All", "Show all"),
)
_SAVE = (("png", "PNG", "Download as PNG"), ("svg", "SVG", "Download as SVG"))


def graph(plot: Plot, name: str, *, id: Any = None, zoom: bool = False) -> html.Div:
    """A plot with buttons to save it. `name` is what a screen reader says, and names the file."""
    buttons = [
        html.Button(text, title=label, type="button", **_attrs(label=label, tool=tool))
        for tool, text, label in (_ZOOM if zoom else ()) + _SAVE
    ]
    drawn = dcc.Graph(
        figure=plot,
        config=GRAPH_CONFIG | ({"doubleClick": "autosize"} if zoom else {}),  # type: ignore[arg-type]
        responsive=True,
        style=plot_style(plot),
        **({} if id is None else {"id": id}),
    )
    return html.Div(
        [html.Div(buttons, className="kw-plot-tools"), drawn],
        className="kw-plot",
        role="group",
        **_attrs(label=name),
    )


def plot_style(plot: Plot) -> dict[str, str]:
    """A style sheet may let a plot grow with the window, by setting `--kw-plot-room`."""
    return {"height": f"max({plot['layout']['height']}px, var(--kw-plot-room, 0px))"}


def _attrs(label: str, tool: str | None = None) -> dict[str, Any]:
    return {"aria-label": label} | ({"data-plot-tool": tool} if tool else {})


def card(title: str, *children: Any, note: Any = None, wide: bool = False) -> html.Section:
    """`note` is a line under the title. In `cards`, a wide one takes a whole row."""
    head = [html.H3(title), html.P(note) if note else None]
    return html.Section(
        [html.Div(head, className="kw-tile-head"), *children],
        className="kw-tile kw-wide" if wide else "kw-tile",
    )


def plot_card(
    title: str, plot: Plot, *, note: Any = None, wide: bool = False, id: Any = None
) -> html.Section:
    return card(title, graph(plot, title, id=id), note=note, wide=wide)


def cards(*children: Any) -> html.Div:
    """Two columns where there is room, otherwise one."""
    return html.Div([child for child in children if child is not None], className="kw-tiles")


def later(*children: Any) -> Any:
    """For `cards` below the first row: the browser draws these once it has painted the rest."""
    return own("Later", [child for child in children if child is not None])


def stat(label: str, value: str, note: str = "", tone: Tone = "plain") -> html.Div:
    """A key figure. `tone` colours the note."""
    parts = [html.Dt(label), html.Dd(value, className="kw-stat-value")]
    if note:
        parts.append(html.Dd(note, className=f"kw-stat-note kw-tone-{tone}"))
    return html.Div(parts, className="kw-stat")


def stats(items: Iterable[html.Div | None]) -> html.Dl:
    return html.Dl([item for item in items if item is not None], className="kw-stats kw-wide")


def table(
    name: str,
    head: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    text_columns: int = 1,
    marked: int | None = None,
) -> html.Div:
    """Columns after the first `text_columns` are numbers. Row `marked` is highlighted."""

    def kind(column: int) -> str:
        return "kw-words" if column < text_columns else ""

    header = html.Tr([html.Th(text, className=kind(i), scope="col") for i, text in enumerate(head)])
    body = [
        html.Tr(
            [html.Td(cell, className=kind(i)) for i, cell in enumerate(row)],
            className="kw-marked" if place == marked else "",
        )
        for place, row in enumerate(rows)
    ]
    return html.Div(
        html.Table([html.Thead(header), html.Tbody(body)]),
        className="kw-table",
        role="group",
        tabIndex=0,
        **_attrs(label=name),
    )


def notice(text: Any, tone: Tone = "plain") -> html.Div:
    return html.Div(text, className=f"kw-note kw-wide {tone}")


def empty(title: str, text: str = "") -> html.Div:
    """A placeholder that says why there is nothing to show."""
    return html.Div([html.H3(title), html.P(text)], className="kw-nothing kw-wide")


def swatch(colour: str, text: str) -> html.Span:
    """A name with the colour that it has in the plots."""
    return html.Span(text, className="kw-swatch", style={"--swatch": colour})


def picker(id: Any, label: str, options: Mapping[str, str], value: str) -> Any:
    """Side by side where the options are few and short, otherwise a list that drops down."""
    data: Any = [{"value": key, "label": text} for key, text in options.items()]
    shared = {"id": id, "data": data, "value": value, "size": "xs", **_attrs(label)}
    if len(options) <= 4 and sum(map(len, options.values())) <= 48:
        return dmc.SegmentedControl(transitionDuration=0, withItemsBorders=False, **shared)
    return dmc.Select(
        allowDeselect=False, w=min(240, 44 + 6 * max(map(len, options.values()))), **shared
    )
