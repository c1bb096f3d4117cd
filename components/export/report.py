"""The report as one HTML file with live plots, that needs no network and prints on A4."""

from importlib.resources import files
from typing import Any

from dash import html
from jinja2 import Environment
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from components.export import document
from components.export.document import (
    Block,
    Bullets,
    Figure,
    Heading,
    Paragraph,
    Readings,
    Table,
    Text,
)
from components.export.logo import data_url
from components.export.sections import document_of
from components.export.static import static_html
from components.ui import theme
from components.ui.cards import graph, stat, stats, swatch, table
from components.views.view import View

_CLASSES = {
    "verdict": "kw-verdict",
    "quiet": "kw-quiet",
    "note": "kw-note",
    "warning": "kw-note warn",
}


def report_html(view: View) -> str:
    content = document_of(view)
    cover, here = content.cover, files(__package__)
    plots: list[theme.Plot] = []
    chapters = [
        (chapter.title, static_html([*map(_block, chapter.blocks)], plots))
        for chapter in content.chapters
    ]
    template = Environment(autoescape=True).from_string((here / "report.html").read_text("utf-8"))
    return template.render(
        title=document.TITLE,
        cover=cover,
        logo=cover.logo and data_url(cover.logo.png),
        signature_head=document.SIGNATURE_HEAD,
        signers=document.SIGNERS,
        chapters=chapters,
        # Every character is written as its code, so none can end the string or the style sheet.
        footer="".join(f"\\{ord(letter):06x}" for letter in cover.reference),
        style=Markup((here / "report.css").read_text("utf-8")),
        plotly=Markup(get_plotlyjs()),
        # Plotly's encoder escapes the angle brackets that could end the script.
        plots=Markup(to_json_plotly({"figures": plots, "config": theme.GRAPH_CONFIG})),
    )


def _block(block: Block) -> Any:
    match block:
        case Heading():
            return (html.H4 if block.minor else html.H3)(block.text)
        case Paragraph():
            return html.P(_text(block.text), className=_CLASSES.get(block.look))
        case Bullets():
            return html.Ul([html.Li(_text(item)) for item in block.items])
        case Readings():
            listed = stats(stat(*item) for item in block.items)
            if not block.caption:
                return listed
            return html.Figure([_caption("Table", block), listed], className="kw-readings")
        case Table():
            head: list[Any] = [*map(_text, block.head)]
            rows = ([*map(_text, row)] for row in block.rows)
            drawn = table(
                block.caption, head, rows, text_columns=block.text_columns, marked=block.marked
            )
            dense = "kw-dense" if len(head) > 8 else None
            return html.Figure([_caption("Table", block), drawn], className=dense)
        case Figure():
            return html.Figure([graph(block.plot, block.caption), _caption("Figure", block)])


def _caption(kind: str, block: Figure | Table | Readings) -> html.Figcaption:
    note = "" if isinstance(block, Readings) else block.note
    title = html.Strong([html.Span(f"{kind} {block.number}. "), block.caption])
    return html.Figcaption([title, html.Small(note) if note else None])


def _text(text: Text) -> list[Any]:
    spans = []
    for span in text:
        shown: Any = swatch(span.swatch, span.text) if span.swatch else span.text
        shown = html.Strong(shown) if span.bold else shown
        spans.append(html.Small(shown) if span.quiet else shown)
    return spans
