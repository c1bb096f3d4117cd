"""Designs and runs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from components import format as fmt
from components import theme
from components.business.cash_plots import compared_figure
from components.business.inputs import METHOD_NAMES, differences
from components.business.readings import Reading, all_readings
from components.cards import card, plot_card, swatch, table
from components.results.header import design_names
from components.results.view import View
from solver.economics.case import Case, business_case
from solver.results.assemble import best_design
from solver.results.result import Result
from solver.results.summary import Design

MOST_DESIGNS = 5


@dataclass(frozen=True)
class Column:
    case: Case
    result: Result
    design_name: str
    colour: str
    # "Run 3", or nothing where there is only one.
    run: str = ""

    @property
    def name(self) -> str:
        return " · ".join(filter(None, (self.run, self.design_name)))


def own_columns(view: View, run: str = "") -> list[Column]:
    """The design that is shown, then the others; of a sweep, the best of each battery."""
    designs = view.summary.designs
    places = list(range(len(designs)))
    if len(designs) > MOST_DESIGNS:
        kinds = [[p for p in places if designs[p].battery == name] for name in _batteries(designs)]
        places = [kind[best_design([designs[p] for p in kind])] for kind in kinds]
        places.sort(key=lambda place: designs[place].lifetime_cost)
    names = design_names(view.summary)
    return [
        Column(business_case(view.result, p), view.result, names[p], view.colour(designs[p]), run)
        for p in list(dict.fromkeys([view.place, *places]))[:MOST_DESIGNS]
    ]


def _batteries(designs: Sequence[Design]) -> list[str]:
    return list(dict.fromkeys(design.battery for design in designs))


def with_runs(own: list[Column], others: Sequence[tuple[str, Result]]) -> list[Column]:
    """Adds each other run's best design, in a colour that is not yet taken."""
    taken = {column.colour for column in own}
    free = [c for i in range(8) if (c := theme.series_colour(i)) not in taken] or [theme.BASELINE]
    return own + [
        Column(
            business_case(result),
            result,
            design_names(result.summary)[result.summary.best],
            free[i % len(free)],
            run,
        )
        for i, (run, result) in enumerate(others)
    ]


def figures_card(columns: Sequence[Column], note: str = "") -> html.Section:
    by_column = [all_readings(column.case) for column in columns]
    rows: list[list[Any]] = []
    for heading in by_column[0]:
        groups = [readings[heading] for readings in by_column]
        for key in dict.fromkeys(k for g in sorted(groups, key=len, reverse=True) for k in g):
            cells = [group.get(key) for group in groups]
            if any(cell and cell.text != fmt.NOTHING for cell in cells):
                rows.append(_row(cells))
            if key == "lifetime_cost":
                rows += _baseline_rows(columns)
    head: list[Any] = ["Figure", *map(_heading, columns)]
    return card("Side by side", table("Side by side", head, rows), note=note, wide=True)


def _row(cells: Sequence[Reading | None]) -> list[str]:
    label = next(cell.label for cell in cells if cell)
    return [label, *(cell.text if cell else fmt.NOTHING for cell in cells)]


def _baseline_rows(columns: Sequence[Column]) -> list[list[str]]:
    cases = [column.case for column in columns]
    costs = [fmt.money(c.appraisal.baseline_lifetime_cost, c.study.currency) for c in cases]
    return [["Lifetime cost with no battery", *costs]] if set(costs) != {fmt.NOTHING} else []


def _heading(column: Column) -> html.Span:
    method = METHOD_NAMES[column.result.summary.method]
    return html.Span(
        [
            swatch(column.colour, column.design_name),
            html.Small(f"{column.run}, {method.lower()}") if column.run else None,
        ],
        className="kw-compare-head",
    )


def flows_card(columns: Sequence[Column]) -> html.Section | None:
    paying = [column for column in columns if column.case.has_payback]
    if not paying:
        return None
    currency = paying[0].case.study.currency
    shown = [column for column in paying if column.case.study.currency == currency]
    note = "Cumulative, each against its own run’s baseline. A dot marks the break-even."
    if len(shown) < len(paying):
        note += f" Runs that are not in {currency} are left out."
    figure = compared_figure([(c.name, c.colour, c.case) for c in shown])
    return plot_card("Cash flows", figure, note=note, wide=True)


def differences_card(runs: Sequence[tuple[str, Result]]) -> html.Section:
    title = "Inputs that differ"
    rows = [[name, *texts] for name, texts in differences([result for _, result in runs])]
    if not rows:
        return card(title, note="None: these runs have the same inputs.", wide=True)
    head = ["Input", *(name for name, _ in runs)]
    return card(title, table(title, head, rows, text_columns=len(head)), wide=True)
