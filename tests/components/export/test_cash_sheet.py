"""The live cash flow, as LibreOffice calculates it."""

import io
import os
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from components.export.cash_sheet import add_cash_flow
from components.export.sheets import Book
from components.export.workbook import workbook_bytes
from components.views.view import View
from solver.economics.case import business_case
from tests.builders import battery
from tests.components import samples
from tests.components.export.readers import by_name

pytestmark = pytest.mark.slow

TEN_PERCENT = {"economics": {"life_years": 10, "discount_rate": 0.1}}


def everything(per_t=1000, growth=0.02, tax=50, ets=80, per_kwh=500, fixed=9000, **economics):
    """A case with most kinds of cost, and cells that are replaced twice."""
    prices = [{"per_t": per_t * k, "probability": 0.5} for k in (0.8, 1.2)]
    fuel = {"prices": prices, "price_growth": growth, "co2_price_per_t": tax}
    cells = {"calendar_life_years": 5.5, "upkeep_per_kwh_year": 3, "converter_cost_per_kw": 40}
    given = {"life_years": 15, "discount_rate": 0.07, "grant_share": 0.3, "salvage_share": 0.1}
    result = samples.paying(
        fuel=fuel | {"eu_ets": {"price_per_t": ets, "from_year": 2029}, "fuel_eu": True},
        batteries=[battery("B", cost_per_kwh=per_kwh, installation_cost=fixed, **cells)],
        economics=given | economics,
    )
    return business_case(result)


def with_equipment(cost):
    case = business_case(samples.paying(**TEN_PERCENT))
    return replace(case, totals=[case.totals[0].model_copy(update={"equipment_cost": cost})])


def on_shore(per_kwh):
    case = business_case(samples.paying(**TEN_PERCENT))
    taken = {"shore_kwh": 30_000, "shore_cost": 30_000 * per_kwh}
    return replace(case, totals=[case.totals[0].model_copy(update=taken)])


def at_prices(case, **prices):
    return case.at(replace(case.prices, **prices))


def trials():
    """By name: the case that is exported, what is typed in, and the case that this should give."""
    plain, gas = business_case(samples.paying(**TEN_PERCENT)), business_case(samples.dual_fuel())
    late = business_case(samples.paying(batteries=[battery("B", calendar_life_years=9.5)]))
    free = everything(per_t=0, growth=0, tax=0, ets=0, per_kwh=0, fixed=0, grant_share=0)
    alone, none = business_case(samples.no_baseline()), business_case(samples.none_pays())
    typed = {"fuel_price_1": 1400, "fuel_price_growth": 0.05, "co2_tax": 20, "allowance_price": 150}
    typed |= {
        "cell_price": 350,
        "installation_cost": 6e4,
        "grant_share": 0.1,
        "discount_rate": 0.04,
    }
    changed = everything(1400, 0.05, 20, 150, 350, 6e4, grant_share=0.1, discount_rate=0.04)
    unchanged = {"everything": everything(), "two rates": late}
    unchanged |= {"no investment": with_equipment(-1e5), "money back": with_equipment(-15e4)}
    return {name: (case, {}, case) for name, case in unchanged.items()} | {
        "from zero": (free, typed, changed),
        "free shore": (on_shore(0), {"shore_price": 0.25}, on_shore(0.25)),
        "late": (plain, {"fuel_price_1": 300}, at_prices(plain, fuel_per_t=300)),
        "never": (plain, {"fuel_price_1": 0}, at_prices(plain, fuel_per_t=0)),
        "shore": (on_shore(0.1), {"shore_price": 0.25}, on_shore(0.25)),
        "equipment": (with_equipment(-15e4), {"equipment_cost": 1e4}, with_equipment(1e4)),
        "gas": (gas, {"fuel_price_2": 900}, at_prices(gas, others_per_t=(900,))),
        "no baseline": (alone, {"cell_price": 300}, at_prices(alone, battery_per_kwh=300)),
        "no battery": (none, {"fuel_price_1": 700}, at_prices(none, fuel_per_t=700)),
    }


def cash_book(case):
    file = io.BytesIO()
    book = Book(file)
    with book.workbook:
        add_cash_flow(book, case)
    return file.getvalue()


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    """By name: the exported workbook, the recalculated one, and the case that it should equal."""
    if (office := shutil.which("soffice")) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this needs LibreOffice Calc")
    folder, tried = tmp_path_factory.mktemp("office"), trials()
    files = {name: cash_book(case) for name, (case, _, _) in tried.items()}
    result = samples.paying(**TEN_PERCENT)
    files["whole"], tried["whole"] = (
        workbook_bytes(View(result, 0)),
        (None, {}, business_case(result)),
    )
    for name, content in files.items():
        # openpyxl saves no values with the formulas, so LibreOffice must calculate them all.
        book = openpyxl.load_workbook(io.BytesIO(content))
        for variable, value in tried[name][1].items():
            ((sheet, cell),) = book.defined_names[variable].destinations
            book[sheet][cell] = value
        book.save(folder / f"{name}.xlsx")
    command = [office, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", folder / "out", *folder.glob("*.xlsx")]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return {
        name: (
            None if typed else openpyxl.load_workbook(io.BytesIO(files[name]), data_only=True),
            openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True),
            expected,
        )
        for name, (_, typed, expected) in tried.items()
    }


def figures(book):
    return {label: row[0] for label, row in by_name(book["Cash flow"]).items()}


# One test, so that LibreOffice starts once however the tests are shared among processes.
def test_the_formulas_give_the_dashboards_figures_also_after_a_change_of_inputs(calculated):
    for name, (stored, book, case) in calculated.items():
        a, found = case.appraisal, figures(book)
        expected = {"Lifetime cost": a.lifetime_cost}
        if case.has_payback:
            expected = {
                "Net present value": a.npv,
                "Saving in the first year": a.first_year_saving,
                "Internal rate of return": a.irr,
                "Payback": a.payback_years,
                "Discounted payback": a.discounted_payback_years,
            }
        for label, value in expected.items():
            if value is None:
                assert isinstance(found[label], str) and "#" not in found[label], (name, label)
            else:
                assert found[label] == approx(value, rel=1e-6, abs=1e-6), (name, label)
        for sheet in ("Cash flow", "Workings") if stored else ():
            for cell in (cell for row in stored[sheet] for cell in row if cell.value):
                kept = cell.value if cell.data_type == "s" else approx(cell.value, 1e-6, 1e-5)
                assert book[sheet][cell.coordinate].value == kept, (name, sheet, cell.coordinate)

    # 100,000 saves 20,000 a year for ten years, at 10%. At 300 a tonne it saves 6,000.
    whole = figures(calculated["whole"][1])
    assert whole["Net present value"] == approx(22_891.34)
    assert whole["Internal rate of return"] == approx(0.150984, abs=1e-6)
    assert (whole["Payback"], whole["Discounted payback"]) == approx((5, 7.282056))
    assert figures(calculated["late"][1])["Payback"] == approx(100 / 6)
    assert figures(calculated["never"][1])["Payback"] == "Never"
    assert figures(calculated["two rates"][1])["Internal rate of return"] == "Several"
    assert figures(calculated["money back"][1])["Investment"] == -50_000
    assert len(calculated["whole"][0]["Cash flow"]._charts) == 1
