"""Designs and runs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from components.plots.cash import compared_plot
from components.ui import format as fmt
from components.ui import theme
from components.ui.cards import card, plot_card, swatch, table
from components.views.business import case_of
from components.views.ceiling import FORESIGHT
from components.views.inputs import METHOD_NAMES, differences
from components.views.names import design_names
from components.views.readings import Reading, all_readings
from components.views.sweep import is_rejected, ranked
from components.views.types import Case
from components.views.verdict import is_provisional
from components.views.view import View
from solver.results.result import Result

MOST_COLUMNS = 5
_BASES = {
    "controller": "Under a real controller",
    "checking": "Ceiling only: being checked",
    "no_controller": "Ceiling only: no controller keeps the rules",
    "unchecked": "Ceiling only: not checked",
}


@dataclass(frozen=True)
class Column:
    case: Case
    result: Result
    place: int
    design_name: str
    colour: str
    # "Run 3", or nothing where there is only one.
    run: str = ""

    @property
    def view(self) -> View:
        return View(self.result, self.place)

    @property
    def name(self) -> str:
        return " · ".join(filter(None, (self.run, self.design_name)))


def own_columns(view: View, run: str = "", limit: int = MOST_COLUMNS) -> list[Column]:
    """The design that is shown, then the best of each battery and strategy, then the cheapest."""
    designs = view.summary.designs
    ranks = ranked(designs)
    # Reversed, so that the best of each kind is the one that stays.
    by_battery = {designs[p].battery: p for p in reversed(ranks)}.values()
    by_strategy = {designs[p].strategy: p for p in reversed(ranks)}.values()
    places = [
        p for some in (by_battery, by_strategy) for p in sorted(some, key=ranks.index)
    ] + ranks
    names = design_names(view.summary)
    columns: list[Column] = []
    for p in list(dict.fromkeys([view.place, *places]))[:limit]:
        colour = _free_colour(columns, view.colour(designs[p]))
        columns.append(Column(case_of(View(view.result, p)), view.result, p, names[p], colour, run))
    return columns


def _free_colour(columns: Sequence[Column], wanted: str) -> str:
    taken = {column.colour for column in columns}
    colours = (wanted, *map(theme.series_colour, range(8)))
    return next((colour for colour in colours if colour not in taken), theme.BASELINE)


def with_runs(own: list[Column], others: Sequence[tuple[str, Result]]) -> list[Column]:
    """Adds each other run's best design, in a colour that is not yet taken."""
    columns = list(own)
    for run, result in others:
        name = design_names(result.summary)[result.summary.best]
        colour = _free_colour(columns, theme.GAIN)
        columns.append(
            Column(
                case_of(View(result, result.summary.best)),
                result,
                result.summary.best,
                name,
                colour,
                run,
            )
        )
    return columns


def figures_card(columns: Sequence[Column], note: str = "") -> html.Section:
    by_column = [all_readings(column.case) for column in columns]
    rows: list[list[Any]] = []
    for heading in by_column[0]:
        groups = [readings[heading] for readings in by_column]
        for key in dict.fromkeys(k for g in sorted(groups, key=len, reverse=True) for k in g):
            cells = [group.get(key) for group in groups]
            if any(cell and cell.text != fmt.NOTHING for cell in cells):
                rows.append(_row(cells))
            if key == "npv":
                rows += _ceiling_rows(columns)
            if key == "lifetime_cost":
                rows += _baseline_rows(columns)
    if any(rejected := [is_rejected(column.case.design) for column in columns]):
        rows.insert(0, ["Rejected by the criteria", *("Yes" if r else "No" for r in rejected)])
    head: list[Any] = ["Figure", *map(_heading, columns)]
    listed = html.Div(table("Side by side", head, rows), className="kw-side-by-side")
    return card("Side by side", listed, note=note, wide=True)


def _row(cells: Sequence[Reading | None]) -> list[str]:
    # The longest says most: one run's investment may be after a grant.
    label = max((cell.label for cell in cells if cell), key=len)
    return [label, *(cell.text if cell else fmt.NOTHING for cell in cells)]


def _ceiling_rows(columns: Sequence[Column]) -> list[list[str]]:
    views = [column.view for column in columns]
    if all(view.basis != "controller" for view in views):
        return []
    ceilings = (fmt.money(v.optimum.npv if v.basis else None, v.currency) for v in views)
    return [[f"Ceiling, {FORESIGHT}", *ceilings]]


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
            html.Small(_BASES[basis]) if (basis := column.view.basis) else None,
            html.Small("The run did not finish") if is_provisional(column.case.design) else None,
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
    if ceilings := [c.name for c in shown if c.view.basis not in ("", "controller")]:
        note += f" Only a ceiling, {FORESIGHT}: {'; '.join(ceilings)}."
    plot = compared_plot([(c.name, c.colour, c.case) for c in shown])
    return plot_card("Cash flows", plot, note=note, wide=True)


def differences_card(runs: Sequence[tuple[str, Result]]) -> html.Section:
    title = "Inputs that differ"
    rows = [[name, *texts] for name, texts in differences([result for _, result in runs])]
    if not rows:
        return card(title, note="None: these runs have the same inputs.", wide=True)
    head = ["Input", *(name for name, _ in runs)]
    return card(title, table(title, head, rows, text_columns=len(head)), wide=True)
