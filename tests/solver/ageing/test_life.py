import math

import numpy as np
import pytest
from pytest import approx

from solver.ageing.cycles import damage_per_cycle, full_cycles
from solver.ageing.life import calendar_fade, health_by_year, life_years, service_years
from tests.builders import battery, make_study


def made(**fields):
    return make_study(batteries=[battery(**fields)]).batteries[0]


@pytest.mark.parametrize(("chemistry", "percent"), [("NMC", 2.13), ("LFP", 2.73), ("LTO", 5.15)])
def test_calendar_fade_is_that_of_bitar_2024(chemistry, percent):
    assert 100 * calendar_fade(made(chemistry=chemistry), 161, 0.2) == approx(percent, abs=0.01)


def test_a_warmer_battery_fades_faster():
    cool, warm = (calendar_fade(made(chemistry="NMC", temperature_c=c), 100, 0.5) for c in (25, 45))
    assert warm / cool == approx(math.exp(2708 / 298.15 - 2708 / 318.15))


@pytest.mark.parametrize(
    ("fields", "damage", "life"),
    [
        ({}, 0, None),
        ({}, 0.125, 8),
        ({"calendar_life_years": 15}, 0.125, 8),
        ({"calendar_life_years": 15}, 0.01, 15),
        ({"calendar_life_years": 15, "planned_life_years": 5}, 0.125, 5),
    ],
)
def test_life_is_the_shortest_of_cycle_calendar_and_planned_life(fields, damage, life):
    assert life_years(made(**fields), damage, 0.5) == life


def test_calendar_fade_adds_to_cycle_fade_and_slows_with_time():
    # 0.05 sqrt(years) + 0.2 x 0.125 x years reaches 0.2 at four years.
    fade = [0.05 / math.sqrt(365), 0, 1, 0, 0.5]
    fading = made(calendar_model="fade", calendar_fade=fade, end_of_life_capacity=0.8)
    assert life_years(fading, 0.125, 0.5) == approx(4)
    assert health_by_year(fading, 0.125, 0.5, [0, 1, 4, 5]) == approx([1, 0.925, 0.8, 0.925])
    assert service_years(fading, 20) == approx(16)


def test_a_planned_replacement_comes_before_the_battery_is_worn_out():
    planned = made(end_of_life_capacity=0.7, planned_life_years=5)
    assert health_by_year(planned, 0.1, 0.5, [0, 5, 6]) == approx([1, 0.85, 0.97])


def test_a_table_is_straight_on_log_axes():
    curved = made(cycle_curve={"cycles_by_depth": {0.2: 80_000, 0.8: 5000}}, soc_min=0.2)
    cycles = 1 / damage_per_cycle(curved, np.array([0.1, 0.2, 0.4, 0.8, 1]))
    assert cycles == approx([320_000, 80_000, 20_000, 5000, 3200])
    assert full_cycles(curved) == approx(4000)


def test_a_double_exponential():
    curved = made(cycle_curve={"double_exponential": [1e5, -10, 1e4, -1]})
    assert 1 / damage_per_cycle(curved, np.array([0.5])) == approx([673.79 + 6065.31])
