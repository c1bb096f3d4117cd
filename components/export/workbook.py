"""The Excel workbook: figures, cash flows, sensitivity, designs, inputs and schedules."""

import io

from components.export.cash_sheet import add_cash_flow
from components.export.controller_sheets import add_controllers, add_settings
from components.export.cover import cover_of, report_of
from components.export.input_tables import points
from components.export.option_sheets import add_plants, add_shore
from components.export.schedule_sheets import add_schedules
from components.export.sheets import FINE, SHARE, WHOLE, Book, Cell, Sheet, wrapped
from components.plots.sensitivity import swing_unit
from components.results.payback import HELD_FIXED, UNFINISHED, price_titles
from components.views.business import (
    case_of,
    has_sensitivity,
    scenario_prices,
    sensitivity_of,
    year_names,
)
from components.views.ceiling import (
    FORESIGHT,
    basis_sentence,
    saving_without_battery,
    start_stop_sentence,
)
from components.views.fuels import fuel_amounts, fuel_name, gas_amounts
from components.views.inputs import METHOD_NAMES, inputs, load_facts
from components.views.names import capitalised, design_names, investment_label, shaft_title
from components.views.propulsion import STATES, hours_by_way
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

_SENTENCES = ("Remark", "Rejected because")


def workbook_bytes(view: View) -> bytes:
    file, case = io.BytesIO(), case_of(view)
    book = Book(file)
    with book.workbook:
        title = "".join(filter(str.isprintable, view.summary.name))
        book.workbook.set_properties({"title": title})
        _summary(book, view, case)
        add_cash_flow(book, case)
        if case.has_payback:
            _costs(book, case)
        if has_sensitivity(case):
            _sensitivity(book, case)
        _designs(book, view)
        add_plants(book, view)
        add_shore(book, view)
        add_controllers(book, view)
        add_settings(book, view)
        _inputs(book, view)
        _notes(book, view)
        add_schedules(book, view)
    return file.getvalue()


def _summary(book: Book, view: View, case: Case) -> None:
    sheet, summary = Sheet(book, "Summary", [34, 16, 16, 16, 30]), view.summary
    sheet.page.set_portrait()
    _opening(sheet, view)
    for heading, readings in all_readings(case).items():
        if readings:
            sheet.heading(heading)
        for reading in readings.values():
            unit = "years" if reading.kind in ("years", "life") else reading.unit
            sheet.row(
                reading.label, _cell(reading), unit * (reading.value is not None), reading.note
            )
    if view.basis == "controller" and view.optimum.npv is not None:
        sheet.heading("For comparison")
        sheet.row("Ceiling", Cell(view.optimum.npv, WHOLE), view.currency, FORESIGHT)
    if said := start_stop_sentence(summary):
        sheet.heading("Without a battery", said)
        saving = Cell(saving_without_battery(summary), WHOLE)
        sheet.row("Saving by better start/stop", saving, view.currency)
    outcomes = [*filter(None, [summary.as_operated, summary.baseline]), view.design]
    if amounts := [*fuel_amounts(view.study), *gas_amounts(view.study, view.design)]:
        sheet.heading("Fuels and emissions, in tonnes a year")
        sheet.table(
            ["Fuel or gas", *(outcome.label for outcome in outcomes)],
            ([one.name, *(Cell(one.of(o.totals), FINE) for o in outcomes)] for one in amounts),
        )
    if view.study.engines:
        sheet.heading("Running hours a year")
        sheet.table(
            ["Engine" if view.study.shafts else "Genset", *(outcome.label for outcome in outcomes)],
            (
                [engine.name, *(Cell(o.running_h_per_year[engine.name], WHOLE) for o in outcomes)]
                for engine in view.study.engines
            ),
        )
    hours = hours_by_way(view)
    for s, shaft in enumerate(view.study.shafts if hours else ()):
        sheet.heading(f"{shaft_title(shaft.name)}: hours a year in each state")
        sheet.table(
            ["State", *hours],
            (
                [state, *(Cell(own[s, i], WHOLE) for own in hours.values())]
                for i, state in enumerate(STATES)
            ),
        )


def _opening(sheet: Sheet, view: View) -> None:
    cover, report = cover_of(view), report_of(view)
    if logo := cover.logo:
        # A picture without a resolution has 96 pixels to the inch.
        scale = 0.6 * logo.width_mm / 25.4 * 96 / logo.width_px
        sheet.page.set_row(0, 54)
        placing = {"x_scale": scale, "y_scale": scale, "y_offset": 4, "description": "Logo"}
        sheet.page.insert_image(0, 4, "logo.png", placing | {"image_data": io.BytesIO(logo.png)})
    sheet.row(cover.vessel, look="title")
    for fact in (*cover.facts.items(), ("Method", METHOD_NAMES[view.summary.method])):
        sheet.row(*fact)
    if report.summary.strip():
        sheet.heading("Summary")
        sheet.prose(report.summary.strip())
    sheet.heading("Result, at the study’s prices")
    sheet.prose(standalone_sentence(view), "verdict")
    sheet.prose(basis_sentence(view.summary, view.optimum))
    if report.recommendation.strip():
        sheet.heading("Recommendation")
        sheet.prose(report.recommendation.strip())


def _cell(reading: Reading) -> Cell:
    if reading.value is None:
        return Cell(reading.missing, "@", look="right")
    whole = reading.kind == "money" or abs(reading.value) >= 100
    return Cell(reading.value, SHARE if reading.kind == "share" else WHOLE if whole else FINE)


def _costs(book: Book, case: Case) -> None:
    """The two tables whose difference is the cash flow."""
    a = case.appraisal
    tables = {
        f"Costs {without_battery(case)}": a.baseline_costs,
        f"Costs: {case.design.label}": a.costs,
    }
    sheet = Sheet(
        book, "Costs", [16, *[14] * (4 + max(len(used_kinds(c)) for c in tables.values() if c))]
    )
    note = f"In {case.study.currency} at the study’s prices, paid at the end of each year."
    note += f" {UNFINISHED}" * is_provisional(case.design)
    for title, cash in tables.items():
        if cash:
            sheet.heading(title, note)
            _cash(sheet, case, cash)


def _cash(sheet: Sheet, case: Case, cash: Cash) -> None:
    a = case.appraisal
    columns = {KIND_NAMES[kind]: cash.of(kind) for kind in used_kinds(cash)} | {"Total": cash.total}
    running, present = cash.total.cumsum(), cash.total * a.discount
    sheet.table(
        ["Year", *columns, "Cumulative", "Discount factor", "Present value"],
        (
            [
                Cell(int(year), "0", look="left") if year.isdigit() else year,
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
        text_columns=(0, 1),
    )
    plane = found.plane
    price = "realistic" if case.study.fuels else "positive"
    sheet.heading("Break-even prices", f"Blank where no {price} price changes the verdict.")
    for place, per_t in found.break_even_per_t.items():
        sheet.row(capitalised(fuel_name(case.study, place)), f"{currency}/t", Cell(per_t, FINE))
    sheet.row("Cells", f"{currency}/kWh", Cell(plane.break_even_battery_per_kwh, FINE))
    sheet.heading("Payback by fuel price")
    sheet.table(
        [*price_titles(case), "Probability", "Yearly saving", "Payback (years)", "NPV"],
        (
            [
                *(Cell(per_t, FINE) for per_t in scenario_prices(case, s)),
                Cell(s.probability, SHARE),
                Cell(s.appraisal.first_year_saving, WHOLE),
                Cell(s.appraisal.payback_years, FINE),
                Cell(s.appraisal.npv, WHOLE),
            ]
            for s in found.scenarios
        ),
        text_columns=(),
    )


def _designs(book: Book, view: View) -> None:
    unknown = dict.fromkeys(("npv", "irr", "payback_years", "discounted_payback_years", "roi"))
    unknown["break_even_project_cost"] = None
    stored = view.summary.designs
    designs = [
        d.model_copy(update=unknown) if is_undecided(d) else d for d in (s.headline for s in stored)
    ]
    money = f"({view.currency})"
    columns = {
        "capacity_kwh": ("Capacity (kWh)", WHOLE),
        "converter_kw": ("Converter (kW)", WHOLE),
        "capex": (f"{investment_label(view.study)} {money}", WHOLE),
        "lifetime_cost": (f"Lifetime cost {money}", WHOLE),
        "npv": (f"Net present value {money}", WHOLE),
        "break_even_project_cost": (f"Break-even project cost {money}", WHOLE),
        "irr": ("Internal rate of return", SHARE),
        "payback_years": ("Payback (years)", FINE),
        "discounted_payback_years": ("Discounted payback (years)", FINE),
        "roi": ("Return on investment", SHARE),
        "life_years": ("Battery life (years)", FINE),
        "fuel_t_per_year": ("Fuel a year (t)", FINE),
        "co2_t_per_year": ("CO₂ a year (t)", FINE),
        "unserved_kwh_per_year": ("Unserved load a year (kWh)", FINE),
    }
    ceilings = {
        f"Ceiling {money}": [d.npv if d.under_controller else None for d in stored],
        f"Minimum possible lifetime cost {money}": [d.lifetime_cost_bound for d in stored],
    }
    figures = {
        title: [Cell(getattr(design, key), digits) for design in designs]
        for key, (title, digits) in columns.items()
    } | {title: [Cell(v, WHOLE) for v in values] for title, values in ceilings.items()}
    for amount in (*fuel_amounts(view.study), *gas_amounts(view.study, view.design)):
        title = f"{capitalised(amount.name)} a year (t)"
        figures[title] = [Cell(amount.of(design.totals), FINE) for design in designs]
    figures = {k: cells for k, cells in figures.items() if any(c.value is not None for c in cells)}
    words = [_in_words(view, design) for design in stored]
    titles = sorted({title: 0 for said in words for title in said}, key="Rejected because".__eq__)
    sheet = Sheet(
        book,
        "Designs",
        [44, *[14] * len(figures), *(60 if t in _SENTENCES else 24 for t in titles)],
    )
    sheet.table(
        ["Design", *figures, *titles],
        (
            [name, *cells, *map(wrapped, map(said.get, titles))]
            for name, said, *cells in zip(
                design_names(view.summary), words, *figures.values(), strict=True
            )
        ),
        text_columns=[0, *range(1 + len(figures), 1 + len(figures) + len(titles))],
    )
    sheet.page.repeat_rows(0)
    sheet.page.freeze_panes(1, 1)
    sheet.page.autofilter(0, 0, len(designs), len(figures) + len(titles))


def _in_words(view: View, design: Design) -> dict[str, str]:
    if design.simulation is None:
        unfinished = "The run did not finish. " * is_provisional(design)
        remark = (unfinished + basis_sentence(view.summary, design)).strip()
        return {"Remark": remark} if remark else {}
    rejected = " ".join(design.simulation.rejected_because)
    return controller_settings(design) | {"Rejected because": rejected}


def _inputs(book: Book, view: View) -> None:
    sheet = Sheet(book, "Inputs", [16, 22, 50, 32, 12])
    sheet.page.freeze_panes(1, 0)
    sheet.row("Group", "Name", "Input", "Value", "Unit", look="head")
    sheet.page.repeat_rows(0)
    sheet.page.set_portrait()
    for whole in (*inputs(view.result), *load_facts(view.result)):
        for where, entry in points(whole) or [("", whole)]:
            names = entry.group, entry.item, f"{entry.label} {where}".strip()
            share = entry.unit == "share"
            if isinstance(entry.value, bool) or not isinstance(entry.value, int | float):
                sheet.row(*names, wrapped(entry.text), look="left")
            else:
                value = Cell(entry.value, "0.0##%" if share else "General")
                sheet.row(*names, value, None if share else entry.unit, look="left")


def _notes(book: Book, view: View) -> None:
    sheet = Sheet(book, "Notes", [50, 50])
    sheet.page.set_portrait()
    for heading, said in remarks(view).items():
        sheet.heading(heading)
        for text in said:
            sheet.prose(text)
