"""The content of a report, apart from its format. The HTML and the Word file are made from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from components.export.logo import Logo
from components.ui.theme import Plot


class Span(NamedTuple):
    """Text of one look. It may hold line breaks."""

    text: str
    bold: bool = False
    # Small and grey.
    quiet: bool = False
    # The colour of a square before the text, as in the plots.
    swatch: str = ""


Text = Sequence[Span]


@dataclass(frozen=True)
class Heading:
    """Within a chapter."""

    text: str
    minor: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: Text
    look: Literal["plain", "verdict", "quiet", "note", "warning"] = "plain"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


@dataclass(frozen=True)
class Readings:
    """Labels, values and remarks. With a caption they are a table, and without one a row."""

    items: Sequence[tuple[str, str, str]]
    caption: str = ""
    number: int = 0


@dataclass(frozen=True)
class Table:
    caption: str
    head: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    # The columns after these hold numbers.
    text_columns: int = 1
    marked: int | None = None
    note: str = ""
    number: int = 0


@dataclass(frozen=True)
class Figure:
    caption: str
    plot: Plot
    note: str = ""
    number: int = 0


Block = Heading | Paragraph | Bullets | Readings | Table | Figure


class Chapter(NamedTuple):
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Cover:
    vessel: str
    logo: Logo | None
    # By label. Those that were left empty are not here.
    facts: dict[str, str]
    author: str
    # For the foot of each page.
    reference: str


@dataclass(frozen=True)
class Document:
    cover: Cover
    chapters: list[Chapter]


TITLE = "Battery study"
SIGNATURE_HEAD = ("", "Name", "Date", "Signature")
SIGNERS = ("Prepared by", "Checked by", "Approved by")


def words(text: Text) -> str:
    return "".join(span.text for span in text)
