"""Every expected value here is worked by hand, or comes from the paper that its test names."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from solver.economics import rates
from solver.economics.appraisal import appraise, lifetime_cost
from solver.economics.costs import costs
from solver.plant.model import plant_of
from solver.plant.prices import flow_prices, with_fuel_eu
from tests.builders import battery, genset, make_study
from tests.solver.economics.years import pack, saving, year


def study(years, rate=0.0, fuel=(), cells=(), **economics):
    return make_study(
        economics={"life_years": years, "discount_rate": rate, **economics},
        fuel={"prices": [{"per_t": 1000}], **dict(fuel)},
        batteries=[battery(**{"cycle_life": 5000, **dict(cells)})],
    )


def test_two_years_at_ten_percent():
    case = saving(study(2, 0.1), 60)
    assert case.flows.total == approx([-100_000, 60_000, 60_000])
    # 60,000 / 1.1 + 60,000 / 1.21 - 100,000
    assert case.npv == approx(4132.23, abs=0.01)
    assert case.lifetime_cost == approx(100_000 + 40_000 / 1.1 + 40_000 / 1.21)
    # 100 x^2 - 60 x - 60 = 0
    assert case.irr == approx((60 + 27_600**0.5) / 200 - 1)
    assert case.payback_years == case.break_even_years == approx(5 / 3)
    # 45,454.55 is left after a year, and the second brings 49,586.78.
    assert case.discounted_payback_years == approx(1 + 11 / 12)
    assert case.roi == approx(0.2)


def test_a_zero_discount_rate_only_adds_up():
    case = saving(study(10), 25)
    assert rates.annuity(study(10)) == 10
    assert case.npv == approx(150_000)
    assert case.payback_years == case.discounted_payback_years == 4


def test_growth_equal_to_the_rate_makes_every_year_worth_the_same():
    case = saving(study(10, 0.05, fuel={"price_growth": 0.05}), 21)
    assert case.npv == approx(10 * 20_000 - 100_000)
    assert case.discounted_payback_years == approx(5)
    # 21,000 + 22,050 + 23,152.5 + 24,310.125, then a part of 25,525.63.
    assert case.payback_years == approx(4 + 9487.375 / 25_525.63125)


def test_a_replacement_in_the_last_year_is_paid_at_its_end():
    case = saving(study(10, 0.1), 30, damage=1 / 9.5)
    assert case.life_years == approx(9.5)
    assert case.flows.of("replacements").tolist() == [0] * 10 + [-100_000]
    assert case.npv == approx(30_000 * 6.144567 - 100_000 - 100_000 / 2.593742, abs=0.1)


@pytest.mark.parametrize(
    ("life", "bought_in"),
    [
        (10, []),
        (9.991, []),
        (9.98, [10]),
        (5, [5]),
        (4.996, [5]),
        (10 / 3, [4, 7]),
        (2.5, [3, 5, 8]),
    ],
)
def test_when_cells_are_replaced(life, bought_in):
    spent = saving(study(10), 30, damage=1 / life).costs.of("replacements")
    assert spent.tolist() == [100_000 * (y in bought_in) for y in range(11)]


def test_cells_that_last_months_are_replaced_several_times_a_year():
    assert saving(study(2), 0, damage=4).costs.of("replacements").tolist() == [0, 400e3, 300e3]


def test_a_replacement_is_cells_at_the_designs_own_size():
    cells = {"converter_cost_per_kw": 60, "installation_cost": 9000, "calendar_life_years": 6}
    costs = appraise(
        study(10, cells=cells, replacement_price_share=0.8),
        [year(damage=[0])],
        [pack(300, 100)],
        None,
    ).costs
    assert costs.total[0] == 150_000 + 6000 + 9000
    assert costs.total[6] == approx(120_000)


@pytest.mark.parametrize(
    ("life", "economics", "salvage"),
    [
        (20, {}, 0),
        (20, {"salvage_share": 0.1}, 10_000),
        (8, {"salvage_share": 0.1}, 10_000),
        # Bought after eight years, with six of its eight left.
        (8, {"credit_unused_life": True}, 75_000),
        (8, {"credit_unused_life": True, "salvage_share": 0.2}, 80_000),
        (5, {"credit_unused_life": True}, 0),
    ],
)
def test_salvage(life, economics, salvage):
    case = saving(study(10, **economics), 30, damage=1 / life)
    assert case.flows.of("salvage") == approx([0] * 10 + [salvage])


def test_a_design_that_saves_nothing_never_pays_back_and_has_no_irr():
    for fuel_t in (0, -5):
        case = saving(study(10, 0.1), fuel_t)
        assert case.irrs == ()
        assert case.irr is case.payback_years is case.break_even_years is None
        assert case.discounted_payback_years is case.cost_per_t_co2_avoided is None
        assert case.roi == approx(-1 + fuel_t / 10)


def test_a_payback_longer_than_the_project_is_no_break_even():
    case = saving(study(1), 80)
    assert case.payback_years == approx(1.25)
    assert case.break_even_years is case.discounted_payback_years is None
    assert case.irr == approx(-0.2)


def test_several_rates_of_return_give_no_single_one():
    # -100, 230, -132 has the rates 10% and 20%.
    case = saving(study(2, replacement_price_share=3.62), 230, damage=1 / 1.5)
    assert case.flows.total == approx([-100_000, 230_000, -132_000])
    assert case.irrs == approx((0.1, 0.2))
    assert case.irr is None


def test_flows_that_change_sign_twice_may_have_no_rate_at_all():
    # -100 x^2 + 150 x - 100 is never zero.
    case = saving(study(2, replacement_price_share=2.5), 150, damage=1 / 1.5)
    assert case.irrs == ()


def test_flows_that_change_sign_three_times_may_still_have_one_rate():
    # -100 x^3 + 100 x^2 - 100 x + 100 = -100 (x - 1) (x^2 + 1)
    assert saving(study(3, replacement_price_share=2), 100, damage=0.5).irr == approx(0, abs=1e-9)


def test_a_replacement_can_undo_the_break_even():
    # 25,000 up after five years, 75,000 down with new cells, even again three years on.
    case = saving(study(10), 25, damage=0.2)
    assert case.payback_years == 4
    assert case.break_even_years == approx(8)
    years, balance = case.balance()
    assert balance[years == 5] == approx([25_000, -75_000])


def test_with_no_battery_or_no_baseline_the_returns_are_undefined():
    nothing = saving(study(10), 0, capacity_kwh=0)
    assert (nothing.capex, nothing.npv) == (0, 0)
    alone = appraise(study(10), [year(5, damage=[0.1])], [pack()], None)
    assert (alone.lifetime_cost, alone.npv) == (150_000, None)
    for case in (nothing, alone):
        assert case.irr is case.payback_years is case.discounted_payback_years is None
        assert case.roi is case.roi_over_battery_life is case.cost_per_t_co2_avoided is None


def test_installation_is_paid_once_and_only_with_a_battery():
    plant = study(1, cells={"installation_cost": 7000})
    assert lifetime_cost(plant, [year(damage=[0, 0])], [pack(10), pack(20)]) == 22_000
    assert lifetime_cost(plant, [year(damage=[0])], [pack(0)]) == 0


def test_savings_are_split_by_kind_and_weighted_by_price():
    plant = make_study(
        gensets=[genset(maintenance_per_h=10, start_cost=5)],
        batteries=[battery(upkeep_per_kwh_year=2)],
        fuel={
            "prices": [{"per_t": 600, "probability": 0.75}, {"per_t": 1000, "probability": 0.25}],
            "co2_t_per_t": 3,
            "co2_price_per_t": 50,
        },
    )
    design = [year(90, [700], [30], [0], shore_cost=100), year(80, [300], [70], [0])]
    case = appraise(plant, design, [pack()], [year(100, [1000], [20])] * 2)
    kinds = ("fuel", "co2", "maintenance", "starts", "shore", "upkeep")
    assert [case.flows.of(kind)[1] for kind in kinds] == approx([9500, 1875, 4000, -100, -75, -400])
    assert case.first_year_saving == approx(14_800)
    assert (case.fuel_saved_t_per_year, case.co2_avoided_t_per_year) == (12.5, 37.5)


def test_cost_per_mwh_and_per_tonne_avoided():
    fuel = {"co2_t_per_t": 3, "co2_price_per_t": 100}
    case = saving(study(2, 0.1, fuel=fuel), 30)
    # The investment is 57,619.05 a year; the load is 1,000 MWh; a tonne costs 1,300 with its CO2.
    assert case.baseline_cost_per_mwh == approx(130)
    assert case.cost_per_mwh == approx(91 + 57.61905)
    assert case.cost_per_t_co2_avoided == approx(27_619.05 / 90)
    at_that_price = fuel | {"co2_price_per_t": 27_619.05 / 90}
    assert saving(study(2, 0.1, fuel=at_that_price), 30).npv == approx(0, abs=0.01)


def test_bitars_return_over_the_batterys_life():
    case = saving(study(10), 664.578, damage=1 / 10.37, capacity_kwh=1_161_290 / 500)
    assert case.roi_over_battery_life == approx(4.93, abs=0.005)


def test_stokkes_cost_table():
    plant = make_study(
        gensets=[
            genset("large", 2250, maintenance_per_h=0.0032 * 2250),
            genset("small", 940, maintenance_per_h=0.0032 * 940),
        ],
        batteries=[battery(cycle_life=5000)],
        fuel={"prices": [{"per_t": 230}], "co2_t_per_t": 3.667 * 0.867, "co2_price_per_t": 54.58},
    )
    # A fade of 0.0875%, in cells that are worn out at 40%.
    case = appraise(plant, [year(19.00323, [79.0, 72.27], damage=[0.0875 / 40])], [pack(500)], None)
    assert case.costs.of("fuel")[1] == approx(4370.74, abs=0.005)
    assert case.costs.of("co2")[1] == approx(3297.55, abs=0.005)
    assert case.costs.of("maintenance")[1] == approx(786.2, abs=0.05)
    assert case.costs.of("cells")[0] / case.life_years == approx(546.87, abs=0.01)


def test_fuel_eu_penalty_on_gas_oil_by_calendar_year():
    penalty = costs(study(12, fuel={"fuel_eu": True}, first_year=2024), [year(1)]).of("fuel_eu")[1:]
    assert penalty.round().tolist() == [0] + [39] * 5 + [140] * 5 + [353]


def test_fuel_under_the_limit_pays_no_penalty_and_earns_nothing():
    gas = study(2, fuel={"type": "LNG", "fuel_eu": True}, first_year=2029)
    penalty = costs(gas, [year(1)]).of("fuel_eu")[1:]
    # (89.20 - 85.6904) x 49,100 x 2,400 / (89.20 x 41,000)
    assert penalty == approx([0, 113.08], abs=0.01)


def test_ets_follows_coverage_phase_in_and_the_year_of_joining():
    def due(**ets):
        fuel = {"co2_t_per_t": 3, "eu_ets": {"price_per_t": 100, **ets}}
        return rates.ets_per_t(study(5, fuel=fuel, first_year=2023))[0]

    # From 2026, methane and N2O add 28 x 0.00005 + 265 x 0.00018 = 0.0491 t.
    assert due() == approx([0, 120, 210, 304.91, 304.91])
    assert due(covered_share=0.5, from_year=2027) == approx([0, 0, 0, 0, 152.455])


def test_both_regulations_are_off_until_turned_on():
    assert rates.fuel_cost_per_t(study(30, 0.07), 800) == approx(800)


@pytest.mark.parametrize(("name", "co2"), [("MDO", 3.206), ("HFO", 3.114), ("methanol", 1.375)])
def test_the_fuel_type_gives_the_co2(name, co2):
    assert saving(study(1, fuel={"type": name}), 10).co2_avoided_t_per_year == approx(10 * co2)


@given(
    years=st.integers(1, 30),
    rate=st.floats(0, 0.3),
    growth=st.floats(-0.1, 0.1),
    planned=st.none() | st.floats(0.5, 40),
    salvage=st.floats(0, 1),
    credit=st.booleans(),
)
def test_the_optimisers_rates_give_the_evaluated_cost(
    years, rate, growth, planned, salvage, credit
):
    fuel = {"price_growth": growth, "co2_price_per_t": 30, "eu_ets": {"price_per_t": 80}}
    cells = {"planned_life_years": planned, "calendar_life_years": 12, "upkeep_per_kwh_year": 4}
    cells |= {"converter_cost_per_kw": 60, "installation_cost": 5000}
    plant = study(
        years,
        rate,
        fuel | {"fuel_eu": True},
        cells,
        salvage_share=salvage,
        credit_unused_life=credit,
    )
    each = rates.pack_costs(plant, plant.batteries[0])
    objective = 200 * each.per_kwh + 150 * each.per_kw + each.fixed
    (per_kg,) = flow_prices(plant, with_fuel_eu(plant, plant_of(plant), []))
    objective += rates.annuity(plant) * 70 * 1000 * per_kg
    at_the_limit = year(70, damage=[1 / min(planned or years, years)])
    assert lifetime_cost(plant, [at_the_limit], [pack(200, 150)]) == approx(objective)
    assert lifetime_cost(plant, [year(70, damage=[0])], [pack(200, 150)]) == approx(objective)
