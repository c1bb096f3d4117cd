from dataclasses import replace

import numpy as np
from pytest import approx

from solver.economics import sensitivity
from solver.economics.case import Case, Prices
from solver.results.summary import Design
from tests.builders import battery, genset, make_study
from tests.solver.economics.years import pack, year

PRICES = [{"per_t": 600, "probability": 0.5}, {"per_t": 1400, "probability": 0.5}]


def case(damage=(0.05, 0.05), days=200, **fuel):
    """100,000 invested; 20 t at 1,000 on average and 500 h at 10 saved, for ten years."""
    study = make_study(
        gensets=[genset(maintenance_per_h=10)],
        batteries=[battery(cycle_life=5000), battery("expensive", cost_per_kwh=800)],
        fuel={"prices": PRICES, "co2_t_per_t": 3, **fuel},
        economics={"life_years": 10},
    )
    design = Design.model_construct(battery="B", capacity_kwh=200, installed=[pack()])
    totals = [year(80, [500], damage=[d]) for d in damage]
    return Case(study, design, totals, [year(100, [1000])] * 2, days)


def bars(case):
    return {s.name: (s.npv_at_low, s.npv_at_high) for s in sensitivity.swings(case)}


def test_each_bar_of_the_tornado():
    assert case().appraisal.npv == approx(150_000)
    found = bars(case())
    assert found["Fuel price"] == approx((90_000, 210_000))
    assert found["Battery price"] == approx((180_000, 120_000))
    # 60 t of CO2 a year, at none and at 200.
    assert found["CO₂ price"] == approx((150_000, 270_000))
    assert found["Maintenance rate"] == approx((135_000, 165_000))
    assert found["Operating days"] == approx((100_000, 200_000))
    assert found["Discount rate"] == approx((150_000, 25_000 * 8.530203 - 100_000))
    assert list(found)[-3:] == ["Battery price", "Discount rate", "Maintenance rate"]


def test_more_days_wear_the_battery_out_sooner():
    assert bars(case(damage=(0.1, 0.1)))["Operating days"] == approx((100_000, 100_000))


def test_a_year_has_no_more_than_365_days():
    assert bars(case(days=365))["Operating days"] == approx((100_000, 150_000))


def test_under_ets_the_co2_price_is_the_allowance_price():
    under_ets = case(eu_ets={"price_per_t": 100, "covered_share": 0.5})
    assert under_ets.prices == Prices(1000, 500, 100)
    # Methane and N2O add 0.0491 t to each 3 t of CO2: 15,000 and 45,000 become 1.64% more.
    assert bars(under_ets)["CO₂ price"] == approx((165_245.5, 195_736.5))


def test_the_map_and_its_break_even_prices():
    plane = sensitivity.npv_plane(case())
    grid = plane.at(np.array([500.0, 1000.0]), np.array([500.0, 1000.0]))
    assert grid == approx(np.array([[50_000, 150_000], [-50_000, 50_000]]))
    assert plane.break_even_fuel_per_t == approx(250)
    assert plane.break_even_battery_per_kwh == approx(1250)
    assert case().at(Prices(500, 1000, 0)).appraisal.npv == approx(-50_000)


def test_a_design_that_pays_on_free_fuel_has_no_break_even_fuel_price():
    assert sensitivity.npv_plane(case(co2_price_per_t=100)).break_even_fuel_per_t is None


def test_payback_at_each_price_keeps_the_expected_battery_life():
    low, high = sensitivity.price_scenarios(case(damage=(0.02, 0.18)))
    assert low.appraisal.payback_years == approx(100 / 17)
    assert high.appraisal.payback_years == approx(100 / 33)
    assert (low.appraisal.npv, high.appraisal.npv) == approx((70_000, 230_000))


def test_sizing_again_changes_only_the_prices_that_moved():
    held = case()
    fields = {
        "batteries": [{"name": "new", "cost_per_kwh": 1}, {"name": "expensive"}, {"name": "B"}]
    }
    assert held.edits_at(fields, held.prices) == []
    assert held.edits_at(fields, replace(held.prices, co2_per_t=70)) == [
        (("fuel", "co2_price_per_t"), 70)
    ]
    edits = dict(held.edits_at(fields, Prices(1500, 250, 0)))
    assert [price["per_t"] for price in edits["fuel", "prices"]] == [900, 2100]
    assert [b["cost_per_kwh"] for b in edits["batteries",]] == [1, 400, 250]
