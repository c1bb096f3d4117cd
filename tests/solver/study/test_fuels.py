"""Fuels, blends and pilot oil in a study file."""

import pytest
from pytest import approx

from solver.errors import InputError
from solver.study.fuel_factors import ANNEX_GWP, _well_to_wake
from solver.study.library import library
from solver.study.model import Study
from solver.study.plausible import check_engines, unlikely
from tests.builders import genset, make_study

GAS = {"name": "gas", "type": "LNG", "price_per_t": 700}


@pytest.mark.parametrize("name", library("fuels"))
def test_the_factors_give_the_intensity_of_annex_ii(name):
    values = library("fuels")[name].values
    assert _well_to_wake(values, ANNEX_GWP) == approx(values["well_to_wake_g_per_mj"], abs=0.006)


@pytest.mark.parametrize(
    ("name", "place"), [(None, 0), ("MGO", 0), ("mgo", 0), ("gas", 1), ("Gas ", 1), ("lng", 1)]
)
def test_a_fuel_is_found_by_name_or_type(name, place):
    assert make_study(fuels=[GAS], gensets=[genset(fuel=name)]).fuels_in_use == (place,)


def test_a_name_comes_before_the_type_of_the_studys_own_fuel():
    fuels = [GAS, {"name": "MGO", "price_per_t": 900}]
    engine = genset(fuel="gas", pilot={"fuel": "MGO", "g_kwh": 2})
    study = make_study(fuel={}, fuels=fuels, gensets=[engine])
    assert study.fuels_in_use == (1, 2)
    assert len(set(study.fuel_names)) == 3
    assert "fuel.prices" not in study.assumed


def test_a_library_curve_follows_the_engines_own_fuel():
    engines = [{"engine": "Cat C32"}, {"engine": "Cat C32", "fuel": "gas"}]
    oil, gas = make_study(fuels=[GAS], gensets=engines).gensets
    assert oil.fuel_curve.sfoc_g_kwh[75] == 203
    assert gas.fuel_curve.sfoc_g_kwh[75] == approx(203 * 42.7 / 49.1, rel=1e-5)


def test_hvo_takes_its_certificate_or_is_marked_as_assumed():
    guessed = make_study(fuel={"type": "HVO", "fuel_eu": True})
    assert "certificate" in guessed.assumed["fuel.well_to_tank_g_per_mj"]
    given = make_study(fuel={"type": "HVO", "fuel_eu": True, "well_to_tank_g_per_mj": 20})
    assert given.fuel.well_to_wake_g_per_mj == approx(21.25, abs=0.005)
    assert "fuel.well_to_tank_g_per_mj" not in given.assumed


def test_a_blend_is_by_mass_and_its_intensity_by_energy():
    bio = {"name": "bio", "type": "HVO", "price_per_t": 1500, "well_to_wake_g_per_mj": 20}
    study = make_study(fuel={"blend": {"MGO": 0.7, "bio": 0.3}}, fuels=[bio])
    # 29.89 MJ at 90.77 and 13.2 MJ at 20; 2.2442 t of fossil CO2 and 0.9345 t of biogenic.
    assert study.fuel.energy_mj_per_kg == approx(43.09)
    assert study.fuel.well_to_wake_g_per_mj == approx(69.0906, abs=1e-4)
    assert study.fuel.co2_t_per_t == approx(3.1787)
    assert study.fuel.biogenic_share == approx(0.9345 / 3.1787)
    assert not list(unlikely(study))
    assert Study.model_validate_json(study.model_dump_json()).all_fuels == study.all_fuels


def test_the_warming_potentials_of_fuel_eu_are_settings():
    rule = {"gwp_ch4": 28, "gwp_n2o": 265}
    # 18.5 + (0.969 x 2.77915 + 0.031 x 28) / 0.0491
    gas = make_study(fuel={"type": "LNG", "fuel_eu": rule}).fuel
    assert gas.well_to_wake_g_per_mj == approx(91.025, abs=1e-3)
    own = make_study(fuel={"type": "LNG", "fuel_eu": rule, "well_to_wake_g_per_mj": 80}).fuel
    assert own.well_to_wake_g_per_mj == 80


def test_a_fuel_that_a_scenario_leaves_out_keeps_its_price():
    prices = [
        {"per_t": 600, "probability": 0.75},
        {"per_t": 1000, "probability": 0.25, "fuels": {"gas": 1100}},
    ]
    study = make_study(fuel={"prices": prices}, fuels=[GAS])
    assert [study.prices_per_t(p) for p in study.fuel.prices] == [(600, 700), (1000, 1100)]
    assert study.prices_per_t() == approx((700, 800))
    assert any("No engine burns gas" in warning for warning in unlikely(study))


@pytest.mark.parametrize(
    ("fields", "path", "word"),
    [
        ({"gensets": [genset(fuel="petrol")]}, ("gensets", 0, "fuel"), "MGO, gas"),
        ({"gensets": [genset(methane_slip_g_kwh=5)]}, ("methane_slip_g_kwh",), "no methane"),
        ({"gensets": [genset(engine_class="spark")]}, ("engine_class",), "no methane"),
        ({"gensets": [genset(methane_slip_g_kwh={0.25: 9})]}, (), "1"),
        ({"gensets": [genset(methane_slip_g_kwh={})]}, ("methane_slip_g_kwh",), "percent"),
        ({"gensets": [genset(pilot={"fuel": "gas", "g_kwh": 2})]}, ("pilot", "fuel"), "oil"),
        ({"gensets": [genset(pilot={"fuel": "x", "g_kwh": 2})]}, ("pilot", "fuel"), "“x”"),
        ({"fuels": [GAS, GAS]}, ("fuels", 1, "name"), "twice"),
        ({"fuels": [{"type": "LNG"}]}, ("fuels", 0, "price_per_t"), "needed"),
        ({"fuels": [GAS | {"type": "coal"}]}, ("fuels", 0, "type"), "coal"),
        ({"fuels": [GAS | {"energy_mj_per_kg": 49_100}]}, ("energy_mj_per_kg",), "unit"),
        ({"fuel": {"blend": {"MGO": 0.7, "HVO": 0.2}}}, ("fuel", "blend"), "90.0%"),
        ({"fuel": {"blend": {"MGO": 0.7, "fat": 0.3}}}, ("fuel", "blend"), "fat"),
        ({"fuel": {"blend": {"MGO": "half"}}}, ("blend", "MGO"), "number"),
        ({"fuel": {"type": "HFO", "blend": {"MGO": 1}}}, ("fuel", "blend"), "not both"),
        ({"fuel": {"prices": [{"per_t": 1, "fuels": {"MGO": 2}}]}}, (0, "fuels"), "already"),
        ({"fuel": {"prices": [{"per_t": 1, "fuels": {"x": 2}}]}}, (0, "fuels"), "“x”"),
    ],
)
def test_bad_input_is_refused_beside_its_field(fields, path, word):
    with pytest.raises(InputError) as refused:
        make_study(**{"fuels": [GAS], **fields})
    (problem,) = refused.value.problems
    assert problem.path[len(problem.path) - len(path) :] == path
    assert word in problem.message


def test_an_engines_efficiency_is_judged_on_its_own_fuel():
    # 220 g/kWh is 38% efficient on gas oil, and 82% on methanol.
    methanol = {"type": "Methanol", "price_per_t": 400}
    with pytest.raises(InputError, match="82% efficient on Methanol"):
        check_engines(make_study(fuels=[methanol], gensets=[genset(fuel="Methanol")]))
