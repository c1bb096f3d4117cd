"""What must hold on any plant. The textbook model shares no code with the optimiser."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.audit.run import audit
from solver.errors import InputError
from solver.sizing.once import diesel_only, size_once
from tests.builders import battery, genset, make_load, make_study, profile
from tests.solver.plants import fittings, random_case, random_shaft_case, true_cost


def check_against_the_textbook(study, loads):
    optima, baseline = {}, cache(lambda: true_cost(study, loads, (), low_load=True))
    for names in fittings(study):
        fixed = any(study.battery(name).fixed_capacity_kwh for name in names)
        without = np.inf if fixed else baseline()
        optima[names] = min(true_cost(study, loads, names), without)
    try:
        result = size_once(study, loads)
    except InputError:
        assert min(optima.values()) == np.inf
        return
    for schedules in result.schedules.values():
        audit(study, schedules, strict=True, allow_low_load=True)
    for design in result.summary.designs:
        if design.lifetime_cost_bound is not None:
            assert design.lifetime_cost_bound <= design.lifetime_cost * (1 + 1e-6)
    best = result.summary.designs[result.summary.best]
    if not (best.capacity_kwh and any(best.low_load_h_per_year.values())):
        assert best.lifetime_cost == pytest.approx(min(optima.values()), rel=1e-5)
    else:
        assert best.lifetime_cost <= min(optima.values()) * (1 + 1e-5)


@pytest.mark.slow
@given(st.integers(0, 10_000))
@settings(max_examples=25)
def test_the_result_passes_the_audit_and_is_the_optimum_that_highs_proves_unaided(seed):
    check_against_the_textbook(*random_case(seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_same_holds_with_shafts_and_a_fuel_for_each_engine(seed):
    check_against_the_textbook(*random_shaft_case(seed))


def test_a_search_goes_on_after_identical_units_had_to_be_told_apart():
    check_against_the_textbook(*random_case(187, steps=4))


@pytest.mark.slow
@given(st.lists(st.integers(50, 1700), min_size=1, max_size=5), st.sampled_from([0, 60]))
@settings(max_examples=10)
def test_without_a_battery_the_time_step_does_not_change_the_cost(hourly_kw, minimum_min):
    # A start costs more than an hour's idling saves, so nothing is gained within an hour.
    fields = {"start_cost": 25, "maintenance_per_h": 3, "min_up_min": minimum_min}
    study = make_study(gensets=[genset("G1", **fields), genset("G2", 800, **fields)])
    costs = [
        diesel_only(study, [make_load(np.repeat(hourly_kw, 60 // step), 60 * step)]).lifetime_cost
        for step in (1, 15, 60)
    ]
    assert costs == pytest.approx([costs[2]] * 3, rel=1e-9)


def test_a_minimum_time_longer_than_the_profile_keeps_the_genset_running():
    study = make_study(gensets=[genset(min_up_min=6000)], batteries=[battery(cost_per_kwh=0.01)])
    design = size_once(study, [make_load([100] * 4)]).summary.designs[0]
    assert (design.capacity_kwh, design.lifetime_cost) == (0, pytest.approx(4 * 40))


def test_a_profile_of_one_step_has_no_use_for_a_battery():
    study = make_study(batteries=[battery(cost_per_kwh=0.01)])
    design = size_once(study, [make_load([100])]).summary.designs[0]
    assert (design.capacity_kwh, design.lifetime_cost) == (0, pytest.approx(40))


@given(st.integers(10, 250), st.sampled_from([0.5, 0.9]))
@settings(max_examples=5)
def test_a_full_battery_never_burns_a_surplus_to_keep_the_minimum_load(load_kw, efficiency):
    cells = {"charge_efficiency": efficiency, "discharge_efficiency": efficiency}
    study = make_study(
        gensets=[genset(min_kw=300)],
        batteries=[battery(fixed_capacity_kwh=1000, **cells)],
        modes={"running": {"min_gensets": 1}},
        profiles=[profile(soc_start=1)],
    )
    result = size_once(study, [make_load([load_kw] * 3, mode=1)])
    design = result.summary.designs[0]
    assert result.schedules["design-1"][0].genset_kw[0] == pytest.approx([load_kw] * 3)
    assert design.low_load_h_per_year == {"G1": pytest.approx(3)}
    assert design.fuel_t_per_year * 1000 == pytest.approx(3 * (20 + 0.2 * load_kw))
