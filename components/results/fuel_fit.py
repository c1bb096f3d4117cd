"""The card that compares the study's fuel curves with the ship's fuel meters."""

from collections.abc import Sequence

from dash import html

from components.plots.fuel_fit import fuel_plot
from components.ui import format as fmt
from components.ui.cards import card, graph, notice
from components.views.fuel_fit import FuelFit, fuel_fit
from solver.loads.profile import LoadProfile
from solver.results.result import Result
from solver.study.model import Study

_SIDE_BY_SIDE = {
    "display": "grid",
    "gridTemplateColumns": "repeat(auto-fill, minmax(min(300px, 100%), 1fr))",
    "gap": "16px 24px",
    "marginTop": "12px",
}


def fuel_fit_card(result: Result) -> html.Section | None:
    if result.summary.fuel_meter is None:
        return None
    return study_fuel_fit_card(result.study, result.loads)


def study_fuel_fit_card(study: Study, loads: Sequence[LoadProfile]) -> html.Section | None:
    """None if the logs say nothing of fuel."""
    if (fit := fuel_fit(study, loads)) is None:
        return None
    panels = []
    for i, (genset, fuel) in enumerate(zip(fit.check.gensets, fit.gensets, strict=True)):
        if fuel.fitted_kg_h is not None and genset.fitted_curve:
            text = f"The dashed curve is not used in this study. {genset.note}"
            if genset.error is not None:
                text = f"The study’s curve has a mean error of {fmt.percent(genset.error)}. {text}"
        else:
            text = study.assumed.get(f"gensets.{i}.fuel_curve", "") if genset.fitted_curve else ""
            text = text or genset.note
        heading = html.Strong(genset.name, style={"overflowWrap": "anywhere"})
        drawn = graph(fuel_plot(fuel), f"Fuel of {genset.name}")
        panels.append(html.Div([heading, drawn, html.Small(text, className="kw-muted")]))
    note = "Each point is a mean over some minutes. The log never reached the shaded loads."
    if any(genset.shared for genset in fit.gensets):
        note += " The gensets share one meter, and the points show each one’s part of it."
    body = html.Div(panels, style=_SIDE_BY_SIDE)
    return card("Fuel curves and the fuel meter", _totals(fit), body, note=note, wide=True)


def _totals(fit: FuelFit) -> html.Div:
    metered_t, modelled_t = fit.check.metered_t_per_year, fit.check.modelled_t_per_year
    off = modelled_t / metered_t - 1
    difference = (
        f"{abs(off):.1%} {'more' if off > 0 else 'less'}" if abs(off) >= 5e-4 else "the same"
    )
    text = (
        f"The ship’s records give {fmt.quantity(metered_t, 't')} of fuel a year. As operated, the "
        f"study’s curves give {fmt.quantity(modelled_t, 't')}, which is {difference}."
    )
    return notice(text, "plain" if fit.agrees else "warn")
