"""Main engines and several fuels in the tabs, the exports and the terminal."""

import re

import pytest

from app.terminal import print_summary
from components.export.report import report_html
from components.results import payback, sliders
from components.results.engines import engines_tab
from components.results.operation import operation_tab
from components.results.settings_sheet import sheet_cards
from components.views.business import case_of, sensitivity_of
from components.views.inputs import inputs, load_facts
from components.views.key_figures import key_figures
from components.views.readings import emission_readings, money_readings
from components.views.remarks import remarks
from components.views.view import View
from solver.results.summary import SimulationDetail
from tests.components import samples
from tests.components.export.readers import Page, by_name, workbook
from tests.components.reading import plots, rows, text, trace


def view(result):
    return View(result, 0)


def figures(result):
    return {figure.label: figure[1:3] for figure in key_figures(view(result))}


def test_hours_count_the_main_engine():
    # Each of two engines stops for one hour in four.
    result = samples.one_shaft()
    assert figures(result)["Engine hours a year"] == ("6,000 h", "−25% from 8,000 h")
    found = rows(engines_tab(view(result)))
    assert found["Running time, main engines (h)"] == ["4,000", "3,000", "−25%"]
    assert found["Running time, gensets (h)"] == ["4,000", "3,000", "−25%"]


def test_hours_in_each_state_without_and_with_the_battery():
    shown = view(samples.one_shaft())
    plot = plots(engines_tab(shown))[2]
    hours = {bar["name"]: bar["x"] for bar in plot["data"]}
    expected = {"Mechanical": 3000, "PTO": 0, "PTI": 0, "Boost": 1000}
    assert hours == {state: [before, 1000] for state, before in expected.items()}
    book = workbook(shown)
    assert by_name(book["Summary"])["Mechanical"][:2] == (3000, 1000)
    assert by_name(book["Summary"])["ME1"][:2] == (4000, 3000)
    assert {"ME1 power (kW)", "Centre: shaft machine power (kW)"} <= set(
        by_name(book["Schedule"])["Profile"]
    )


def test_a_main_engine_has_a_reason_to_run():
    (plot,) = plots(operation_tab(view(samples.one_shaft())))
    assert "off" in trace(plot, "ME1")["text"][0]
    assert "load" in trace(plot, "ME1")["text"][2]


def test_a_ship_without_gensets_is_not_taken_for_an_all_electric_one():
    page = Page(report_html(view(samples.no_gensets())))
    assert page.figures["Engine hours a year"] == "1,000 h"
    assert "Engines" in page.texts
    assert "on diesel" not in " ".join(page.texts)


def test_inputs_list_the_shaft_in_words():
    result = samples.one_shaft()
    found = {(one.item, one.label): one.text for one in (*inputs(result), *load_facts(result))}
    assert found["ME1", "Rating"] == "2,000 kW"
    assert found["centre", "Shaft machine: works as"] == "PTO and PTI"
    assert found["trip", "Peak propeller load, centre"] == "2,080 kW"


def test_the_settings_sheet_has_each_shafts_limits(capsys):
    result = samples.one_shaft()
    drive = {"electric_below_kw": 100, "mechanical_above_kw": 150, "pto_load": 0.7}
    detail = SimulationDetail(settings={"propulsion": drive | {"boost_load": 0.9}})
    fields = {"strategy": "power_management", "simulation": detail, "sizing": None}
    result = samples.changed(result, designs=[result.summary.designs[0].model_copy(update=fields)])
    shown = sheet_cards(view(result))
    assert re.search(r"below 100 kW.*above 150 kW", text(shown))
    # 70% and 90% of 2,000 kW.
    assert rows(shown)["ME1"] == ["0 kW", "1,400 kW", "1,800 kW"]
    assert by_name(workbook(view(result))["Settings sheet"])["ME1"][:3] == (0, 1400, 1800)
    print_summary(result.summary, result.study)
    printed = " ".join(capsys.readouterr().out.split())
    assert "PTO load limit 70%" in printed
    assert "ME1, running hours 4,000 3,000" in printed


def test_each_fuel_and_the_methane_avoided(capsys):
    # 2,800 MWh at 2 g/kWh of pilot oil; 5,000 or 4,000 hours at 4 kg/h of slip.
    result = samples.dual_fuel()
    found = rows(engines_tab(view(result)))
    assert found["of which gas (t)"][:2] == ["660", "640"]
    assert found["of which MGO (t)"][:2] == ["5.6", "5.6"]
    assert found["Methane (t)"] == ["20", "16", "−20%"]
    assert figures(result)["Methane a year"] == ("16 t", "−20% from 20 t")
    readings = emission_readings(case_of(view(result)))
    assert readings["methane_avoided"].value == pytest.approx(4)
    # 16 t less is burnt, at 2.75 t of CO2 and 0.11 kg of N2O.
    assert readings["co2e_avoided"].value == pytest.approx(16 * (2.75 + 265 * 0.00011) + 4 * 28)
    assert by_name(workbook(view(result))["Summary"])["gas"][:2] == pytest.approx((660, 640))
    print_summary(result.summary, result.study)
    assert "Methane, t 20 16" in " ".join(capsys.readouterr().out.split())


def test_a_diesel_ship_shows_neither_fuels_nor_shafts():
    said = " ".join(Page(report_html(view(samples.paying()))).texts)
    assert not re.search(
        r"Methane (a|avoided|\(t)|CO₂e a|of which|shaft|Main engine|PTO|Propulsion", said
    )


def test_each_fuel_has_a_slider_with_the_main_fuel_first():
    case = case_of(view(samples.dual_fuel()))
    assert re.search(
        "Gas price 500.*MGO price 1,000.*Battery", text(sliders.price_sliders(case, "x"))
    )
    prices = sliders.chosen_prices(case, 800, None, None, [1200])
    assert prices.fuels_per_t == (1200, 800)
    # 20 t of gas a year for ten years, less 100,000.
    assert case.at(prices).appraisal.npv == pytest.approx(60_000)
    edits = dict(case.edits_at({"fuels": [{"name": "gas", "type": "LNG"}]}, prices))
    assert edits["fuels",][0]["price_per_t"] == 800
    assert edits["fuel", "prices"][0]["per_t"] == 1200
    assert sliders.chosen_prices(case, *sliders.slider_values(case, case.prices)) == case.prices


def test_the_sensitivity_follows_the_main_fuel():
    case = case_of(view(samples.dual_fuel(economics={"life_years": 20})))
    found = sensitivity_of(case)
    assert {"gas price", "MGO price"} <= {swing.name for swing in found.swings}
    assert found.plane.prices.fuel_per_t == 500
    assert found.plane.per_fuel_price == pytest.approx(20 * 20)
    listed = rows(payback.sensitivity_cards(case))
    assert listed["Gas (EUR/t)"][0] == "MGO (EUR/t)"
    assert listed["350"][:2] == ["1,000", "7,000 EUR"]


def test_the_conventions_cover_each_fuel_and_both_regulations():
    fuel = {"prices": [{"per_t": 1000}], "eu_ets": {"price_per_t": 80}, "fuel_eu": True}
    said = " ".join(remarks(view(samples.dual_fuel(fuel=fuel)))["Assumptions"])
    assert "gas gives 2.75 t" in said
    assert re.search(r"ETS[^.]*2026[^.]*methane", said)
    assert re.search(r"FuelEU[^.]*shore power", said)


def test_the_investment_is_labelled_as_after_the_grant():
    result = samples.paying(economics={"life_years": 10, "grant_share": 0.4})
    assert figures(result)["Investment after grant"][0] == "60 k EUR"
    assert "grant" in money_readings(case_of(view(result)))["capex"].label
