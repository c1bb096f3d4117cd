import pytest
from pytest import approx

from solver.plant.fuel import fuel_kg_h
from solver.plant.model import plant_of
from tests.builders import genset, make_study

TABLE = {"sfoc_g_kwh": {25: 240, 50: 200, 75: 200}}


@pytest.mark.parametrize(("kw", "kg_h"), [(0, 20), (250, 60), (375, 80), (500, 100), (1000, 200)])
def test_a_table_is_straight_in_kg_an_hour_and_extended_at_both_ends(kw, kg_h):
    engine = make_study(gensets=[genset(fuel_curve=TABLE)]).gensets[0]
    assert fuel_kg_h(engine, kw) == approx(kg_h)


def test_a_curve_at_the_shaft_burns_more_at_the_bus():
    curves = [genset("A", fuel_curve=TABLE), genset("B")]
    table, line = make_study(gensets=[g | {"generator_efficiency": 0.8} for g in curves]).gensets
    assert fuel_kg_h(table, 500) == approx(625 * 0.2)
    assert fuel_kg_h(line, 400) == approx(20 + 500 * 0.2)


def test_the_marginal_rate_is_the_mean_slope_weighted_by_rating():
    steep = genset("B", 500, fuel_curve={"idle_kg_h": 10, "slope_kg_kwh": 0.5})
    assert plant_of(make_study(gensets=[genset(), steep])).marginal_kg_kwh == approx([450 / 1500])
