"""The Controller tab: what each control strategy earns with a design."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import html

from components.plots.controllers import shares_plot
from components.results.settings_sheet import sheet_cards
from components.ui import format as fmt
from components.ui.cards import card, cards, graph, notice, table
from components.views.ceiling import FORESIGHT, ceiling_sentence
from components.views.names import strategy_title
from components.views.sweep import loses_money, settings_text
from components.views.view import View
from solver.results.summary import Design, Summary

# The buttons in a strategy's row.
Buttons = Callable[[Design], Any]


def invitation(design: Design, *more: Any) -> html.Div:
    why = (
        f"This run’s figures are a ceiling, {FORESIGHT}. A ship’s controller knows only the "
        f"present and the past. The check tunes every control strategy for the {design.label} "
        "battery, and shows what each one earns."
    )
    parts = [html.H3("Would a real controller save this much?"), html.P(why), *more]
    return html.Div(parts, className="kw-nothing")


def is_tuning(summary: Summary) -> bool:
    """The first release stored its check as a simulator's result, with a design per strategy."""
    return any(_share(design) is not None for design in summary.designs)


def _share(design: Design) -> float | None:
    return design.simulation.share_of_optimum if design.simulation else None


def _faults(run: Design) -> list[str]:
    return run.simulation.rejected_because if run.simulation else []


def controller_tab(view: View, buttons: Buttons | None = None) -> html.Div:
    return cards(*strategy_cards(view, buttons), *sheet_cards(view))


def strategy_cards(view: View, buttons: Buttons | None = None) -> list[Any]:
    summary, check = view.summary, view.optimum.check
    if check:
        notes = [ceiling_sentence(view.optimum.npv, view.currency), check.note]
        runs, chosen = check.runs, view.optimum.headline
    elif is_tuning(summary):
        notes = [f"The ceiling is the saving {FORESIGHT}.", *summary.notes]
        runs, chosen = summary.designs, view.design
    else:
        return []
    runs = sorted(runs, key=lambda run: (run is not chosen, bool(_faults(run)), run.lifetime_cost))
    none = "No strategy keeps every rule with this battery. The table says what each one breaks."
    against = (
        f"Every saving is counted from “{summary.baseline.label}”." if summary.baseline else ""
    )
    return [
        notice(none, "warn") if view.basis == "no_controller" else None,
        _shares_card(runs, " ".join(filter(None, notes))),
        card("Each strategy", _table(view, runs, chosen, buttons), note=against, wide=True),
    ]


def _shares_card(runs: Sequence[Design], note: str) -> html.Section:
    title = "What a real controller earns"
    if not (rated := [run for run in runs if _share(run) is not None]):
        return card(title, note=note, wide=True)
    plot = shares_plot(
        [strategy_title(run) for run in rated],
        [_share(run) or 0.0 for run in rated],
        [not _faults(run) for run in rated],
    )
    return card(title, graph(plot, "Share of the ceiling"), note=note, wide=True)


def _table(view: View, runs: Sequence[Design], chosen: Design, buttons: Buttons | None) -> html.Div:
    currency = view.currency
    columns = {
        "Net saving": [fmt.money(run.npv, currency) for run in runs],
        "Share of the ceiling": [fmt.percent(_share(run)) for run in runs],
        "Share on the part left out of the tuning": [
            fmt.percent(run.simulation.held_out_share if run.simulation else None) for run in runs
        ],
        "Payback": ["Does not pay" if loses_money(r) else fmt.years(r.payback_years) for r in runs],
        "Battery life": [fmt.life(run.life_years) for run in runs],
    }
    if view.summary.baseline is None:
        columns["Lifetime cost"] = [fmt.money(run.lifetime_cost, currency) for run in runs]
    columns = {title: cells for title, cells in columns.items() if set(cells) != {fmt.NOTHING}}
    rows = [
        [_about(run, run is chosen, buttons), *cells]
        for run, *cells in zip(runs, *columns.values(), strict=True)
    ]
    marked = 0 if runs[0] is chosen else None
    return table("Each strategy", ["Strategy", *columns], rows, marked=marked)


def _about(run: Design, chosen: bool, buttons: Buttons | None) -> html.Div:
    text = settings_text(run).removeprefix("settings ")
    settings: Any = html.P(text[:1].upper() + text[1:])
    if buttons:
        settings = html.Div([*buttons(run), html.Details([html.Summary("Settings"), settings])])
    faults = (html.P(fault, className="kw-tone-bad") for fault in _faults(run))
    title = strategy_title(run) + " (chosen)" * chosen
    return html.Div([title, *faults, settings], className="kw-strategy-row")
