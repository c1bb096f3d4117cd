import pytest
from pytest import approx

from components.export.static import static_html
from components.plots.cash import payback_plot, waterfall_plot
from components.plots.sensitivity import map_plot, tornado_plot
from components.results import compare, payback, present, sliders, what_if
from components.views.inputs import differences
from components.views.readings import money_readings
from components.views.view import View
from solver.economics import sensitivity
from solver.economics.case import Prices, business_case
from tests.builders import battery, genset
from tests.components import samples
from tests.components.export.readers import Page


def page(component):
    return Page(static_html(component, []))


def trace(figure, name):
    return next((t for t in figure["data"] if t.get("name") == name), None)


@pytest.fixture(scope="module")
def case():
    """100,000 saves 20 t of fuel at 1,000 in each of ten years."""
    return business_case(samples.paying())


def test_the_break_even_is_marked_only_where_there_is_one(case):
    assert trace(payback_plot(case), "Break-even")["x"] == approx([5])
    assert trace(payback_plot(case.at(Prices(400, 500, 0))), "Break-even") is None


def test_the_waterfall_ends_at_the_net_present_value(case):
    bars = waterfall_plot(case)["data"][0]
    assert bars["x"] == approx([-100, 200, 100])
    assert bars["text"] == ["−100 k", "+200 k", "+100 k"]


def test_the_tornado_and_the_map_plot_what_was_worked_out(case):
    low, high = tornado_plot(sensitivity.swings(case), 100_000, "EUR")["data"]
    fuel = low["y"].index("Fuel price<br>now 1,000 EUR/t")
    assert (low["base"], low["x"][fuel], high["x"][fuel]) == approx((100, -60, 60))
    assert (low["text"][fuel], high["text"][fuel]) == ("700", "1,300")
    # 200 t of fuel against 200 kWh: it breaks even where the two prices are equal.
    line = trace(map_plot(sensitivity.npv_plane(case), "EUR"), "Break-even")
    assert line["y"] == approx(line["x"], abs=1e-6)


def test_sensitivity_says_that_the_design_is_held_fixed(case):
    for card in payback.sensitivity_cards(case):
        assert any("held fixed" in text for text in page(card).texts)


@pytest.mark.parametrize(
    ("life", "prices", "text", "note"),
    [
        (20, Prices(1000, 500, 0), "5 years", "yearly saving"),
        (20, Prices(400, 500, 0), "12.5 years", "10 years"),
        (20, Prices(0, 500, 0), "Never", "nothing"),
        (5, Prices(1250, 500, 0), "4 years", "8 years"),
        (4, Prices(1250, 500, 0), "4 years", "new cells"),
    ],
)
def test_a_payback_that_would_mislead_says_why(life, prices, text, note):
    case = business_case(samples.paying(batteries=[battery(calendar_life_years=life)]))
    reading = money_readings(case.at(prices))["payback"]
    assert reading.text == text
    assert note in reading.note


def test_present_follows_the_sliders(case):
    view = View(samples.paying(), 0)
    verdict, basis, figures, curve = present.at_prices(view, case, Prices(2000, 400, 0))
    assert all(fact in verdict for fact in ("200 kWh B", "pays back", " 2 years"))
    assert "held fixed" in basis
    assert page(figures).figures == {
        "Investment": "80 k EUR",
        "Payback": "2 years",
        "Net saving": "320 k EUR",
        "Break-even cost": "400 k EUR",
        "CO₂ avoided a year": "64.1 t",
    }
    assert trace(curve, "Break-even")["x"] == approx([2])
    assert "loses 20\xa0k\xa0EUR" in present.at_prices(view, case, Prices(400, 500, 0))[0]
    assert "loses 20 k EUR" in what_if.answer(case, Prices(400, 500, 0))


def test_a_slider_value_that_is_no_price_is_ignored(case):
    assert sliders.chosen_prices(case, None, -1, 30) == Prices(1000, 500, 30)


@pytest.mark.parametrize("kind", samples.KINDS)
def test_present_and_compare_cope_with_every_kind_of_result(kind):
    view = View(kind(), 0)
    assert view.summary.verdict in page(present.present_page(view, "/")).texts
    rows = page(compare.figures_card(compare.own_columns(view))).rows
    assert "Lifetime cost" in [row[0] for row in rows]


def test_compare_lists_just_the_inputs_that_differ():
    changed = samples.paying(
        gensets=[genset("G1", maintenance_per_h=7.25), genset("G3")],
        fuel={"prices": [{"per_t": 1000.5}]},
    )
    assert differences([samples.paying(), samples.paying()]) == []
    assert dict(differences([samples.paying(), changed])) == {
        "G1: maintenance": ["0 EUR/h", "7.25 EUR/h"],
        "Gensets: G2": ["Yes", "No"],
        "Gensets: G3": ["No", "Yes"],
        "Fuel prices, row 1: fuel price": ["1,000 EUR/t", "1,000.5 EUR/t"],
    }


def test_cash_flows_in_another_currency_are_left_off_the_plot_and_it_says_so():
    own = compare.own_columns(View(samples.paying(), 0), "Run 2")
    other = compare.Pinned(View(samples.paying(currency="NOK"), 0), "Run 1")
    columns = compare.with_runs(own, [other])
    plots = []
    assert "not in EUR" in static_html(compare.flows_card(columns), plots)
    assert [t["name"] for t in plots[0]["data"]] == ["Run 2 · 200 kWh B", "Break-even"]
