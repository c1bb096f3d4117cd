"""The Controller tab: how much of the optimised saving a real controller achieves."""

from typing import Any

from dash import html

from components.plots.controllers import shares_plot
from components.ui import format as fmt
from components.ui.cards import card, cards, graph, notice, table
from components.ui.icons import icon
from components.views.names import strategy_title
from components.views.sweep import settings_text
from solver.results.summary import Design, Summary

_WHY = (
    "The optimiser knows the whole log in advance; a ship's controller sees only the present and "
    "the past. This check tunes every control strategy for the {battery} battery on the full "
    "log, and shows how much of the saving each strategy achieves."
)


def invitation(design: Design, button: Any, trouble: str = "") -> html.Div:
    parts = [
        html.H3("Would a real controller save this much?"),
        html.P(_WHY.format(battery=design.label)),
        notice([icon("alert"), trouble], "warn") if trouble else None,
        button,
    ]
    return html.Div(parts, className="kw-nothing")


def progress(share: float, text: str) -> list[Any]:
    marks: dict[str, Any] = {"aria-label": "Tuning", "aria-valuenow": round(100 * share)}
    bar = html.Div(
        html.Div(style={"width": f"{share:.0%}"}),
        className="kw-progress" if share else "kw-progress waiting",
        role="progressbar",
        **marks,
    )
    return [bar, html.P(text)]


def tuning(share: float, text: str, progress_id: str, cancel: Any) -> html.Div:
    parts = [html.H3("Tuning every strategy"), html.Div(progress(share, text), id=progress_id)]
    return html.Div([*parts, cancel], className="kw-nothing")


def is_tuning(summary: Summary) -> bool:
    return any(_share(design) is not None for design in summary.designs)


def _share(design: Design) -> float | None:
    return design.simulation.share_of_optimum if design.simulation else None


def tuned(summary: Summary, *more: Any) -> html.Div:

    designs = sorted(summary.designs, key=lambda d: (bool(d.findings), d.lifetime_cost))
    rated = [design for design in designs if _share(design) is not None]
    shares = None
    if rated:
        plot = shares_plot(
            [strategy_title(design) for design in rated],
            [_share(design) or 0.0 for design in rated],
            [not design.findings for design in rated],
        )
        shares = graph(plot, "Share of the optimised saving")
    rows = [
        [
            strategy_title(design),
            settings_text(design),
            fmt.money(design.npv, summary.currency),
            fmt.years(design.payback_years),
            fmt.life(design.life_years),
            fmt.quantity(design.unserved_kwh_per_year, "kWh"),
        ]
        for design in designs
    ]
    against = f"Net saving over “{summary.baseline.label}”" if summary.baseline else "Net saving"
    head = ["Strategy", "Best settings", against, "Payback", "Battery life", "Unserved load a year"]
    stopped = summary.ended != "finished"
    note = " ".join(summary.notes) or None
    return cards(
        notice([icon("alert"), "Tuning was stopped early."], "warn") if stopped else None,
        card(summary.verdict, shares, *more, wide=True),
        card(
            "Each strategy",
            table("Each strategy", head, rows, text_columns=2),
            note=note,
            wide=True,
        ),
    )
