"""A checked run gives the controller's saving everywhere, and the optimum only as the ceiling.

The battery costs 100,000. The optimiser saves 20,000 a year for ten years: a ceiling of 100,000.
The controller also burns 5 t more in a year, so it saves 50,000 and pays back in 6.7 years.
"""

from dataclasses import replace

import pytest
from pytest import approx

from app.terminal import print_summary
from components.export.report import report_html
from components.export.static import static_html
from components.results import compare, payback, what_if
from components.results.controllers import controller_tab
from components.results.engines import engines_tab
from components.results.header import header
from components.results.operation import drawn as operation_drawn
from components.results.present import at_prices, present_page
from components.results.size import size_tab
from components.views.business import case_of
from components.views.view import View
from tests.components import samples
from tests.components.export.readers import Page, by_name, workbook
from tests.components.reading import drawn, plots, rows, text, trace


def figures(node):
    return Page(static_html(node, [])).figures


@pytest.fixture(scope="module")
def view():
    return View(samples.checked(), 0)


def test_the_page_gives_the_controllers_saving(view):
    case, head = case_of(view), figures(header(view))
    assert (head["Net saving"], head["Payback"]) == ("50 k EUR", "6.7 years")
    assert head["Ceiling"] == "100 k EUR"
    money = figures(payback.figure_cards(case))
    assert money["Net present value"] == "50 k EUR"
    assert "150 k EUR" in text(payback.break_even_card(case))
    assert "saves 50 k EUR" in what_if.answer(case, case.prices)
    assert rows(engines_tab(view))["Fuel (t)"][:3] == ["660", "645", "640"]
    assert rows(engines_tab(view))["Net saving"][1:3] == ["50 k EUR", "100 k EUR"]
    assert rows(size_tab(view))["B"][4:7] == ["50 k EUR", "6.7 years", "100 k EUR"]
    assert trace(plots(size_tab(view))[0], "Under the controller")["y"] == approx([50])
    side_by_side = rows(compare.figures_card(compare.own_columns(view)))
    assert side_by_side["Net present value"] == ["50 k EUR"]


def test_present_prices_the_controller_and_the_ceiling_again(view):
    case = case_of(view)
    # At twice the fuel price, the two save 300,000 and 400,000 before the investment.
    _, basis, shown, _ = at_prices(view, case, replace(case.prices, fuel_per_t=2000))
    assert figures(shown)["Net saving"] == "200 k EUR"
    assert "ceiling" in basis and "300 k EUR" in basis


def test_the_files_and_the_terminal_give_the_same_saving(view, capsys):
    report, book = Page(report_html(view)), workbook(view)
    assert report.figures["Net saving"] == report.figures["Net present value"] == "50 k EUR"
    summary = by_name(book["Summary"])
    assert summary["Net present value"][0] == approx(50_000)
    assert summary["Ceiling"][0] == approx(100_000)
    assert summary["Break-even project cost"][0] == approx(150_000)
    designs = dict(zip(*book["Designs"].values, strict=True))
    assert designs["Net present value (EUR)"] == approx(50_000)
    assert designs["Ceiling (EUR)"] == approx(100_000)
    assert by_name(book["Settings sheet"])["Net saving"][0] == approx(50_000)
    print_summary(view.summary)
    said = " ".join(capsys.readouterr().out.split())
    assert all(fact in said for fact in ("50 k 6.7 100 k", "150 k EUR", "start load 80%"))


@pytest.mark.parametrize(
    ("way", "first_kw"), [("design", 525), ("ceiling", 500), ("baseline", 400)]
)
def test_operation_shows_each_way(view, way, first_kw):
    plot, note = operation_drawn(replace(view, choices={"operation": {"way": way}}))
    assert drawn(plot, "G1")[0] == first_kw
    assert ("one simulated run" in note, "perfect" in note) == (way == "design", way == "ceiling")


def test_the_settings_sheet_gives_each_limit_in_kw(view):
    # One genset carries 80% of 1,000 kW, and the battery 100 kW more. The stop load is half that.
    listed = rows(controller_tab(view))
    assert listed["1. G1"] == ["1,000 kW", "900 kW (90%)", "800 kW (80%)", "–", "–"]
    assert listed["2. G1 + G2"] == ["2,000 kW", "–", "–", "400 kW (40%)", "450 kW (45%)"]
    sheet = by_name(workbook(view)["Settings sheet"])
    assert sheet["1. G1"][:5] == approx((1000, 900, 0.9, 800, 0.8))
    assert sheet["Start load"][0] == 0.8


def test_a_controller_that_breaks_a_rule_leaves_only_a_ceiling():
    view = View(samples.checked("It breaks the rule on reserve in mode “DP” for 2 h."), 0)
    head = figures(header(view))
    assert (head["Net saving"], head["Ceiling"]) == ("Not known", "100 k EUR")
    assert "Net saving" not in figures(present_page(view, "/"))
    assert "only a ceiling" in text(payback.basis_notice(view))
    assert text(controller_tab(view)).count("in mode “DP” for 2 h") == 2


def test_the_ceiling_is_not_the_verdict_while_the_check_runs():
    view = View(samples.changed(samples.paying(), ended="interim"), 0)
    assert "pays back" not in text([header(view), present_page(view, "/")])
    assert "Payback" not in figures(header(view))


def test_an_unchecked_result_says_that_it_assumes_foresight(capsys):
    view = View(samples.paying(), 0)
    print_summary(view.summary)
    cells = " ".join(map(str, workbook(view)["Summary"].values))
    for said in (text(header(view)), text(present_page(view, "/")), cells, capsys.readouterr().out):
        assert "perfect knowledge" in said


@pytest.mark.parametrize("logged", [True, False])
def test_better_start_stop_is_a_line_of_its_own(logged):
    result = samples.paying()
    baseline = result.summary.baseline
    cost = {"label": "As operated", "lifetime_cost": baseline.lifetime_cost + 70_000}
    operated = baseline.model_copy(update=cost)
    fields = {"as_operated": operated} if logged else {"levels": [operated, baseline]}
    view = View(samples.changed(result, **fields), 0)
    said = text(header(view))
    assert "start/stop would save 70 k EUR" in said
    assert ("all its engines run" in said) != logged
    assert figures(header(view))["Net saving"] == "100 k EUR"
    assert rows(engines_tab(view))["In a year"][:2] == ["As operated", "No battery"]


def test_a_check_stored_by_the_first_release_still_opens():
    result = samples.checked()
    runs = result.summary.designs[0].check.runs
    view = View(samples.changed(result, method="simulate", designs=runs), 0)
    assert "50 k EUR" in text(controller_tab(view))
