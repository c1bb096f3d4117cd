"""Studies with several fuels, through the optimiser and the simulator."""

import pytest
from pytest import approx

from solver.evaluate.tally import tally
from solver.simulate.run import simulate
from solver.sizing.once import diesel_only
from solver.sizing.run import size
from tests.builders import (
    battery,
    genset,
    make_load,
    make_schedule,
    make_study,
    profile,
    shaft_plant,
)

GAS = {"name": "gas", "type": "LNG", "price_per_t": 700}
CURVE = {"idle_kg_h": 10, "slope_kg_kwh": 0.15}
SLIP = {25: 10, 100: 3}


def dual_fuel(**fields):
    pilot = {"fuel": "MGO", "g_kwh": 2}
    engine = genset(fuel_curve=CURVE, fuel="gas", pilot=pilot, methane_slip_g_kwh=SLIP)
    given = {"gensets": [engine], "fuels": [GAS], "profiles": [profile(runs_per_year=250)]}
    return make_study(**given | fields)


@pytest.mark.parametrize("method", [size, simulate])
def test_the_dual_fuel_hand_case(method):
    simulation = {"capacity_kwh": 100, "strategies": [{"name": "spinning_reserve"}]}
    study = dual_fuel(modes={"sea": {"min_gensets": 1}}, simulation=simulation)
    summary = method(study, [make_load([250] * 4, mode=1)]).summary
    for way in (summary.baseline, summary.designs[0]):
        assert way.fuels_t_per_year == approx({"gas": 47.5, "MGO": 0.5})
        assert way.fuel_t_per_year == approx(48)
        assert way.methane_t_per_year == approx(2.5, abs=1e-3)
        assert way.co2_t_per_year == approx(125.35, abs=0.005)
        assert way.co2e_t_per_year == approx(196.7, abs=0.05)
    assert summary.baseline.lifetime_cost == approx(47.5 * 700 + 500)


def test_a_battery_is_credited_with_the_slip_that_it_avoids():
    # Every second hour at 500 kW burns 42.5 t with 4/3 t of slip, against 47.5 t with 2.5 t.
    fuel = {"prices": [{"per_t": 1000}], "eu_ets": {"price_per_t": 100}}
    bunkers, avoided_t = 5 * 700, 28 * 7 / 6 + (5 - 7 / 6) * 2.77915
    study = dual_fuel(fuel=fuel, batteries=[battery(cost_per_kwh=20)])
    (design,) = size(study, [make_load([250] * 4)]).summary.designs
    assert design.capacity_kwh == approx(250)
    assert design.methane_t_per_year == approx(4 / 3, abs=1e-3)
    # The bunkers alone would not pay for it.
    assert design.npv == approx(bunkers + 100 * avoided_t - 5000)


def test_each_price_scenario_runs_the_engine_with_the_cheaper_fuel():
    prices = [
        {"per_t": 1000, "probability": 0.75},
        {"per_t": 1000, "probability": 0.25, "fuels": {"gas": 1300}},
    ]
    gensets = [genset("oil"), genset("gas", fuel="gas")]
    study = make_study(gensets=gensets, fuels=[GAS], fuel={"prices": prices})
    found = diesel_only(study, [make_load([400])])
    assert found.fuels_t_per_year == approx({"gas": 0.075, "MGO": 0.025})
    assert found.lifetime_cost == approx(0.75 * 70 + 0.25 * 100)


def test_least_cost_sharing_loads_the_cheaper_fuel_though_it_burns_more():
    thirsty = genset("gas", fuel="gas", fuel_curve={"idle_kg_h": 20, "slope_kg_kwh": 0.25})
    study = make_study(gensets=[genset("oil"), thirsty], fuels=[GAS], load_sharing="least_fuel")
    found = diesel_only(study, [make_load([1200])])
    assert found.fuels_t_per_year == approx({"gas": 0.27, "MGO": 0.06})


def test_a_standing_load_burns_each_fuel_at_the_marginal_rate():
    cells = battery(fixed_capacity_kwh=100, standing_load_w_per_kwh=10)
    study = dual_fuel(batteries=[cells], modes={"sea": {"min_gensets": 1}})
    (design,) = size(study, [make_load([250] * 4, mode=1)]).summary.designs
    # 8,760 kWh at 150 and 2 g/kWh.
    assert design.fuels_t_per_year == approx({"gas": 47.5 + 1.314, "MGO": 0.5 + 0.01752})


def test_unserved_propeller_power_counts_as_load_and_as_fuel():
    study = make_study(**shaft_plant(), profiles=[profile(shaft_load={"centre": "propeller"})])
    load = make_load([200], shaft_kw=make_load([2100]).section_kw)
    schedule = make_schedule(load, [[200], [2000]], machine_kw=[0], shaft_unserved_kw=[100])
    totals = tally(study, schedule)
    assert (totals.load_kwh, totals.unserved_kwh, totals.unserved_h) == approx((2300, 100, 1))
    # The mean slope is (110 + 360) / 2,500 kg/kWh.
    assert 1000 * totals.fuel_t == approx(56 + 400 + 18.8)
