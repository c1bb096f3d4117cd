"""The workbook's sheets on the shore connections, and on the plants that were compared."""

from components.export.sheets import FINE, WHOLE, Book, Cell, Sheet, wrapped
from components.results.plants import STATUS
from components.views.ceiling import FORESIGHT
from components.views.shore import connections, drives
from components.views.view import View


def add_shore(book: Book, view: View) -> None:
    if not view.study.shores:
        return
    sheet, money = Sheet(book, "Shore", [30, *[18] * 6]), f"({view.currency})"
    sheet.heading(f"Shore connections for {view.design.label}")
    head = ["Quay", "Connection (kW)", "Grid limit (kW)", f"Cost to build {money}"]
    head += [f"Demand charges a year {money}", "Energy a year (kWh)", f"Its cost {money}"]
    rows = ([name, *(Cell(v, WHOLE) for v in figures)] for name, *figures in connections(view))
    sheet.table(head, rows)
    if not (ways := {title: way for title, way in drives(view).items() if way}):
        return
    sheet.heading("Side by side", f"The figures of a plug-in hybrid are {FORESIGHT}.")
    figures = {
        "capacity_kwh": "Battery (kWh)",
        "capex": f"Investment beyond diesel {money}",
        "lifetime_cost": f"Lifetime cost {money}",
        "npv": f"Net saving {money}",
        "fuel_t_per_year": "Fuel a year (t)",
        "shore_kwh_per_year": "Electricity a year (kWh)",
        "co2_t_per_year": "CO₂ a year (t)",
    }
    sheet.table(
        ["Figure", *ways],
        (
            [title, *(Cell(getattr(way, key, None), WHOLE) for way in ways.values())]
            for key, title in figures.items()
        ),
    )


def add_plants(book: Book, view: View) -> None:
    if not view.summary.plants:
        return
    sheet, money = Sheet(book, "Plants", [32, 18, *[16] * 7, 60]), f"({view.currency})"
    sheet.heading("The plants, from the best to the worst", f"All figures are {FORESIGHT}.")
    figures = {
        "capacity_kwh": ("Capacity (kWh)", WHOLE),
        "capex": (f"Investment {money}", WHOLE),
        "yearly_cost": (f"Yearly cost {money}", WHOLE),
        "lifetime_cost": (f"Lifetime cost {money}", WHOLE),
        "npv": (f"Net saving {money}", WHOLE),
        "payback_years": ("Payback (years)", FINE),
    }
    head = ["Plant", "Best battery", *(title for title, _ in figures.values())]
    sheet.table(
        [*head, f"Net saving with no battery {money}", "Remark"],
        (
            [
                row.label,
                (row.best.battery or "None") if row.best else STATUS[row.status],
                *(Cell(getattr(row.best, key, None), look) for key, (_, look) in figures.items()),
                Cell(row.without_battery.npv if row.without_battery else None, WHOLE),
                wrapped("Its search did not finish. " * row.provisional + row.reason),
            ]
            for row in view.summary.plants
        ),
        text_columns=(0, 1, len(head) + 1),
    )
