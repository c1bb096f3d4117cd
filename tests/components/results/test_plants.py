"""A result with optional equipment, on every page that shows it."""

import re
from dataclasses import replace

import pytest

import solver
from app.pages.discovery import all_tabs
from app.terminal.results import print_summary
from components.export.report import report_html
from components.results.header import header
from components.results.plants import plants_tab
from components.results.present import at_prices, present_page
from components.views.business import case_of
from components.views.readings import money_readings
from components.views.view import View
from tests.builders import genset
from tests.components.reading import drawn, plots, rows, text
from tests.solver.optional.ships import optional, short_case


def sized(folder, **fields):
    return View(solver.size_battery(short_case(folder, **fields), proof=False), 0)


@pytest.fixture(scope="module")
def hand(tmp_path_factory):
    return sized(tmp_path_factory.mktemp("hand"))


def test_the_plants_are_ranked_plotted_and_drawn(hand):
    tab = plants_tab(hand)
    ranked = rows(tab.children[0])
    # 25 kWh cost 12,500, and a year burns 560 t.
    assert ranked["1"] == [
        *("Without G2", "25 kWh B", "−288 k EUR", "560 k EUR", "421 k EUR", "Immediate", "Fails")
    ]
    assert ranked["2"][0] == "Today’s plant"
    (plot,) = plots(tab)
    assert drawn(plot, "With its best battery", "x") == pytest.approx([-287.5, 12.5])
    assert drawn(plot, "No battery") == pytest.approx([573.33], abs=0.01)
    assert "“sea”" in text(tab)
    assert "removed G2" in text(tab.children[-1]["props"]["children"])


def test_without_an_investment_no_page_gives_a_rate_or_a_time_of_return(hand, capsys):
    readings = money_readings(case_of(hand))
    assert readings["payback"].text == "Immediate"
    assert not readings.keys() & {"irr", "roi", "discounted_payback"}
    print_summary(hand.summary, hand.study)
    tabs = [tab.render(hand) for tab in all_tabs() if tab.key in ("payback", "size", "engines")]
    said = [text([*header(hand), present_page(hand, "/"), *tabs]), capsys.readouterr().out]
    for page in (*said, report_html(hand).partition("<body")[2].partition("<script")[0]):
        assert "first day" in page
        assert not re.search(r"Never|pays back in|No return", page)


def test_the_sliders_keep_the_sale_of_the_genset(hand):
    case = case_of(hand)
    # 25 kWh at 16,000 cost 400,000. Less the genset, that is 7.5 years of 13,333.
    verdict, *_ = at_prices(hand, case, replace(case.prices, battery_per_kwh=16_000))
    assert "7.5 years" in verdict
    assert "One genset" in verdict


def test_another_plant_without_a_battery_has_a_business_case(tmp_path):
    # The candidate burns 15 kg/h less for 4,000 h a year.
    curve = {"idle_kg_h": 5, "slope_kg_kwh": 0.2}
    small = genset("small", 200, fuel_curve=curve, **optional(120_000, today=False))
    view = sized(tmp_path, kw=[100] * 6, gensets=[genset(), small])
    assert "pays back in 2 years" in view.summary.verdict
    assert "480 k" in text(header(view))
    assert money_readings(case_of(view))["payback"].value == pytest.approx(2)
    assert "Cumulative cash flow" in report_html(view)
    assert "2 years" in text(present_page(view, "/"))
