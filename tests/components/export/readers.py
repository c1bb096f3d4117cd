"""Reads a report or a workbook back, as its reader's program would."""

import io
import json
from html.parser import HTMLParser

import openpyxl
from PIL import Image

from components.export.workbook import workbook_bytes


class Page(HTMLParser):
    """The tags and text of some HTML, its figures by name, and the rows of its tables."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.rows, self.figures, self.plots = [], [], [], {}, []
        self._open, self._term = ("", {}), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self._open = tag, dict(attrs)
        self.tags.append(self._open)
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._open = "", {}

    def handle_data(self, text):
        tag, attrs = self._open
        if attrs.get("id") == "plots":
            self.plots = json.loads(text)["figures"]
        if tag in ("script", "style") or not text.strip():
            return
        text = text.replace("\xa0", " ")
        self.texts.append(text)
        if tag == "dt":
            self._term = text
        elif attrs.get("class") == "kw-stat-value":
            self.figures[self._term] = text
        elif tag in ("td", "th"):
            self.rows[-1][-1] = text


def workbook(view):
    """With the values that are stored beside the formulas."""
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(view)), data_only=True)


def formulas(view):
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(view)))
    return [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def picture(kind="PNG", size=(300, 100), **options):
    file = io.BytesIO()
    Image.new("RGB", size, "navy").save(file, kind, **options)
    return file.getvalue()


def by_name(sheet):
    """The first row that begins with each name."""
    return {row[0]: row[1:] for row in reversed(list(sheet.values))}
