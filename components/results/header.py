"""The top of a result: the verdict, how reliable it is, and the key figures."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.ui import format as fmt
from components.ui.cards import notice, stat, stats
from components.ui.icons import icon
from components.views.ceiling import basis_sentence, start_stop_sentence
from components.views.key_figures import key_figures
from components.views.names import design_names, strategy_title
from components.views.plants import alternative
from components.views.verdict import is_provisional, sentence
from components.views.view import View

_ENDINGS = {
    "interim": "Best so far, still improving",
    "time_limit": "Stopped at the time limit",
    "cancelled": "Cancelled: the best design found so far",
    "failed": "Failed: the best design found so far",
}


def header(view: View) -> list[Any]:
    return [
        html.Div(
            [
                html.H2(sentence(view), id="results-verdict"),
                html.Div(
                    [html.P(_basis(view), className="kw-verdict-basis"), *_remarks(view)],
                    className="kw-verdict-remarks" + " kw-sized" * bool(view.optimum.sizing),
                ),
            ],
            className="kw-verdict",
        ),
        *faults(view),
        stats(stat(*figure) for figure in key_figures(view)),
        alternative_line(view),
        start_stop_line(view),
    ]


def alternative_line(view: View, ending: str = "") -> html.P | None:
    said = alternative(view)
    return html.P(said + ending, className="kw-start-stop kw-alternative") if said else None


def start_stop_line(view: View) -> html.P | None:
    said = start_stop_sentence(view.summary)
    return html.P(said, className="kw-start-stop") if said else None


def _basis(view: View) -> str:
    """What the figures rest on."""
    summary, design = view.summary, view.optimum
    parts = []
    if view.place != summary.best:
        best = summary.designs[summary.best]
        name = design_names(summary)[summary.best] if best.capacity_kwh else "no battery"
        whose = "The optimiser’s" if best.check else "The best"
        parts.append(f"{whose} choice is {name}.")
    if view.basis:
        parts.append(basis_sentence(summary, design))
    elif design.sizing:
        parts.append(design.sizing.proof)
    if design.electric and design.topology and all(design.packs.values()):
        energy, power = (pack.battery for pack in design.installed)
        threshold = fmt.quantity(design.electric.threshold_kw, "kW")
        parts.append(f"{energy} serves the load up to {threshold}, and {power} the peaks above.")
    if design.simulation:
        against = f", against “{summary.baseline.label}”" if summary.baseline else ""
        parts.append(f"Simulated under {strategy_title(design).lower()}{against}.")
        if design.simulation.share_of_optimum is not None:
            share = fmt.percent(max(0.0, design.simulation.share_of_optimum))
            parts.append(f"It achieves {share} of the ceiling.")
    return " ".join(parts)


def _remarks(view: View) -> list[Any]:
    summary = view.summary
    remarks: list[Any] = []
    if ending := _ENDINGS.get(view.ended):
        if summary.ended == "interim" and view.optimum.sizing and not is_provisional(view.optimum):
            tuning = view.basis == "checking"
            ending = "Tuning the controllers" if tuning else "Answer found; still checking it"
        look = "kw-results-live" if summary.ended == "interim" else "warn"
        remarks.append(html.Span(ending, className=f"kw-tag {look}"))
    for items, name, picture, tone in (
        (summary.warnings, "warning", "alert", "warn"),
        (summary.assumptions, "assumption", "edit", ""),
        (summary.notes, "note", "info", ""),
    ):
        if items:
            remarks.append(_listed(items, name, picture, tone))
    return remarks


def _listed(items: Sequence[str], name: str, picture: str, tone: str) -> html.Details:
    count = f"{len(items)} {name}{'s' if len(items) > 1 else ''}"
    label: list[Any] = [icon(picture, 13), count, icon("chevron-down", 13)]
    return html.Details(
        [html.Summary(label, className=f"kw-tag {tone}"), html.Ul([html.Li(i) for i in items])]
    )


def faults(view: View) -> list[html.Div]:
    """What a reader must not miss about a simulated design."""
    design = view.design
    rejected = design.simulation.rejected_because if design.simulation else []
    found = ["Rejected by the criteria.", *rejected] if rejected else []
    if design.unserved_kwh_per_year and design.unserved_h_per_year:
        energy = fmt.quantity(design.unserved_kwh_per_year, "kWh")
        time = fmt.duration(design.unserved_h_per_year * 3600)
        allowed = ", which the criteria allow" if design.simulation and not rejected else ""
        found.append(f"{energy} of load a year goes unserved, for {time} in total{allowed}.")
    steps = sum(finding.steps for finding in design.findings if finding.rule != "unserved")
    if steps and not rejected:
        count = f"{steps:,} time step{'s' if steps > 1 else ''}"
        found.append(f"A rule is broken at {count} of the logs; the Engines tab says where.")
    return [notice([icon("alert"), " ".join(found)], "warn")] if found else []
