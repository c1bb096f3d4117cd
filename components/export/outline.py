"""Reads the cards of a result tab as blocks of a report, so that both say the same."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

from components.export.document import (
    Block,
    Bullets,
    Figure,
    Heading,
    Paragraph,
    Readings,
    Span,
    Table,
    Text,
    words,
)

_INLINE = ("Span", "Strong", "B", "I", "Em", "A", "Small", "Br", "Sub", "Sup", "Code", "Abbr")
# Controls, folded lists that have chapters of their own, and drawings that need a style sheet.
_SKIPPED = ("Button", "Details", "Img", "Hr")
# Sentences that tell a user what to enter mean nothing to the report's reader.
_INSTRUCTION = re.compile(r"(^|(?<=\.) )(Enter|To get one, enter|Give the battery's) [^.]*\.$")
_TAB = re.compile(r"\b([Tt]he [A-Z]\w+) tab\b")


def blocks_of(node: Any, name: str = "") -> list[Block]:
    """`node` is Dash components, blocks, or lists of both. `name` is the caption to use."""
    blocks: list[Block] = []
    for inline, parts in groupby(_flat(node), _is_inline):
        if not inline:
            blocks += [block for part in parts for block in _read(part, name)]
        elif text := text_of(list(parts)):
            titled = all(span.bold for span in text)
            blocks.append(Heading(words(text), minor=True) if titled else Paragraph(text))
    return blocks


def text_of(node: Any) -> Text:
    spans = list(_spans(node, Span("")))
    while spans and not spans[0].text.strip():
        spans.pop(0)
    while spans and not spans[-1].text.strip():
        spans.pop()
    # Elements that follow each other make one line break, not two.
    return [span for i, span in enumerate(spans) if span.text != "\n" or spans[i - 1].text != "\n"]


def _flat(node: Any) -> Iterator[Any]:
    if isinstance(node, list | tuple):
        for child in node:
            yield from _flat(child)
    elif isinstance(node, dict):
        # One of the dashboard's own components, such as `later`.
        yield from _flat(node["props"].get("children"))
    elif node is not None and _tag(node) not in _SKIPPED and _is_static(node):
        yield node


def _is_static(node: Any) -> bool:
    source = getattr(node, "_namespace", "dash_html_components")
    return source == "dash_html_components" or _tag(node) == "Graph"


def _tag(node: Any) -> str:
    return getattr(node, "_type", "")


def _classes(node: Any) -> list[str]:
    return (getattr(node, "className", None) or "").split()


def _children(node: Any) -> list[Any]:
    return list(_flat(getattr(node, "children", None)))


def _is_inline(node: Any) -> bool:
    inline = isinstance(node, str | int | float) or _tag(node) in _INLINE
    return inline and "kw-tag" not in _classes(node)


def _find(node: Any, *tags: str) -> Iterator[Any]:
    for child in _children(node):
        yield from [child] if _tag(child) in tags else _find(child, *tags)


def _spans(node: Any, look: Span) -> Iterator[Span]:
    for part in _flat(node):
        if not (tag := _tag(part)):
            yield look._replace(text=_TAB.sub(r"\1 section", _INSTRUCTION.sub("", str(part))))
            continue
        own = look._replace(
            bold=look.bold or tag in ("B", "Strong"),
            quiet=look.quiet or tag == "Small" or (tag == "P" and not _classes(part)),
            swatch=(getattr(part, "style", None) or {}).get("--swatch", ""),
        )
        if tag not in _INLINE or tag in ("Br", "Small"):
            yield Span("\n")
        yield from _spans(_children(part), own)


def _plain(node: Any) -> str:
    return words(text_of(getattr(node, "children", None)))


def _read(node: Any, name: str) -> list[Block]:
    if isinstance(node, Block):
        return [node]
    tag, classes, inside = _tag(node), _classes(node), _children(node)
    name = getattr(node, "aria-label", None) or name
    if "kw-tile" in classes:
        return _card(*inside)
    if "kw-readings" in classes:
        return [_readings(inside[1], _plain(inside[0]))]
    if "kw-break-even" in classes:
        return [
            Paragraph([Span(f"{_plain(inside[0])}\n", True), *text_of(inside[1].children)], "note")
        ]
    if "kw-nothing" in classes:
        return [Paragraph([Span(". ".join(map(_plain, inside)))], "note")]
    if "kw-note" in classes or "kw-tag" in classes:
        warns = {"warn", "bad", "kw-results-live"} & set(classes)
        return [Paragraph(text_of(inside), "warning" if warns else "note")]
    match tag:
        case "Graph":
            return [Figure(name, node.figure)]
        case "Table":
            return [_table(node, name)]
        case "Dl":
            return [_readings(node)]
        case "Ul" | "Ol":
            return [Bullets([text_of(item.children) for item in inside])]
        case "Figure":
            captions = (_children(caption) for caption in _find(node, "Figcaption"))
            return [Paragraph(text_of([first, ". ", rest])) for first, *rest in captions]
        case "H1" | "H2" | "H3" | "H4":
            return [Heading(_plain(node), minor=tag == "H4")]
    return blocks_of(inside, name)


def _card(head: Any, *body: Any) -> list[Block]:
    """A card of one plot or table needs no heading: its title is the caption."""
    title, *notes = map(_plain, _children(head))
    note, blocks = " ".join(notes), blocks_of(body, title)
    if len(blocks) == 1 and isinstance(only := blocks[0], Figure | Table):
        return [replace(only, caption=max(title, only.caption, key=len), note=note)]
    return [Heading(title), *([Paragraph([Span(note)])] if note else []), *blocks]


def _readings(node: Any, caption: str = "") -> Readings:
    items = []
    for item in _children(node):
        label, value, *remarks = map(_plain, _children(item))
        items.append((label, value, " ".join(remarks)))
    return Readings(items, caption)


def _table(node: Any, caption: str) -> Table:
    def cells(row: Any) -> list[Text]:
        found: list[Text] = []
        for cell in _children(row):
            found += [text_of(cell.children), *[()] * (int(getattr(cell, "colSpan", 1)) - 1)]
        return found

    head, *rows = _find(node, "Tr")
    return Table(
        caption,
        cells(head),
        [cells(row) for row in rows],
        text_columns=sum("kw-words" in _classes(cell) for cell in _children(head)),
        marked=next((i for i, row in enumerate(rows) if "kw-marked" in _classes(row)), None),
    )
