import json
import re

import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

from components.results.battery import battery_tab
from components.results.engines import engines_tab
from components.results.header import header
from components.results.operation import operation_tab
from components.results.size import size_tab
from components.ui import format as fmt
from components.views.key_figures import key_figures
from components.views.view import View
from tests.components import samples
from tests.components.reading import drawn, plots, rows, text, trace

PARTS = [header, operation_tab, engines_tab, size_tab, battery_tab]


def view(result):
    return View(result, result.summary.best)


def figures(result):
    return {figure.label: figure[1:3] for figure in key_figures(view(result))}


@pytest.mark.parametrize("kind", samples.KINDS)
def test_every_kind_of_result_is_drawn_in_words(kind):
    shown = [part(view(kind())) for part in PARTS]
    assert json.loads(to_json_plotly(shown))
    assert not re.search(r"\bnan\b|\binf\b|[a-z]_[a-z]|\.\d{4}", text(shown))


def test_plotly_knows_every_setting():
    shown = [
        part(view(kind())) for part in PARTS for kind in (samples.paying, samples.two_sections)
    ]
    assert all(go.Figure(figure).data for figure in plots(shown))


def test_key_figures_stand_against_no_battery():
    # 4 h at 0.2 kg/kWh of 2,800 kWh, and 20 kg for each of 5 or 4 engine hours, 1,000 times.
    found = figures(samples.paying())
    assert found["Net saving"] == ("100 k EUR", "over 10 years")
    assert found["Payback"][0] == "5 years"
    assert found["Fuel a year"] == ("640 t", "−3% from 660 t")
    assert found["Engine hours a year"] == ("4,000 h", "−20% from 5,000 h")


def test_where_none_pays_the_price_that_would_is_shown():
    found = figures(samples.none_pays())
    assert found["B would pay below"] == ("310 EUR/kWh", "priced at 500 EUR/kWh")
    assert "Payback" not in found


def test_without_a_baseline_no_saving_is_stated():
    assert not {"Net saving", "Payback"} & figures(samples.no_baseline()).keys()


@pytest.mark.parametrize(
    ("ended", "provisional", "said"),
    [
        ("interim", True, "Best so far"),
        ("interim", False, "Tuning the controllers"),
        ("cancelled", True, "Cancelled"),
        ("time_limit", True, "time limit"),
    ],
)
def test_a_run_that_has_not_finished_says_so(ended, provisional, said):
    (design,) = samples.paying().summary.designs
    detail = design.sizing.model_copy(update={"provisional": provisional})
    designs = [design.model_copy(update={"sizing": detail})]
    result = samples.changed(samples.paying(), ended=ended, designs=designs)
    assert said in text(header(view(result)))
    assert said not in text(header(view(samples.paying())))


def test_assumptions_and_warnings_stand_beside_the_verdict():
    result = samples.changed(
        samples.paying(), assumptions=["A guess."], warnings=["A gap.", "Text."]
    )
    said = text(header(view(result)))
    assert all(s in said for s in ("1 assumption", "A guess.", "2 warnings", "A gap."))


def test_engines_before_and_after():
    tab = engines_tab(view(samples.paying()))
    hours, starts, loading, changes = plots(tab)
    assert drawn(hours, "No battery", "x").tolist() == [4000, 1000]
    assert drawn(hours, "With battery", "x").tolist() == [4000, 0]
    assert drawn(starts, "No battery", "x").tolist() == [0, 1000]
    assert rows(tab)["Fuel (t)"] == ["660", "640", "−3%"]
    # In bands of 10%: 400 kW twice, 550 kW on both engines, and 900 kW.
    bands = drawn(loading, "No battery")
    assert {i: h for i, h in enumerate(bands) if h} == {3: 2000, 5: 2000, 8: 1000}
    # 20 kg/h idle and 200 g/kWh, at 10% and at full load.
    assert drawn(loading, "SFOC")[[0, -1]].tolist() == [400, 220]
    # G1 moves by 15%, 35% and 50% of its rating.
    assert drawn(changes, "No battery") == pytest.approx([0, 0, 0, 0, 100 / 3, 200 / 3])


def test_size_marks_the_optimum_and_lists_the_regret():
    tab = size_tab(view(samples.paying()))
    (figure,) = plots(tab)
    assert trace(figure, "B")["y"] == [0, None, 100, 0]
    (label,) = figure["layout"]["annotations"]
    assert (label["x"], label["y"]) == (200, 100) and "peak power" in label["text"]
    assert rows(tab)["Busy"][-1] == "15 k EUR"


def test_battery_cycles_rates_and_weight():
    tab = battery_tab(view(samples.paying()))
    health, depths, rates = plots(tab)
    # One cycle of half the capacity in each of 1,000 runs: 500 of 10,000 full cycles a year.
    assert drawn(depths, "Battery").tolist() == [0, 0, 0, 0, 1000, 0, 0, 0, 0, 0]
    assert drawn(health, "Battery")[[0, -1]] == pytest.approx([1, 0.9])
    assert drawn(rates, "Charging").sum() == drawn(rates, "Discharging").sum() == 1000
    listed = rows(tab)
    assert listed["Weight"] == ["2 t"] and listed["Life"] == ["20 years"]
    assert listed["Highest charge rate"] == ["0.5 C"]


def test_names_reach_plotly_as_text():
    result = samples.paying(("<b>x</b>", "%{y}$a$"), name="<i>")
    sent = json.dumps([plots(part(view(result))) for part in PARTS])
    assert "&lt;b&gt;x" in sent
    assert not any(markup in sent for markup in ("<b>x", "<i>", "$a$"))


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        (fmt.number(1066.7), "1,067"),
        (fmt.number(-1e-9), "0"),
        (fmt.money(-1_995_233, "EUR"), "−2.00 M EUR"),
        (fmt.change(200, 210), "+5%"),
        (fmt.change(200, 200.001), "no change"),
        (fmt.change(0, 5), "–"),
        (fmt.life(156.6), "over 30 years"),
        (fmt.quantity(None, "t"), "–"),
    ],
)
def test_numbers_read_as_an_engineer_says_them(said, expected):
    assert said == expected
