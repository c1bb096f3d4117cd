"""The Excel workbook: figures, cash flows, sensitivity, designs, inputs and schedules."""

import io

from components.export.schedule_sheets import add_schedules
from components.export.sheets import FINE, SHARE, WHOLE, Book, Cell, Sheet
from components.plots.sensitivity import swing_unit
from components.results.payback import HELD_FIXED, UNFINISHED
from components.views.business import case_of, has_sensitivity, sensitivity_of, year_names
from components.views.inputs import METHOD_NAMES, inputs, load_facts
from components.views.names import design_names
from components.views.readings import (
    KIND_NAMES,
    Reading,
    all_readings,
    used_kinds,
    without_battery,
)
from components.views.remarks import remarks
from components.views.sweep import controller_settings
from components.views.types import Case, Cash
from components.views.verdict import is_provisional, is_undecided, standalone_sentence
from components.views.view import View
from solver.results.summary import Design


def workbook_bytes(view: View) -> bytes:
    file, case = io.BytesIO(), case_of(view)
    book = Book(file)
    with book.workbook:
        book.workbook.set_properties({"title": view.summary.name})
        _summary(book, view, case)
        _cash_flow(book, case)
        if has_sensitivity(case):
            _sensitivity(book, case)
        _designs(book, view)
        _inputs(book, view)
        _notes(book, view)
        add_schedules(book, view)
    return file.getvalue()


def _summary(book: Book, view: View, case: Case) -> None:
    sheet, summary = Sheet(book, "Summary", [30, 16, 10, 48]), view.summary
    sheet.row(summary.name, look="title")
    sheet.row(standalone_sentence(view))
    sheet.row(f"{METHOD_NAMES[summary.method]}, Keelwatt {summary.version}", look="quiet")
    for heading, readings in all_readings(case).items():
        if readings:
            sheet.heading(heading)
        for reading in readings.values():
            unit = "years" if reading.kind in ("years", "life") else reading.unit
            sheet.row(
                reading.label, _cell(reading), unit * (reading.value is not None), reading.note
            )
    if view.study.gensets:
        sheet.heading("Running hours a year")
        outcomes = [*filter(None, [summary.baseline]), view.design]
        sheet.table(
            ["Genset", *(outcome.label for outcome in outcomes)],
            (
                [genset.name, *(Cell(o.running_h_per_year[genset.name], WHOLE) for o in outcomes)]
                for genset in view.study.gensets
            ),
        )


def _cell(reading: Reading) -> Cell:
    if reading.value is None:
        return Cell(reading.missing, "@")
    whole = reading.kind == "money" or abs(reading.value) >= 100
    return Cell(reading.value, SHARE if reading.kind == "share" else WHOLE if whole else FINE)


def _cash_flow(book: Book, case: Case) -> None:
    sheet, a = Sheet(book, "Cash flow", [16, *[14] * 20]), case.appraisal
    unit = f"In {case.study.currency}, paid at the end of each year."
    unit += f" {UNFINISHED}" * is_provisional(case.design)
    if case.has_battery and a.flows and a.baseline_costs:
        other = without_battery(case)
        sheet.heading("Cash flow", f"{unit} Savings against the ship {other} are positive.")
        _cash(sheet, case, a.flows, "Net")
        sheet.heading(f"Costs {other}")
        _cash(sheet, case, a.baseline_costs, "Total")
    sheet.heading(f"Costs: {case.design.label}", unit)
    _cash(sheet, case, a.costs, "Total")


def _cash(sheet: Sheet, case: Case, cash: Cash, total: str) -> None:
    a = case.appraisal
    columns = {KIND_NAMES[kind]: cash.of(kind) for kind in used_kinds(cash)} | {total: cash.total}
    running, present = cash.total.cumsum(), cash.total * a.discount
    sheet.table(
        ["Year", *columns, "Cumulative", "Discount factor", "Present value"],
        (
            [
                Cell(int(year), "0") if year.isdigit() else year,
                *(Cell(column[i], WHOLE) for column in (*columns.values(), running)),
                Cell(a.discount[i], "0.0000"),
                Cell(present[i], WHOLE),
            ]
            for i, year in enumerate(year_names(case))
        ),
    )
    sums = [Cell(a.present(column), WHOLE) for column in columns.values()]
    sheet.row("Present value", *sums, None, None, sums[-1], look="total")


def _sensitivity(book: Book, case: Case) -> None:
    sheet, currency = Sheet(book, "Sensitivity", [22, *[16] * 6]), case.study.currency
    found = sensitivity_of(case)
    sheet.heading("What changes the net present value", f"{HELD_FIXED}. Money is in {currency}.")
    sheet.table(
        ["Assumption", "Unit", "Low", "Study", "High", "NPV at low", "NPV at high"],
        (
            [
                s.name,
                swing_unit(s, currency),
                *(
                    Cell(v, SHARE if s.unit in ("share", "×") else FINE)
                    for v in (s.low, s.base, s.high)
                ),
                Cell(s.npv_at_low, WHOLE),
                Cell(s.npv_at_high, WHOLE),
            ]
            for s in found.swings
        ),
    )
    plane = found.plane
    sheet.heading("Break-even prices", "Blank where no positive price changes the verdict.")
    sheet.row("Fuel", f"{currency}/t", Cell(plane.break_even_fuel_per_t, FINE))
    sheet.row("Cells", f"{currency}/kWh", Cell(plane.break_even_battery_per_kwh, FINE))
    sheet.heading("Payback by fuel price")
    sheet.table(
        [f"Fuel ({currency}/t)", "Probability", "Yearly saving", "Payback (years)", "NPV"],
        (
            [
                Cell(s.fuel_per_t, FINE),
                Cell(s.probability, SHARE),
                Cell(s.appraisal.first_year_saving, WHOLE),
                Cell(s.appraisal.payback_years, FINE),
                Cell(s.appraisal.npv, WHOLE),
            ]
            for s in found.scenarios
        ),
    )


def _designs(book: Book, view: View) -> None:
    unknown = dict.fromkeys(("npv", "irr", "payback_years", "discounted_payback_years", "roi"))
    designs = [d.model_copy(update=unknown) if is_undecided(d) else d for d in view.summary.designs]
    money = f"({view.currency})"
    columns = {
        "capacity_kwh": ("Capacity (kWh)", WHOLE),
        "converter_kw": ("Converter (kW)", WHOLE),
        "capex": (f"Investment {money}", WHOLE),
        "lifetime_cost": (f"Lifetime cost {money}", WHOLE),
        "lifetime_cost_bound": (f"Minimum possible lifetime cost {money}", WHOLE),
        "npv": (f"Net present value {money}", WHOLE),
        "irr": ("Internal rate of return", SHARE),
        "payback_years": ("Payback (years)", FINE),
        "discounted_payback_years": ("Discounted payback (years)", FINE),
        "roi": ("Return on investment", SHARE),
        "life_years": ("Battery life (years)", FINE),
        "fuel_t_per_year": ("Fuel a year (t)", FINE),
        "co2_t_per_year": ("CO₂ a year (t)", FINE),
        "unserved_kwh_per_year": ("Unserved load a year (kWh)", FINE),
    }
    columns = {k: v for k, v in columns.items() if any(getattr(d, k) is not None for d in designs)}
    words = [_in_words(design) for design in designs]
    titles = sorted({title: 0 for said in words for title in said}, key="Rejected because".__eq__)
    sheet = Sheet(book, "Designs", [44, *[14] * len(columns), *[22] * len(titles)])
    sheet.page.set_row(0, 46)
    sheet.table(
        ["Design", *(title for title, _ in columns.values()), *titles],
        (
            [
                name,
                *(Cell(getattr(design, key), digits) for key, (_, digits) in columns.items()),
                *map(said.get, titles),
            ]
            for name, design, said in zip(design_names(view.summary), designs, words, strict=True)
        ),
    )
    sheet.page.freeze_panes(1, 1)
    sheet.page.autofilter(0, 0, len(designs), len(columns) + len(titles))


def _in_words(design: Design) -> dict[str, str]:
    if is_provisional(design):
        return {"Remark": "The run did not finish"}
    if design.simulation is None:
        return {}

    rejected = " ".join(design.simulation.rejected_because)
    return controller_settings(design) | {"Rejected because": rejected}


def _inputs(book: Book, view: View) -> None:
    sheet = Sheet(book, "Inputs", [18, 22, 44, 26, 12])
    sheet.page.freeze_panes(1, 0)
    sheet.row("Group", "Name", "Input", "Value", "Unit", look="head")
    for entry in (*inputs(view.result), *load_facts(view.result)):
        share = entry.unit == "share"
        if isinstance(entry.value, bool) or not isinstance(entry.value, int | float):
            sheet.row(*entry.key, entry.text, look="left")
        else:
            value = Cell(entry.value, "0.0##%" if share else "General")
            sheet.row(*entry.key, value, None if share else entry.unit, look="left")


def _notes(book: Book, view: View) -> None:
    sheet = Sheet(book, "Notes", [130])
    for heading, said in remarks(view).items():
        sheet.heading(heading)
        for text in said:
            sheet.row(text, look="prose")
