import numpy as np
import pytest
from pytest import approx

from solver.errors import AuditError
from solver.evaluate.assess import assess_design, assess_outcome
from solver.evaluate.tally import tally
from tests.builders import battery, genset, make_load, make_schedule, make_study, pack, profile


def test_a_year_worked_by_hand():
    study = make_study(
        gensets=[genset(maintenance_per_h=10, start_cost=3)],
        batteries=[battery(cost_per_kwh=100, cycle_life=4000)],
        profiles=[profile(days_per_year=100)],
        economics={"life_years": 2},
    )
    load = make_load([100, 100])
    baseline = assess_outcome(
        study, "", [make_schedule(load, [100, 100], looped=True)], strict=True
    )
    cycling = make_schedule(load, [200, 0], [-100, 100], [pack()], [0], looped=True)
    design = assess_design(study, "B", [cycling], baseline, strict=True)
    # 1,200 trips a year: 80 kg and 2 h each, against 60 kg, 1 h and a start.
    assert baseline.lifetime_cost == approx(2 * 1200 * 100)
    assert design.lifetime_cost == approx(10_000 + 2 * 1200 * 73)
    assert design.payback_years == approx(10_000 / (1200 * 27))
    assert (design.running_h_per_year, design.starts_per_year) == ({"G1": 1200}, {"G1": 1200})
    assert design.life_years == approx(4000 / 1200)
    assert design.co2_t_per_year == approx(72 * 3.206)


def test_fuel_is_priced_on_the_true_curve():
    bent = genset(fuel_curve={"sfoc_g_kwh": {25: 240, 50: 250, 100: 200}}, min_kw=300)
    kw = [250, 500, 750, 0]
    totals = tally(make_study(gensets=[bent]), make_schedule(make_load(kw), kw))
    assert totals.fuel_t == approx((60 + 125 + 162.5) / 1000)
    assert totals.low_load_h == [1]


def test_neither_a_blackout_nor_a_drained_battery_saves_fuel():
    study, load = make_study(), make_load([500])
    for schedule in (
        make_schedule(load, [500]),
        make_schedule(load, [400], unserved_kw=[100]),
        make_schedule(load, [400], [100], [pack()], [100]),
    ):
        assert tally(study, schedule).fuel_t == approx(0.12)


def test_shore_power_is_paid_at_each_modes_price():
    modes = {name: {"shore_kw": 99, "shore_price_per_kwh": p} for name, p in (("a", 0.1), ("b", 1))}
    schedule = make_schedule(make_load([50, 10], mode=[1, 2]), [0, 0], shore_kw=[50, 10])
    totals = tally(make_study(modes=modes), schedule)
    assert (totals.shore_kwh, totals.shore_cost) == approx((60, 15))


@pytest.mark.parametrize("looped", [False, True])
def test_a_single_cycle_life_wears_as_rainflow_weighted_by_depth(looped):
    kw = np.random.default_rng(3).uniform(-5, 5, 200)
    kw -= kw.mean() * looped
    schedule = make_schedule(
        make_load(100 + kw), [100] * 200, kw, [pack(400)], [200], looped=looped
    )
    plain, counted = (
        tally(make_study(batteries=[battery(**life)]), schedule).cycle_damage
        for life in ({"cycle_life": 5000}, {"cycle_curve": {"cycles_by_depth": {1: 5000}}})
    )
    assert plain == approx(counted)


def test_each_price_needs_a_schedule_and_is_weighted_by_its_probability():
    prices = [{"per_t": 1000, "probability": 0.75}, {"per_t": 2000, "probability": 0.25}]
    study, load = (
        make_study(gensets=[genset("A"), genset("B")], fuel={"prices": prices}),
        make_load([400]),
    )
    both = [make_schedule(load, [200, 200], price=0), make_schedule(load, [400, 0], price=1)]
    assert assess_outcome(study, "", both, strict=True).lifetime_cost == approx(90 + 50)
    with pytest.raises(AuditError, match="each fuel price"):
        assess_outcome(study, "", both[:1], strict=True)
