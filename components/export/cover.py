"""The cover and the engineer's own text, for the report and the workbook."""

import datetime
import re
from itertools import groupby

from components.export.document import TITLE, Block, Bullets, Cover, Paragraph, Span
from components.export.logo import logo_of
from components.views.view import View
from solver.study.report import Report

_BULLET = re.compile(r"\s*[-*•]\s+")


def report_of(view: View) -> Report:
    return view.study.report or Report()


def cover_of(view: View) -> Cover:
    report, today = report_of(view), datetime.date.today()
    typed = {
        name: " ".join(getattr(report, name).split())
        for name in ("client", "project_number", "author", "revision")
    }
    facts = {Report.model_fields[name].title or "": text for name, text in typed.items() if text}
    facts["Date"] = f"{today.day} {today:%B %Y}"
    facts["Calculated with"] = f"Keelwatt {view.summary.version}"
    revision = typed["revision"] and f"Revision {typed['revision']}"
    parts = [f"{view.summary.name}: {TITLE.lower()}", typed["project_number"], revision]
    reference = " · ".join(filter(None, parts))
    return Cover(view.summary.name, logo_of(report.logo), facts, typed["author"], reference)


def typed_blocks(text: str) -> list[Block]:
    """An empty line ends a paragraph, and lines that start with a dash are a list."""
    blocks: list[Block] = []

    def kind(line: str) -> str:
        return "list" if _BULLET.match(line) else "prose" if line.strip() else ""

    for found, lines in groupby(text.splitlines(), kind):
        if found == "list":
            blocks.append(Bullets([[Span(_BULLET.sub("", line, count=1))] for line in lines]))
        elif found:
            blocks.append(Paragraph([Span("\n".join(lines))]))
    return blocks
