"""The report as a Word file, with styles, captions and tables that can be edited."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any

import docx
import numpy as np
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor

from components.export import word_styles as styles
from components.export.document import (
    SIGNATURE_HEAD,
    SIGNERS,
    TITLE,
    Block,
    Bullets,
    Chapter,
    Cover,
    Figure,
    Heading,
    Paragraph,
    Readings,
    Span,
    Table,
    Text,
    words,
)
from components.export.pictures import png_of
from components.export.sections import document_of
from components.export.word_styles import TEXT_WIDTH_MM, add_field, element, legal
from components.views.view import View

_LOOKS = {"verdict": "Verdict", "quiet": "Caption Note", "note": "Note", "warning": "Warning"}
_KEY_FIGURES_IN_A_ROW = 7
# A table with more rows may continue on the next page, and one with more columns has small type.
_SHORT_ROWS, _FEW_COLUMNS = 15, 8
# A letter of the tables' type, and the margins of a cell.
_LETTER_MM, _PADDING_MM = 1.62, 3


def word_bytes(view: View) -> bytes:
    content, writer = document_of(view), _Writer()
    writer.cover(content.cover)
    writer.contents(content.chapters)
    for number, chapter in enumerate(content.chapters, 1):
        writer.chapter(number, chapter)
    file = io.BytesIO()
    writer.file.save(file)
    return file.getvalue()


class _Writer:
    def __init__(self) -> None:
        self.file = docx.Document()
        styles.set_up(self.file)
        # python-docx searches all styles each time that one is set by name, which is slow.
        self._style_ids = {style.name: style.style_id for style in self.file.styles}

    def paragraph(self, text: Text | str, style: str = "Normal", into: Any = None) -> Any:
        paragraph = into or self.file.add_paragraph()
        paragraph._p.style = self._style_ids[style]
        for span in [Span(text)] if isinstance(text, str) else text:
            if span.swatch.startswith("#"):
                paragraph.add_run("■ ").font.color.rgb = RGBColor.from_string(span.swatch[1:])
            run = paragraph.add_run(legal(span.text))
            if span.bold:
                run.bold = True
            if span.quiet:
                styles.quieten(run)
        return paragraph

    def cover(self, cover: Cover) -> None:
        about = self.file.core_properties
        about.title, about.comments = legal(f"{cover.vessel}: {TITLE.lower()}")[:255], ""
        about.author = about.last_modified_by = legal(cover.author)
        about.created = about.modified = datetime.datetime.now(datetime.UTC)
        top = self.paragraph("")
        if cover.logo:
            _picture(top, cover.logo.png, cover.logo.width_mm, "Logo")
        self.paragraph(TITLE, "Subtitle")
        self.paragraph(cover.vessel, "Title")
        for label, text in cover.facts.items():
            look = self.paragraph(f"{label}\t{text}", "Cover Text").paragraph_format
            look.left_indent, look.first_line_indent = Mm(40), Mm(-40)
        self.paragraph("").paragraph_format.space_before = Pt(200)
        rows = [[role, "" if i else cover.author, "", ""] for i, role in enumerate(SIGNERS)]
        table = self.table([SIGNATURE_HEAD, *rows], [30, 55, 30, 55], 4)
        for row in table.rows[1:]:
            row.height = Mm(12)
            for cell in row.cells:
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
        footer = self.file.sections[0].footer.paragraphs[0]
        self.paragraph(f"{cover.reference}\tPage ", "Footer", footer)
        add_field(footer, "PAGE", 2)
        footer.add_run(" of ")
        add_field(footer, "NUMPAGES", 2)

    def contents(self, chapters: Sequence[Chapter]) -> None:
        """Without page numbers, which only the program that lays out the pages knows."""
        self.paragraph("Contents", "TOC Heading")
        for number, chapter in enumerate(chapters, 1):
            line = self.paragraph((), "toc 1")
            if number == 1:
                styles.begin_field(line, r'TOC \o "1-1" \h \n')
            link = element("hyperlink", anchor=f"_Toc{number:09d}")
            link.append(line.add_run(f"{number}\t{chapter.title}").element)
            line._p.append(link)
        styles.field_mark(line, "end")

    def chapter(self, number: int, chapter: Chapter) -> None:
        title = self.paragraph(chapter.title, "Heading 1")
        if number == 2:
            # The contents and the summary have their pages to themselves.
            title.paragraph_format.page_break_before = True
        heading = title._p
        heading.insert(1, element("bookmarkStart", id=number, name=f"_Toc{number:09d}"))
        heading.append(element("bookmarkEnd", id=number))
        for block in chapter.blocks:
            self.block(block)

    def block(self, block: Block) -> None:
        match block:
            case Heading():
                self.paragraph(block.text, "Heading 3" if block.minor else "Heading 2")
            case Paragraph():
                self.paragraph(block.text, _LOOKS.get(block.look, "Normal"))
            case Bullets():
                for item in block.items:
                    self.paragraph(item, "List Bullet")
            case Readings() if block.caption:
                self.caption("Table", block.number, block.caption, "")
                table = self.table([("Figure", "Value", "Remark"), *block.items], [58, 34, 78], 3)
                for row in table.rows:
                    row.cells[1].paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
                    row.cells[2].paragraphs[0].paragraph_format.left_indent = Mm(4)
            case Readings():
                rows_needed = math.ceil(len(block.items) / _KEY_FIGURES_IN_A_ROW) or 1
                each = math.ceil(len(block.items) / rows_needed) or 1
                for first in range(0, len(block.items), each):
                    self.key_figures(block.items[first : first + each], each)
            case Table():
                self.caption("Table", block.number, block.caption, block.note)
                rows = [block.head, *block.rows]
                if block.marked is not None:
                    marked = rows[block.marked + 1]
                    rows[block.marked + 1] = [[s._replace(bold=True) for s in c] for c in marked]
                self.table(rows, _widths_mm(block), block.text_columns)
            case Figure():
                holder = self.paragraph((), "Figure")
                _picture(holder, png_of(block.plot), TEXT_WIDTH_MM, block.caption)
                self.caption("Figure", block.number, block.caption, block.note)

    def caption(self, kind: str, number: int, title: str, note: str) -> None:
        """It stands above a table, and below a figure."""
        caption = self.paragraph(f"{kind} ", "Caption")
        add_field(caption, rf"SEQ {kind} \* ARABIC", number)
        caption.add_run(legal(f". {title}"))
        caption.paragraph_format.keep_with_next = kind == "Table" or bool(note)
        if kind == "Figure":
            caption.paragraph_format.space_before = Pt(2)
        if note:
            self.paragraph(note, "Caption Note").paragraph_format.keep_with_next = kind == "Table"

    def key_figures(self, items: Sequence[tuple[str, str, str]], columns: int) -> None:
        items = [*items, *[("", "", "")] * (columns - len(items))]
        labels, values, remarks = zip(*items, strict=True)
        rows: list[Any] = [[[Span(label, quiet=True)] for label in labels], [()] * len(items)]
        rows += [[[Span(remark, quiet=True)] for remark in remarks]] * any(remarks)
        table = self.table(rows, [TEXT_WIDTH_MM / len(items)] * len(items), len(items), head=False)
        for cell, value in zip(table.rows[1].cells, values, strict=True):
            self.paragraph(value, "Key Figure", cell.paragraphs[0])
        for row in table.rows:
            for cell in row.cells:
                shading = element("shd", val="clear", color="auto", fill="F1F4F6")
                cell._tc.get_or_add_tcPr().append(shading)

    def table(
        self,
        rows: Sequence[Sequence[Text | str]],
        widths_mm: Sequence[float],
        text_columns: int,
        head: bool = True,
    ) -> Any:
        table = self.file.add_table(0, len(widths_mm))
        table.autofit = False
        if head:
            table.style = styles.TABLE
        for column, width_mm in zip(table.columns, widths_mm, strict=True):
            column.width = Mm(width_mm)
        style = "Table Text" if len(widths_mm) <= _FEW_COLUMNS else "Table Dense"
        for place, texts in enumerate(rows):
            row, is_head = table.add_row(), head and place == 0
            row._tr.get_or_add_trPr().append(element("cantSplit"))
            if is_head:
                row._tr.get_or_add_trPr().append(element("tblHeader"))
            held = place < len(rows) - 1 and (len(rows) <= _SHORT_ROWS or place < 3)
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=False)):
                paragraph = self.paragraph(text, style, cell.paragraphs[0])
                if held:
                    paragraph.paragraph_format.keep_with_next = True
                if column >= text_columns:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if is_head:
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
        self.paragraph((), "After Table")
        return table


def _picture(paragraph: Any, png: bytes, width_mm: float, description: str) -> None:
    picture = paragraph.add_run().add_picture(io.BytesIO(png), Mm(width_mm))
    for side in "TBLR":
        picture._inline.set(f"dist{side}", "0")
    picture._inline.docPr.set("descr", legal(description))


def _widths_mm(table: Table) -> list[float]:
    """Room goes first to the longest words and numbers, then to whole cells, then to titles."""
    letter_mm = _LETTER_MM * (1 if len(table.head) <= _FEW_COLUMNS else 0.88)
    needs = []
    for column, title in enumerate(map(words, table.head)):
        lines = [line for row in table.rows for line in words(row[column]).split("\n")]
        unbroken = " ".join(lines).split() if column < table.text_columns else lines
        word = max([3, *(1.1 * len(word) + 0.7 for word in title.split()), *map(len, unbroken)])
        needs.append([min(word, 26), min(max([0, *map(len, lines)]), 70), 1.1 * len(title)])
    wanted_mm = _PADDING_MM + letter_mm * np.maximum.accumulate(np.transpose(needs))
    widths = np.array([np.interp(TEXT_WIDTH_MM, wanted_mm.sum(axis=1), mm) for mm in wanted_mm.T])
    return list(widths * TEXT_WIDTH_MM / widths.sum())
