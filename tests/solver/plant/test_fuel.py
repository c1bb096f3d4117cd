import pytest
from pytest import approx

from solver.plant.fuel import fuel_kg_h, shared_fuel_points, shared_range_kw
from solver.plant.sets import running_sets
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


def test_the_first_genset_to_reach_a_limit_stops_them_all():
    pair = make_study(gensets=[genset("A", max_kw=800), genset("B", 500, min_kw=100)]).gensets
    assert shared_range_kw(pair) == approx((300, 1200))
    kw, kg_h = shared_fuel_points(pair)
    assert (list(kw), list(kg_h)) == ([0, 1500], [40, 340])


def test_twins_count_once_unless_a_mode_tells_them_apart():
    pairs = [genset("A"), genset("B"), genset("C", 400), genset("D", 400)]
    assert len(running_sets(make_study(gensets=pairs))) == 9
    assert len(running_sets(make_study(gensets=pairs, modes={"m": {"gensets": ["A"]}}))) == 12
