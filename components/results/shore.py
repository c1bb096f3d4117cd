"""The Shore tab: the connections, the day's charging, and diesel beside plug-in and electric."""

from collections.abc import Callable, Iterator

from dash import html

from components.plots import shore as plots
from components.ui import format as fmt
from components.ui.cards import card, cards, later, plot_card, table
from components.views.ceiling import FORESIGHT
from components.views.shore import Day, baseline_investment, connections, days, drives, price_line
from components.views.view import View
from solver.results.summary import Design, Outcome


def shore_tab(view: View) -> html.Div:
    by_day = [one for day in days(view) for one in _day(view, day)]
    return cards(
        _drives(view),
        *by_day[:1],
        later(*by_day[1:2], _cost_map(view), _price(view), _connections(view), *by_day[2:]),
    )


def _day(view: View, day: Day) -> Iterator[html.Section]:
    of = f": {day.name}" * (len(view.study.profiles) > 1)
    if day.charges:
        plot, note = plots.charge_plot(view, day), _margin(view, day)
        yield plot_card(f"State of charge through the day{of}", plot, note=note, wide=True)
    plot = plots.shore_power_plot(view, day)
    yield plot_card(f"Shore power and its price{of}", plot, wide=True)


def _margin(view: View, day: Day) -> str:
    if any(c.worn is not None and c.worn.min() < c.soc_min - 0.005 for c in day.charges):
        return "A worn battery would fall below its limit. “Size for end of life” prevents that."
    if (count := view.study.sizing.missed_charges) and view.summary.battery_only:
        charges = "one missed charge" if count == 1 else f"{count} missed charges in a row"
        return f"The charge left above the limit is enough for {charges}."
    if all(charge.worn is None for charge in day.charges):
        return "No capacity at end of life is given, so only the new battery is drawn."
    return "The worn battery gives the same energy from less capacity."


def _drives(view: View) -> html.Section | None:
    if not (ways := drives(view)):
        return None
    currency, summary = view.currency, view.summary
    life = fmt.years(view.study.economics.life_years)

    def of_design(text: Callable[[Design], str]) -> Callable[[Outcome], str]:
        return lambda way: text(way) if isinstance(way, Design) else fmt.NOTHING

    def built(way: Outcome) -> str:
        sizes_kw = [fmt.number(kw) for kw in way.shore_connections_kw.values() if kw]
        return f"{' + '.join(sizes_kw)} kW" if sizes_kw else "None"

    rows: dict[str, Callable[[Outcome], str]] = {
        "Battery": of_design(lambda design: design.label),
        "Shore connections": built,
        "Investment beyond diesel": of_design(lambda design: fmt.money(design.capex, currency)),
        f"Cost over {life}": lambda way: fmt.money(way.lifetime_cost, currency),
        "Net saving": of_design(lambda design: fmt.money(design.npv, currency)),
        "Payback": of_design(lambda design: fmt.years(design.payback_years)),
        "Fuel a year": lambda way: fmt.quantity(way.fuel_t_per_year, "t"),
        "Electricity a year": lambda way: fmt.quantity(way.shore_kwh_per_year / 1000, "MWh"),
        "CO₂ a year": lambda way: fmt.quantity(way.co2_t_per_year, "t"),
        "Engine hours a year": lambda way: fmt.quantity(sum(way.running_h_per_year.values()), "h"),
    }
    body = [
        [name, *(text(way) if way else fmt.NOTHING for way in ways.values())]
        for name, text in rows.items()
    ]
    other = summary.other_drive
    notes = [
        f"The plug-in’s figures are a ceiling, {FORESIGHT}." * bool(ways.get("Plug-in hybrid")),
        "No battery pays in the plug-in." * (not summary.designs[summary.best].capacity_kwh),
        "The diesel ship cannot keep the rules of the modes." * (summary.baseline is None),
    ]
    if other and other.why_not:
        notes.append("All-electric is not possible. " * other.battery_only + other.why_not)
    title = "Diesel, plug-in and all-electric" if len(ways) > 2 else "Against diesel"
    listed = table(title, ["Figure", *ways], body)
    return card(title, listed, note=" ".join(filter(None, notes)), wide=True)


def _cost_map(view: View) -> html.Section | None:
    design = view.optimum
    if not (design.shore and design.shore.cost_map):
        return None
    note = "Where a square is empty, the ship cannot keep its rules or the cells wear out early."
    if sum(kw > 0 for kw in design.shore_connections_kw.values()) > 1:
        note += " The power is that of the largest charger, and the others follow it."
    return plot_card("Cost by charger and battery", plots.cost_map_plot(view), note=note)


def _price(view: View) -> html.Section | None:
    if not (line := price_line(view)):
        return None
    note = "With one price at all hours and quays, and the same design. Demand charges are extra."
    return plot_card(
        "Saving against the electricity price", plots.price_plot(view, line), note=note
    )


def _connections(view: View) -> html.Section:
    currency = view.currency
    rows = [
        [
            one.name,
            fmt.quantity(one.kw, "kW") if one.kw else "Not built",
            fmt.quantity(one.max_kw, "kW"),
            fmt.money(one.investment, currency),
            fmt.quantity(one.kwh_per_year / 1000, "MWh"),
            fmt.money(one.energy_cost_per_year, currency),
            fmt.money(one.demand_charge_per_year, currency),
        ]
        for one in connections(view)
    ]
    head = ["Quay", "Connection", "Grid limit", "Cost to build", "Energy a year"]
    head += ["Its cost", "Demand charges a year"]
    note = None
    if view.design.capacity_kwh and (before := baseline_investment(view)):
        note = (
            f"With no battery, it would pay to spend {fmt.money(before, currency)} on shore power "
            "anyway. The investment shown for the battery is what comes on top of that."
        )
    return card("Shore connections", table("Shore connections", head, rows), note=note, wide=True)
