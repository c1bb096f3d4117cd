"""Efficiency tables in a study: by name, with a library battery, and when they are wrong."""

import pytest
from pytest import approx

from solver.errors import InputError
from solver.plant.fuel import flow_points, fuel_kg_h, fuel_points
from solver.plant.model import plant_of
from solver.study.complete import nearest_engine
from solver.study.parse import parse_study
from tests.builders import battery, genset, make_study, shaft_plant

GENERATOR = {25: 0.8, 50: 0.9, 100: 1.0}


@pytest.mark.parametrize(
    ("kw", "shaft_kw"),
    [(0, 0), (100, 125), (250, 312.5), (500, 5000 / 9), (750, (5000 / 9 + 1000) / 2), (1000, 1000)],
)
def test_a_straight_line_follows_the_generators_table(kw, shaft_kw):
    engine = make_study(gensets=[genset(generator_efficiency=GENERATOR)]).gensets[0]
    assert fuel_kg_h(engine, kw) == approx(20 + 0.2 * shaft_kw)


def test_an_sfoc_table_gets_the_generators_breakpoints():
    curve = {"sfoc_g_kwh": {50: 220, 100: 200}}
    given = genset(fuel_curve=curve, generator_efficiency=GENERATOR, pilot={"g_kwh": 2})
    gas = {"type": "LNG", "price_per_t": 700}
    study = make_study(gensets=[given | {"fuel": "LNG"}], fuels=[gas])
    kw, kg_h = fuel_points(study.gensets[0])
    # At the shaft, the curve is 20 kg/h plus 0.18 kg/kWh.
    assert kw == approx([0, 250, 500, 1000])
    assert kg_h == approx([20 / 0.8, 65 / 0.8, 110 / 0.9, 200])
    pilot_kg_h = flow_points(study, study.gensets[0])[1].sum(axis=0) - kg_h
    assert pilot_kg_h == approx([0, 0.5 / 0.8, 1 / 0.9, 2])


def test_a_shaft_machine_takes_a_table_by_name():
    study = make_study(**shaft_plant(efficiency="dc bus"))
    shaft = plant_of(study).shafts[0]
    taken_kw = dict(zip(shaft.machine_kw, shaft.taken_kw, strict=True))
    # The generator times the drive: 0.971 * 0.986 at full load, and 0.923 * 0.977 at 16%.
    assert taken_kw[400] == approx(400 / (0.971 * 0.986), rel=1e-3)
    assert taken_kw[-64] == approx(-64 * 0.923 * 0.977, rel=1e-3)
    assert "DC bus" in study.assumed["shafts.0.shaft_machine.efficiency"]


def test_named_tables_are_written_out_and_survive_saving():
    study = make_study(
        gensets=[{"engine": "Cat C32", "generator_efficiency": "AC bus"}],
        batteries=[{"chemistry": "NMC", "converter_efficiency": "AC bus"}],
    )
    assert study.gensets[0].generator_efficiency == {25: 0.923, 50: 0.957, 75: 0.967, 100: 0.971}
    assert study.batteries[0].converter_efficiency[4] == 0.872
    for path in ("gensets.0.generator_efficiency", "batteries.0.converter_efficiency"):
        assert "AC bus" in study.assumed[path]
    again = parse_study(study.model_dump(mode="json"))
    assert (again.gensets, again.batteries) == (study.gensets, study.batteries)


def test_a_library_battery_counts_its_converter_once():
    own = {"chemistry": "LFP", "converter_efficiency": 0.97, "discharge_efficiency": 0.96}
    study = make_study(batteries=[{"chemistry": "NMC"}, own])
    assert [(b.charge_efficiency, b.discharge_efficiency) for b in study.batteries] == [
        (0.96, 0.96),
        (0.98, 0.96),
    ]
    assert "98" in study.assumed["batteries.1.charge_efficiency"]


def test_the_variable_speed_genset_is_used_only_by_name():
    assert nearest_engine(940) == "Cat C32"
    study = make_study(gensets=[{"engine": "Variable-speed genset"}])
    assert fuel_kg_h(study.gensets[0], 94) == approx(94 * 0.364 * 0.75 / 0.955)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"converter_efficiency": "DC buss"}, "Did you mean “DC bus”"),
        ({"converter_efficiency": "0,97"}, "decimal point"),
        ({"converter_efficiency": True}, "number"),
        ({"converter_efficiency": 97}, "at most"),
        ({"converter_efficiency": {10: 0.9, 100: 97}}, "at most"),
        ({"converter_efficiency": 0.03}, "cannot be true"),
        ({"converter_efficiency": {0.1: 0.9, 1: 0.97}}, "percent"),
        ({"converter_efficiency": dict.fromkeys(range(2, 23), 0.9)}, "20 loads"),
        ({"converter_efficiency": "AC bus", "discharge_c": None}, "discharge rate"),
    ],
)
def test_a_wrong_converter_gets_one_message(fields, words):
    with pytest.raises(InputError, match=words) as error:
        make_study(batteries=[battery(**fields)])
    assert len(error.value.problems) == 1
