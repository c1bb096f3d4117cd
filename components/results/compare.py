"""Designs and runs side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dash import html

from components.plots.cash import compared_plot
from components.ui import format as fmt
from components.ui import theme
from components.ui.cards import card, notice, plot_card, swatch, table
from components.views.business import case_of
from components.views.ceiling import FORESIGHT
from components.views.differences import cautions, difference, differing_inputs
from components.views.inputs import METHOD_NAMES
from components.views.names import design_names
from components.views.readings import Reading, all_readings
from components.views.sweep import is_rejected, ranked
from components.views.types import Case
from components.views.verdict import is_undecided
from components.views.view import View
from solver.results.result import Result

MOST_COLUMNS = 5
_BASES = {
    "controller": "Under a real controller",
    "checking": "Ceiling only: being checked",
    "no_controller": "Ceiling only: no controller keeps the rules",
    "unchecked": "Ceiling only: not checked",
}
_ENDINGS = {
    "interim": "Still running",
    "time_limit": "Stopped at the time limit",
    "cancelled": "Cancelled",
    "failed": "Failed",
}


@dataclass(frozen=True)
class Column:
    view: View
    design_name: str
    colour: str
    # "Run 3" and its date, or nothing where there is only one run.
    run: str = ""
    date: str = ""

    @cached_property
    def case(self) -> Case:
        return case_of(self.view)

    @property
    def name(self) -> str:
        return " · ".join(filter(None, (self.run, self.design_name)))


@dataclass(frozen=True)
class Pinned:
    """Another run, at its best design."""

    view: View
    run: str
    date: str = ""


def own_columns(
    view: View, run: str = "", limit: int = MOST_COLUMNS, date: str = ""
) -> list[Column]:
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
        columns.append(
            Column(View(view.result, p, failed=view.failed), names[p], colour, run, date)
        )
    return columns


def _free_colour(columns: Sequence[Column], wanted: str) -> str:
    taken = {column.colour for column in columns}
    colours = (wanted, *map(theme.series_colour, range(8)))
    return next((colour for colour in colours if colour not in taken), theme.BASELINE)


def with_runs(own: list[Column], others: Sequence[Pinned]) -> list[Column]:
    """Puts the other runs next to the design that is shown, in colours that are not yet taken."""
    added: list[Column] = []
    for other in others:
        name = design_names(other.view.summary)[other.view.place]
        colour = _free_colour([*own, *added], theme.GAIN)
        added.append(Column(other.view, name, colour, other.run, other.date))
    return [own[0], *added, *own[1:]]


def figures_card(columns: Sequence[Column], note: str = "", on_paper: bool = True) -> html.Section:
    """On paper there is no room for more columns, so each difference stands under its figure."""
    lives = [column.view.study.economics.life_years for column in columns]

    def line(label: str, cells: Sequence[Any], changes: Sequence[Any]) -> list[Any]:
        pairs = zip(cells[1:], changes, strict=True)
        if on_paper:
            return [label, cells[0], *([cell, html.Div(change)] for cell, change in pairs)]
        return [label, cells[0], *(part for pair in pairs for part in pair)]

    rows: list[list[Any]] = []
    if any(rejected := [is_rejected(column.case.design) for column in columns]):
        answers = ["Yes" if r else "No" for r in rejected]
        rows.append(line("Rejected by the criteria", answers, [""] * len(columns[1:])))
    for key, cells in _readings(columns):
        texts = [cell.text if cell else fmt.NOTHING for cell in cells]
        if set(texts) == {fmt.NOTHING}:
            continue
        # The longest says most: one run's investment may be after a grant.
        label = max((cell.label for cell in cells if cell), key=len)
        changes = [
            html.Span(difference(key, cells[0], cell, life == lives[0]), className="kw-difference")
            for cell, life in zip(cells[1:], lives[1:], strict=True)
        ]
        rows.append(line(label, texts, changes))
    head = line(
        "Figure", [*map(_heading, columns)], ["" if on_paper else "Difference"] * len(columns[1:])
    )
    listed = html.Div(table("Side by side", head, rows), className="kw-side-by-side")
    if len(columns) == 1:
        return card("Side by side", listed, note=note, wide=True)
    note += " Under each figure is its difference." * on_paper
    note += " A difference is the design’s figure minus that of the first design, before rounding."
    said = cautions([column.view for column in columns])
    warning = notice(" ".join(said), "warn") if said else None
    return card("Side by side", warning, listed, note=note.strip(), wide=True)


def _readings(columns: Sequence[Column]) -> Iterator[tuple[str, Sequence[Reading | None]]]:
    """The key of each figure, and its reading in each column."""
    by_column = [all_readings(column.case) for column in columns]
    for heading in by_column[0]:
        groups = [readings[heading] for readings in by_column]
        for key in dict.fromkeys(k for g in sorted(groups, key=len, reverse=True) for k in g):
            yield key, [group.get(key) for group in groups]
            if key == "npv" and any(column.view.basis == "controller" for column in columns):
                yield "ceiling", [_ceiling(column.view) for column in columns]
            if key == "lifetime_cost":
                yield "baseline_cost", [_baseline_cost(column.case) for column in columns]


def _ceiling(view: View) -> Reading:
    label = f"Ceiling, {FORESIGHT}"
    if is_undecided(view.optimum):
        return Reading(label, None, "money", missing="Not known")
    return Reading(label, view.optimum.npv if view.basis else None, "money", view.currency)


def _baseline_cost(case: Case) -> Reading:
    cost = case.appraisal.baseline_lifetime_cost
    return Reading("Lifetime cost with no battery", cost, "money", case.study.currency)


def _heading(column: Column) -> html.Span:
    view, ending = column.view, _ENDINGS.get(column.view.ended)
    method = METHOD_NAMES[view.summary.method]
    return html.Span(
        [
            swatch(column.colour, column.design_name),
            html.Small(f"{column.run}, {method.lower()}") if column.run else None,
            html.Small(column.date) if column.date else None,
            html.Small(_BASES[view.basis]) if view.basis else None,
            html.Small(ending, className="kw-tag warn") if ending else None,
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
    if stopped := [c.run for c in shown if c.run and c.view.ended != "finished"]:
        note += f" Did not finish: {'; '.join(dict.fromkeys(stopped))}."
    plot = compared_plot([(c.name, c.colour, c.case) for c in shown])
    return plot_card("Cash flows", plot, note=note, wide=True)


def differences_card(runs: Sequence[tuple[str, Result]]) -> html.Section:
    title = "Inputs that differ"
    rows = [[name, *texts] for name, texts in differing_inputs([result for _, result in runs])]
    if not rows:
        return card(title, note="None: these runs have the same inputs.", wide=True)
    head = ["Input", *(name for name, _ in runs)]
    return card(title, table(title, head, rows, text_columns=len(head)), wide=True)
