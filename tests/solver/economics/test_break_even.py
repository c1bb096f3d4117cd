"""The break-even project cost, the grant and the installation per kWh."""

from dataclasses import replace

import pytest
from pytest import approx

from solver.economics.case import business_case
from solver.economics.rates import pack_costs
from solver.electric.run import size_all_electric
from solver.errors import InputError
from solver.results.summary import Design
from solver.simulate.criteria import against
from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_study, profile
from tests.solver.economics.years import saving


def test_a_grant_and_the_installation_do_not_apply_to_replacement_cells():
    """Cells 100,000, installation 20,000 + 30,000; new cells once; 30,000 saved for ten years."""
    cells = battery(installation_cost=20_000, installation_cost_per_kwh=150, planned_life_years=5)
    study = make_study(batteries=[cells], economics={"life_years": 10, "grant_share": 0.2})
    money = saving(study, fuel_t=30)
    assert money.flows.of("installation").tolist() == [-50_000] + [0] * 10
    assert money.flows.of("grant").tolist() == [30_000] + [0] * 10
    assert (money.project_cost, money.capex, money.npv) == approx((150_000, 120_000, 80_000))
    assert money.payback_years == approx(4)
    # The owner can pay 300,000 - 100,000, which is 80% of this.
    assert money.break_even_project_cost == approx(250_000)
    costs = pack_costs(study, study.batteries[0])
    assert 200 * costs.per_kwh + costs.fixed == approx(120_000 + 100_000)


def test_a_grant_and_salvage_cannot_return_more_than_the_price():
    with pytest.raises(InputError, match=r"grant_share.*100%"):
        make_study(economics={"life_years": 1, "grant_share": 0.6, "salvage_share": 0.5})


@pytest.fixture(scope="module")
def result():
    """100 kWh cost 15, and save 40 of the 160 kg of fuel."""
    study = make_study(batteries=[battery(cost_per_kwh=0.15)])
    return size_once(study, [make_load([100] * 4)], proof=False)


def test_it_follows_the_baseline_and_the_prices(result):
    design, case = result.summary.designs[0], business_case(result)
    assert design.break_even_project_cost == approx(40)
    assert against(result.study, design, None).break_even_project_cost is None
    doubled = case.at(replace(case.prices, fuel_per_t=2000))
    assert doubled.priced_design.break_even_project_cost == approx(80)


def test_it_is_derived_for_a_result_of_the_first_release(result):
    old = result.summary.designs[0].model_dump(exclude={"break_even_project_cost"})
    assert Design.model_validate(old).model_dump()["break_even_project_cost"] == approx(40)
    assert Design.model_validate(old | {"npv": None}).break_even_project_cost is None


def test_an_all_electric_vessel():
    """100 jobs of 100 kWh: 4,000 of diesel, or 1,000 of electricity and 131.4 for cooling."""
    cells = battery(
        cost_per_kwh=2,
        installation_cost_per_kwh=1,
        min_capacity_kwh=150,
        standing_load_w_per_kwh=1,
    )
    study = make_study(
        gensets=[],
        batteries=[cells],
        profiles=[profile(runs_per_year=100)],
        all_electric={
            "recharge_kw": 100,
            "electricity_price_per_kwh": 0.1,
            "diesel_plant": [genset()],
        },
        economics={"life_years": 1, "grant_share": 0.5},
    )
    (design,) = size_all_electric(study, [make_load([100])]).summary.designs
    assert (design.capacity_kwh, design.capex) == approx((150, 225))
    assert (design.shore_kwh_per_year, design.fuel_t_per_year) == approx((11_314, 0))
    assert design.break_even_project_cost == approx((4000 - 1131.4) / 0.5)
