"""A run that was stopped says so everywhere, and states no loss as a fact."""

import re
from dataclasses import replace

import pytest

from app.terminal import print_summary
from components.export.report import report_html
from components.results import compare, payback, what_if
from components.results.header import header
from components.results.present import at_prices, present_page
from components.results.size import size_tab
from components.views.view import View
from solver.economics.case import business_case
from solver.results.summary import SizingDetail
from tests.builders import battery, make_load
from tests.components import samples
from tests.components.export.readers import Page, workbook
from tests.components.reading import text

A_LOSS = re.compile(r"Net loss|loses|not pay\b|None pays|No battery pays|[-−]800\b")


def result_of(installed, ended):
    """Cells for 1,000,000 save 200,000 in all."""
    study = samples.pair_study(batteries=[battery("B", cost_per_kwh=5000)])
    load = make_load(samples.LOAD_KW)
    plain = [samples.without_battery(load)]
    schedules = {"B": [samples.with_battery(load)] if installed else plain}
    detail = {"B": SizingDetail(provisional=ended != "finished")}
    return samples.sized(study, plain, schedules, detail, ended=ended)


def said_by(result, capsys, failed=False):
    view, case = View(result, 0, failed=failed), business_case(result)
    sheets = (sheet for sheet in workbook(view) if sheet.title in ("Summary", "Designs"))
    print_summary(result.summary)
    return {
        "header": text(header(view)),
        "size": text(size_tab(view)),
        "present": text(present_page(view, "/")),
        "report": " ".join(Page(report_html(view)).texts),
        "workbook": " ".join(str(c) for sheet in sheets for row in sheet.values for c in row),
        "terminal": capsys.readouterr().out,
    } | (
        {
            "payback": text([*payback.cash_cards(case), *payback.figure_cards(case)]),
            "what if": what_if.answer(case, case.prices),
            "sliders": text(at_prices(view, case, replace(case.prices, fuel_per_t=900))[:3]),
            "compare": text(compare.figures_card(compare.own_columns(view))),
        }
        if case.has_battery
        else {}
    )


@pytest.mark.parametrize("installed", [True, False])
def test_a_loss_is_a_fact_only_once_the_run_has_finished(installed, capsys):
    for place, said in said_by(result_of(installed, "finished"), capsys).items():
        assert A_LOSS.search(said), place
    for place, said in said_by(result_of(installed, "time_limit"), capsys).items():
        if place == "report":
            # Its table of cash flows is the arithmetic of the schedules, under a warning.
            assert (payback.UNFINISHED in said) == installed
            said = re.sub(r"Cash flow by year.*?Designs", "", said)
        assert not A_LOSS.search(said), place
        assert re.search("Not known" if place == "compare" else "did not finish|so far", said), (
            place
        )
        if place in ("header", "present", "report", "workbook", "terminal", "compare"):
            assert re.search("topped at (the|its) time limit", said), place


@pytest.mark.parametrize("word", ["cancelled", "failed"])
def test_a_stopped_run_is_marked_even_where_its_design_pays(word, capsys):
    result = samples.changed(samples.paying(), ended="cancelled")
    said = said_by(result, capsys, failed=word == "failed")
    # A command that fails prints no result.
    places = ["header", "present", "report", "workbook", "compare"]
    for place in places + ["terminal"] * (word == "cancelled"):
        assert word in said[place].lower(), place


def test_a_stopped_matrix_does_not_say_that_no_battery_is_best():
    result = samples.paying()
    cases = [result.summary.cases[0].model_copy(update={"capacity_kwh": 0})]
    said = text(size_tab(View(samples.changed(result, cases=cases, ended="time_limit"), 0)))
    assert "None found so far" in said
    assert "time limit" in said
