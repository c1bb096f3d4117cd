import math

import numpy as np

from solver.plant.configurations import Configurations, single_units
from solver.plant.model import plant_of
from solver.plant.table import COUNT, LARGEST_KW, MAX_KW, MIN_KW, RATED_KW
from tests.builders import genset, make_study
from tests.solver.plant.plants import in_a_row

SIDES = [genset("A", section="port"), genset("B", 500, section="starboard")]


def test_a_genset_becomes_a_unit_with_its_limits_and_costs():
    engine = genset(min_kw=100, max_kw=900, maintenance_per_h=5, ramp_kw_min=60, ramp_down_factor=3)
    (unit,) = plant_of(make_study(gensets=[engine], modes={"quiet": {"gensets": []}})).units
    assert (unit.min_kw, unit.max_kw, unit.rated_kw) == (100, 900, 1000)
    assert (unit.ramp_up_kw_min, unit.ramp_up_above_half_kw_min) == (60, 60)
    assert unit.ramp_down_kw_min == 180
    assert unit.allowed == (True, False)
    # 20 + 0.2 x 400 = 100 kg/h at 0.5 a kg, and maintenance.
    assert unit.cost_per_h(400, (0.5,)) == 55


def test_one_bus_is_one_island_even_if_a_mode_opens_the_tie():
    plant = plant_of(make_study(modes={"split": {"bus_tie": "open"}}))
    assert plant.islands == ((0,),)
    assert plant.operated.tolist() == [[True], [True]]


def test_an_open_tie_divides_the_ship_into_its_sections():
    modes = {"split": {"bus_tie": "open", "shore_kw": 300, "shore_price_per_kwh": 0.1}}
    plant = plant_of(make_study(gensets=SIDES, modes=modes))
    assert [unit.bus for unit in plant.units] == [0, 1]
    assert plant.islands == ((0,), (1,), (0, 1))
    assert plant.operated.tolist() == [[False, False, True], [True, True, False]]
    assert (plant.shore.max_kw, plant.shore.price_per_kwh) == ((0, 300), (0, 0.1))
    assert plant.by_island(np.array([[1.0, 2], [10, 20]])).tolist() == [[1, 10, 11], [2, 20, 22]]


def test_one_closed_tie_among_three_buses_makes_an_island_of_two():
    three = plant_of(make_study(gensets=[genset(name) for name in "ABC"], modes={"m": {}}))
    plant = in_a_row(three, [0, 1, 2], [(math.inf, math.inf), (math.inf, 0)])
    assert plant.islands == ((0,), (1,), (2,), (0, 1), (0, 1, 2))
    assert [np.flatnonzero(row).tolist() for row in plant.operated] == [[4], [2, 3]]


def test_identical_units_count_once_unless_a_mode_or_a_bus_tells_them_apart():
    def count(gensets, **fields):
        return len(Configurations(plant_of(make_study(gensets=gensets, **fields)), "by_rating"))

    pairs = [genset("A"), genset("B"), genset("C", 400), genset("D", 400)]
    assert count(pairs) == 3 * 3
    assert count(pairs, modes={"m": {"gensets": ["A"]}}) == 2 * 2 * 3
    assert count([genset("A", section="port"), genset("B", section="starboard")]) == 2 * 2


def test_configurations_rise_in_rating_and_have_totals_by_island():
    gensets = [SIDES[0] | {"max_kw": 800}, SIDES[1] | {"min_kw": 100}]
    plant = plant_of(make_study(gensets=gensets))
    found = Configurations(plant, "by_rating", single_units(plant))
    assert found.on.astype(int).tolist() == [[0, 0], [0, 1], [1, 0], [1, 1]]
    both = found.table.totals[3][:, [COUNT, RATED_KW, LARGEST_KW, MIN_KW, MAX_KW]]
    # Together, B's minimum of 20% and A's maximum of 80% hold for both.
    assert both.tolist() == [
        [1, 1000, 1000, 0, 800],
        [1, 500, 500, 100, 500],
        [2, 1500, 1000, 300, 1200],
    ]
