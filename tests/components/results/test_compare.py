"""The differences between designs, and those that must not be taken."""

from dataclasses import replace

import pytest

from components.results import compare
from components.views.differences import difference, differing_inputs
from components.views.readings import Reading
from components.views.view import View
from tests.builders import make_load
from tests.components import samples
from tests.components.reading import rows, text


def beside_paying(other, on_paper=False):
    own = compare.own_columns(View(samples.paying(), 0), "Run 2")
    columns = compare.with_runs(own, [compare.Pinned(View(other, 0), "Run 1", "3 May 2026")])
    return compare.figures_card(columns, on_paper=on_paper)


@pytest.mark.parametrize(
    ("kind", "unit", "first", "other", "said"),
    [
        ("money", "EUR", 170_012_000, 170_424_000, "+412 k EUR"),
        ("money", "EUR", 170_000_037, 170_000_000, "−37 EUR"),
        ("money", "EUR", 170_000_000, 170_000_000.01, "0"),
        ("amount", "t", 12_000.1, 12_000.35, "+0.25 t"),
        ("years", "", 5.01, 5.04, "+0.03 years"),
        ("years", "", 5, None, "–"),
        ("share", "", 0.151, 0.148, "−0.3 points"),
        ("life", "", 10, 8, "−2 years"),
        ("life", "", 10, 400, "–"),
    ],
)
def test_a_difference_has_its_own_digits(kind, unit, first, other, said):
    readings = (Reading("", value, kind, unit) for value in (first, other))
    assert difference("npv", *readings, same_life=True) == said


def test_each_figure_has_its_difference_on_screen_and_on_paper():
    # 20 t of fuel are saved a year, for ten years, and each costs 1 more.
    other = samples.paying(fuel={"prices": [{"per_t": 1001}]})
    shown = rows(beside_paying(other))
    assert shown["Net present value"] == ["100 k EUR", "100 k EUR", "+200 EUR"]
    assert shown["Investment"][2] == "0"
    assert "3 May 2026" in shown["Figure"][1]
    on_paper = rows(beside_paying(other, on_paper=True))
    assert on_paper["Net present value"] == ["100 k EUR", "100 k EUR +200 EUR"]


def test_money_in_two_currencies_is_not_subtracted():
    card = beside_paying(samples.paying(currency="NOK"))
    assert rows(card)["Investment"] == ["100 k EUR", "100 k NOK", "Other currency"]
    assert rows(card)["Cost per MWh"][2] == "Other currency"
    assert rows(card)["Fuel a year"][2] == "0"
    assert "EUR and NOK" in text(card)


def test_totals_over_two_project_lives_are_not_subtracted():
    card = beside_paying(samples.paying(economics={"life_years": 8, "discount_rate": 0.05}))
    for name in ("Net present value", "Lifetime cost", "Lifetime cost with no battery"):
        assert rows(card)[name][2] == "Other project life"
    assert rows(card)["Yearly saving"][2] == "0"
    assert "10 years and 8 years" in text(card)
    assert "0% and 5%" in text(card)


def test_two_logs_of_one_name_are_told_apart():
    other = replace(samples.paying(), loads=[make_load([400, 1100, 900, 800])])
    assert differing_inputs([samples.paying(), other]) == [
        ("trip: mean load", ["700 kW", "800 kW"])
    ]


def test_a_ceiling_beside_a_real_controller_gets_a_warning():
    assert "out of reach" in text(beside_paying(samples.checked()))
    assert "out of reach" not in text(beside_paying(samples.paying()))
