"""The step loop on the shared plant model."""

import math

import numpy as np
from pytest import approx

from solver.plant.model import plant_of
from solver.simulate import runner
from solver.simulate.tables import plant_tables
from tests.builders import genset, make_load, make_study
from tests.solver.plant.plants import in_a_row

SETTINGS = {"start_stop_load": (0.9, 0.5), "delay_s": 0.0}


def test_three_buses_of_which_two_stay_joined(monkeypatch):
    modes = {"split": {"shore_kw": 100, "shore_price_per_kwh": 0.01}}
    study = make_study(gensets=[genset("A"), genset("B", 500), genset("C", 400)], modes=modes)
    plant = in_a_row(plant_of(study), [0, 1, 2], [(math.inf, math.inf), (math.inf, 0)])
    monkeypatch.setattr(runner, "plant_of", lambda study: plant)
    load = make_load([[100] * 4, [200] * 4, [100] * 4], mode=[0, 0, 1, 1])
    (schedule,) = runner.Simulator(study, [load]).run((), "start_stop", SETTINGS)
    # Joined, B alone carries 400 kW. Apart, the islands have 75 and 25 kW from the shore.
    assert schedule.genset_kw[:, 1] == approx([0, 400, 0])
    assert schedule.genset_kw[:, 3] == approx([0, 225, 75])
    assert schedule.shore_kw[:, 3] == approx([25, 50, 25])
    assert schedule.unserved_kw == approx(np.zeros((3, 4)))


def test_the_best_point_counts_fuel_alone_even_if_fuel_is_free():
    curve = {"sfoc_g_kwh": {25: 240, 50: 200, 75: 200, 100: 210}}
    plant = plant_of(make_study(gensets=[genset(fuel_curve=curve, maintenance_per_h=100)]))
    for per_kg in (0.0, 1.0):
        assert plant_tables(plant, (per_kg,)).engines["best_kw"][1, 0] == 750
