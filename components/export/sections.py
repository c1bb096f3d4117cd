"""The sections of the report, in order. A new one is one entry in `SECTIONS`."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from components.export import chapters
from components.export.cover import cover_of, report_of
from components.export.document import Block, Chapter, Document, Figure, Readings, Table
from components.export.input_tables import input_tables
from components.export.outline import blocks_of
from components.export.ship import operating_profile, ship
from components.results import payback
from components.results.battery import battery_tab
from components.results.engines import engines_tab
from components.results.plants import ranking_cards
from components.results.settings_sheet import sheet_cards
from components.results.shore import shore_tab
from components.views.business import case_of
from components.views.view import View
from solver.errors import InputError
from solver.study.messages import unknown_name


class Section(NamedTuple):
    # Its name in `Report.leave_out`. Study files hold it, so it never changes.
    key: str
    title: str
    # The cards of a tab, or blocks. With none, the section is left out.
    content: Callable[[View], Any]
    shows: Callable[[View], Any] = lambda view: True
    optional: bool = True


SECTIONS = (
    Section("summary", "Summary", chapters.summary, optional=False),
    Section("ship", "The ship", ship),
    Section("profile", "Operating profile", operating_profile),
    Section("operation", "Operation", chapters.operation),
    Section("shore", "Shore power", shore_tab, lambda view: view.study.shores),
    Section("plants", "Plants", ranking_cards, lambda view: view.summary.plants),
    Section("business_case", "Business case", chapters.business_case),
    Section("sensitivity", "Sensitivity", lambda view: payback.sensitivity_cards(case_of(view))),
    Section("cash_flow", "Cash flow", lambda view: payback.cash_table_card(case_of(view))),
    Section("designs", "Designs", chapters.designs),
    Section("engines", "Engines", engines_tab, lambda view: not view.study.runs_on_battery),
    Section("battery", "Battery", battery_tab, lambda view: view.design.capacity_kwh),
    Section("controller", "Controller", chapters.controller),
    Section("power_management", "Power management", sheet_cards),
    Section("inputs", "Inputs", input_tables),
    Section("assumptions", "Assumptions", chapters.remarks_on("Assumptions")),
    Section("warnings", "Warnings", chapters.remarks_on("Warnings"), optional=False),
    Section(
        "checks",
        "Checks and limitations",
        chapters.remarks_on("Checks and limitations"),
        optional=False,
    ),
)
OPTIONAL = {section.key: section.title for section in SECTIONS if section.optional}


def document_of(view: View) -> Document:
    left_out = report_of(view).leave_out
    for key in left_out:
        if key not in OPTIONAL:
            raise InputError(unknown_name(key, OPTIONAL, "among the sections that can be left out"))
    figures, tables = count(1), count(1)

    def numbered(block: Block) -> Block:
        if isinstance(block, Figure | Table | Readings) and block.caption:
            return replace(block, number=next(figures if isinstance(block, Figure) else tables))
        return block

    found = [
        Chapter(section.title, [numbered(block) for block in blocks_of(section.content(view))])
        for section in SECTIONS
        if section.key not in left_out and section.shows(view)
    ]
    return Document(cover_of(view), [chapter for chapter in found if chapter.blocks])
