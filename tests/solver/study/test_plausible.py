import pytest

from solver import InputError, Study, parse_study, read_study, simulate_battery, size_battery
from solver.api import checked_loads
from solver.evaluate.curves import below_table, free_idling
from solver.loads.year import check_year
from solver.results.verdict import no_room
from solver.study.plausible import unlikely
from tests.builders import battery, genset, make_load, make_schedule, make_study, profile

DIESEL = {"sfoc_g_kwh": {50: 220, 100: 210}}


def steady(load_kw, minutes=30, **fields):
    return {"name": "trip", "activities": [{"duration_min": minutes, "load_kw": load_kw}], **fields}


def test_an_assumed_diesel_curve_burns_the_same_energy_as_methanol():
    study = make_study(
        gensets=[{"rated_kw": 1000}],
        profiles=[steady(750, days_per_year=250)],
        fuel={"type": "Methanol"},
        batteries=[battery(fixed_capacity_kwh=100)],
    )
    summary = size_battery(study, proof=False).summary
    # 750 kW x 6,000 h x 203 g/kWh / 0.96 = 951.56 t of diesel; x 42.7 / 19.9; x 1.375.
    assert summary.baseline.fuel_t_per_year == pytest.approx(2041.8, abs=0.1)
    assert summary.baseline.co2_t_per_year == pytest.approx(2807.5, abs=0.1)
    assert "× 2.15 for this fuel's heating value" in " ".join(summary.assumptions)
    assert summary.warnings == []


@pytest.mark.parametrize(
    ("fuel", "sfoc"),
    [
        ({}, 203),
        ({"type": "lng"}, 176.54),
        ({"type": "HFO"}, 214.03),
        ({"energy_mj_per_kg": 21.35}, 406),
    ],
)
def test_a_named_engine_follows_any_heating_value(fuel, sfoc):
    plant = {"recharge_kw": 100, "diesel_plant": [{"engine": "Cat C32"}]}
    (engine,) = make_study(gensets=[], all_electric=plant, fuel=fuel).baseline_gensets
    assert engine.fuel_curve.sfoc_g_kwh[75] == pytest.approx(sfoc, abs=0.01)


def test_a_propeller_law_curve_is_used_only_when_named():
    study = make_study(gensets=[{"rated_kw": 6000}, {"engine": "Wärtsilä 6L46B"}])
    assert "Cat 3516C" in study.assumed["gensets.0.fuel_curve"]
    assert "propeller law" in study.assumed["gensets.1.fuel_curve"]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        # 3,600 / (210 x 19.9)
        ({"gensets": [genset(fuel_curve=DIESEL)], "fuel": {"type": "Methanol"}}, "86% efficient"),
        ({"gensets": [genset(fuel_curve={"slope_kg_kwh": 0.02})]}, "422% efficient"),
        ({"gensets": [genset(generator_efficiency=0.009)]}, "generator_efficiency: .* 0.9% cannot"),
        ({"batteries": [battery(charge_efficiency=0.04)]}, "charge_efficiency: .* 4% cannot"),
        ({"modes": {"m": {"discharge_efficiency": 0.01}}}, "modes.m.discharge_efficiency"),
        ({"fuel": {"energy_mj_per_kg": 42_700}}, "No fuel holds 42,700 MJ/kg"),
        ({"fuel": {"co2_t_per_t": 3206}}, "No fuel gives 3,206 t"),
    ],
)
def test_a_figure_that_cannot_be_true_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        size_battery(make_study(**fields))


def test_a_stored_result_with_such_a_figure_still_opens():
    stored = make_study().model_dump()
    stored["gensets"][0]["generator_efficiency"] = 0.009
    assert Study.model_validate(stored).gensets[0].generator_efficiency == 0.009


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"gensets": [genset(generator_efficiency=0.6)]}, "of G1 is only 60%"),
        ({"gensets": [genset(fuel_curve={"slope_kg_kwh": 0.5})]}, "17% efficient"),
        ({"batteries": [battery(soc_max=0.009)]}, "from 0% to 0.9%"),
        ({"economics": {"discount_rate": 0.0006}}, "0.06% a year"),
    ],
)
def test_an_unlikely_figure_is_queried(fields, message):
    (warning,) = unlikely(make_study(**fields))
    assert message in warning


def test_the_examples_fit_in_a_year_and_give_no_warning(examples):
    for study in map(read_study, examples.glob("*/study.yaml")):
        assert checked_loads(study)
        assert [*unlikely(study), *free_idling(study)] == []


@pytest.mark.parametrize("method", [size_battery, simulate_battery])
def test_more_runs_than_a_year_holds_are_refused(method):
    study = make_study(profiles=[steady(200, 120, runs_per_year=9000)])
    with pytest.raises(InputError, match="exceed a year: they take 18,000 h"):
        method(study)


def test_runs_and_days_count_together_also_in_each_case():
    loads = [make_load([1, 1], name=name) for name in "ab"]
    profiles = [profile("a", runs_per_year=1200), profile("b", days_per_year=266)]
    check_year(make_study(profiles=profiles), loads)
    cases = {"years": [{"name": "busy", "days_per_year": {"b": 300}}]}
    with pytest.raises(InputError, match=r"years\[0\].* 9,600 h"):
        check_year(make_study(profiles=profiles, sizing={"cases": cases}), loads)
    study = parse_study({"gensets": [genset()], "profiles": [profiles[0], {"file": "b.csv"}]})
    with pytest.raises(InputError, match="365 days, assumed"):
        check_year(study, loads)


def test_a_leap_year_log_with_both_midnights_fits():
    check_year(make_study(), [make_load([1] * 8785)])


def test_a_table_that_extends_to_no_fuel_is_queried():
    flat = genset(fuel_curve={"sfoc_g_kwh": {50: 200, 100: 200}})
    (warning,) = free_idling(make_study(gensets=[flat, genset("G2", fuel_curve=DIESEL)]))
    assert "of G1 extends to no fuel at no load" in warning


def test_a_load_far_below_the_table_is_queried():
    study = make_study(gensets=[genset(fuel_curve=DIESEL)])

    def warnings(kw):
        return list(below_table(study, [[make_schedule(make_load(kw), [kw])]]))

    assert warnings([0, 450, 600, 600]) == []
    (warning,) = warnings([0, 100, 600, 600, 600])
    assert "below 35% load for up to 25% of its running hours" in warning


def test_a_limit_that_leaves_no_room_is_named():
    study = make_study(profiles=[steady(100, days_per_year=100)], sizing={"max_capacity_kwh": 0})
    summary = size_battery(study, proof=False).summary
    assert "size limit of 0 kWh" in summary.verdict
    assert summary.designs[0].sizing.why == summary.verdict
    modules = [battery(module_kwh=200, wh_per_kg=100)]
    for limit_t, named in ((1, "The weight limit of 1 t leaves no room for one module"), (2, "")):
        study = make_study(batteries=modules, sizing={"max_weight_t": limit_t})
        assert no_room(study, study.batteries[0]).partition(" of B")[0] == named
