"""The Battery tab."""

from collections.abc import Callable, Sequence

from dash import html

from components.plots.battery import depths_plot, fitted_packs, health_plot, rates_plot
from components.ui import format as fmt
from components.ui.cards import card, cards, empty, plot_card, table
from components.views.battery import pack_facts
from components.views.schedules import schedules_of
from components.views.usage import RateUse, cycle_use, rate_use
from components.views.view import View


def battery_tab(view: View) -> html.Div:
    names = fitted_packs(view)
    if not names:
        return empty(
            "This design has no battery", "The Size tab shows how close a battery comes to paying."
        )
    schedules = schedules_of(view)
    cycles = cycle_use(view.study, schedules, list(names))
    electric = view.design.electric
    rates = rate_use(
        view.study, schedules, list(names), electric.recharge_min if electric else None
    )
    idle = not any(use.cycles.any() for use in cycles)
    worked = [
        plot_card("Cycle depths", depths_plot(names, cycles), note="By rainflow counting"),
        plot_card("C-rates", rates_plot(names, rates), note="While charging or discharging"),
    ]
    resting = empty("The battery never cycles", "It stays charged, and counts as reserve.")
    return cards(
        plot_card("Health over the years", health_plot(view), note=_life(view)),
        _particulars(view, names, rates),
        *([resting] if idle else worked),
    )


def _life(view: View) -> str:
    life, project_years = view.design.life_years, view.study.economics.life_years
    if life is None:
        return "No cycle life or calendar life is given, so it does not age."
    if life >= 0.999 * project_years:
        return f"It lasts the project's {fmt.years(project_years)}."
    return f"The cells are replaced after {fmt.years(life)}. The cash flow includes this cost."


def _particulars(view: View, names: dict[int, str], rates: Sequence[RateUse]) -> html.Section:
    study, design = view.study, view.design
    packs = design.installed
    batteries = {i: study.battery(packs[i].battery) for i in names}
    rate = dict(zip(names, rates, strict=True))
    facts = {i: pack_facts(view, i) for i in names}
    cells = design.simulation.cell_layout if design.simulation else []

    def modules(i: int) -> str:
        size_kwh = batteries[i].module_kwh
        count = packs[i].capacity_kwh / size_kwh if size_kwh else None
        return f"{fmt.number(count)} × {fmt.quantity(size_kwh, 'kWh')}" if count else fmt.NOTHING

    def layout(i: int) -> str:
        series, parallel = cells[i] if i < len(cells) else (0, 0)
        return f"{series:,} × {parallel:,} = {series * parallel:,}" if series else fmt.NOTHING

    lines: dict[str, Callable[[int], str]] = {
        "Capacity": lambda i: fmt.quantity(packs[i].capacity_kwh, "kWh"),
        "Converter": lambda i: fmt.quantity(packs[i].converter_kw, "kW"),
        "Modules": modules,
        "Cells, series × parallel": layout,
        "Weight": lambda i: fmt.quantity(facts[i].weight_t, "t", 2),
        "Volume": lambda i: fmt.quantity(facts[i].volume_m3, "m³", 2),
        "Life": lambda i: fmt.life(facts[i].life_years),
        "Full cycles a year": lambda i: fmt.number(facts[i].full_cycles_per_year, 2),
        "Highest charge rate": lambda i: fmt.quantity(rate[i].peak_charge_c, "C", 2),
        "Highest discharge rate": lambda i: fmt.quantity(rate[i].peak_discharge_c, "C", 2),
        "Mean state of charge": lambda i: fmt.percent(facts[i].mean_soc),
    }
    rows = [[title, *map(value, names)] for title, value in lines.items()]
    rows = [row for row in rows if set(row[1:]) != {fmt.NOTHING}]
    sections = study.sections if len(study.sections) > 1 else None
    head = [
        packs[i].battery + (f", {sections[packs[i].section]}" if sections else "") for i in names
    ]
    lacking = {"weight": "Wh/kg"} if design.weight_t is None else {}
    lacking |= {"volume": "Wh/L"} if design.volume_m3 is None else {}
    units, figures = " and ".join(lacking.values()), " and ".join(lacking)
    note = f"Give the battery's {units} to see its {figures}." if lacking else None
    return card("Particulars", table("Particulars", ["Battery", *head], rows), note=note)
