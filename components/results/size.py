"""The Size tab."""

from dash import html

from components.plots.size import size_plot
from components.ui import format as fmt
from components.ui.cards import card, cards, plot_card, swatch, table
from components.views.ceiling import FORESIGHT, basis_of
from components.views.names import investment_label
from components.views.verdict import is_provisional, is_undecided
from components.views.view import View
from solver.results.summary import Design

_NO_SAVING = {
    "checking": "Being checked",
    "no_controller": "Breaks a rule",
    "unchecked": "Not checked",
}


def size_tab(view: View) -> html.Div:
    scanned = any(design.sizing and design.sizing.scan for design in view.summary.designs)
    why = view.optimum.sizing.why if view.optimum.sizing else ""
    # With no engine to control, the optimiser's saving is the answer and not a ceiling.
    electric = view.summary.battery_only
    title = "Net saving" if electric else "The ceiling on the saving"
    title = title if view.summary.baseline else "Lifetime cost"
    title += " against capacity" + ", so far" * is_provisional(view.optimum)
    note = why if electric else f"The curve is {FORESIGHT}. {why}"
    if any(shore.has_cost for shore in view.study.shores):
        note += " Along each curve, the shore connections keep one size."
    return cards(
        plot_card(title, size_plot(view), note=note, wide=True) if scanned else None,
        _best_sizes(view),
        _cases(view),
    )


def _best_sizes(view: View) -> html.Section:
    summary, currency = view.summary, view.currency
    designs = summary.designs
    # Without any check, the optimiser's figures are the only ones, and the note says what they are.
    checked = any(basis_of(summary, design) not in ("", "unchecked") for design in designs)

    def figures(design: Design) -> list[str]:
        own, basis = design.headline, basis_of(summary, design)
        returns = [fmt.money(own.npv, currency), fmt.years(own.payback_years)]
        ceiling = "Not known" if is_undecided(design) else fmt.money(design.npv, currency)
        if is_undecided(own):
            returns = ["Not known"] * 2
        elif checked and basis != "controller":
            returns = [_NO_SAVING.get(basis, ""), fmt.NOTHING]
        return [
            fmt.quantity(design.capacity_kwh, "kWh"),
            fmt.quantity(design.converter_kw, "kW"),
            fmt.money(design.capex, currency),
            *returns,
            *[ceiling] * checked,
        ]

    rows = [
        [
            swatch(view.colour(design), design.battery),
            _set_by(design, currency),
            *(text if design.capacity_kwh else fmt.NOTHING for text in figures(design)),
            _best_possible(view, design),
        ]
        for design in designs
    ]
    head = [
        "Battery",
        "Size set by",
        "Capacity",
        "Converter",
        investment_label(view.study),
        "Net saving",
        "Payback",
        *["Ceiling"] * checked,
        "No size saves more than" if summary.baseline else "No size costs less than",
    ]
    note = f"All figures are {FORESIGHT}." * (not summary.battery_only)
    if checked:
        note = f"Net saving and payback are under a real controller. The rest is {FORESIGHT}."
    marked = view.place if len(designs) > 1 else None
    title = "The best size of each battery" + ", so far" * is_provisional(view.optimum)
    listed = table(title, head, rows, text_columns=2, marked=marked)
    return card(title, listed, note=note, wide=True)


def _best_possible(view: View, design: Design) -> str:
    baseline, bound = view.summary.baseline, design.lifetime_cost_bound
    if bound is None:
        return "Being checked" if view.summary.ended == "interim" else "Not determined"
    return fmt.money(max(0, baseline.lifetime_cost - bound) if baseline else bound, view.currency)


def _set_by(design: Design, currency: str) -> str:
    detail = design.sizing
    if design.capacity_kwh:
        limit = detail.limited_by if detail else ""
        return limit[:1].upper() + limit[1:] or fmt.NOTHING
    if is_provisional(design):
        return "None found so far"
    if detail and detail.break_even_cost_per_kwh:
        price = fmt.quantity(detail.break_even_cost_per_kwh, f"{currency}/kWh", 2)
        return f"None pays unless cells cost less than {price}"
    return "None pays"


def _cases(view: View) -> html.Section | None:
    if not view.summary.cases:
        return None
    currency, best = view.currency, view.summary.designs[view.summary.best]
    # The result does not say which of the cases the time limit stopped.
    stopped = view.summary.ended == "time_limit"
    none = "None found so far" if stopped else "None"
    rows = [
        [
            case.year,
            case.prices,
            f"{fmt.number(case.capacity_kwh)} kWh {case.battery}" if case.capacity_kwh else none,
            fmt.money(case.baseline_cost, currency),
            "Not known" if stopped and (case.npv or 0) < 0 else fmt.money(case.npv, currency),
            fmt.years(case.payback_years),
            fmt.money(case.regret, currency),
        ]
        for case in view.summary.cases
    ]
    head = [
        "Year",
        "Fuel prices",
        "Best battery",
        "Cost with no battery",
        "Ceiling",
        "Payback at best",
        "Loss if not resized",
    ]
    kept = f"the {best.label} battery" if best.capacity_kwh else "no battery"
    note = f"Each case has its own best battery. The last column is its loss with {kept} instead."
    note += f" All figures are {FORESIGHT}."
    note += " The run reached its time limit, so better designs may exist." * stopped
    listed = table("Matrix of cases", head, rows, text_columns=3)
    return card("If the year or the prices differ", listed, note=note, wide=True)
