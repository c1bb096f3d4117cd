"""The cost curve of a plant with shafts, against a search over a fine grid of machine powers."""

import numpy as np
import pytest

from solver.plant.configurations import Configurations
from solver.plant.cost_curve import NO_MINIMUM
from solver.plant.scenarios import Scenarios
from solver.plant.supply import dispatch_shafts, supply_at
from tests.builders import genset, make_load, make_study

# In kg/h, this curve is steeper below a quarter load than above it, so it is not convex.
CURVE = {"sfoc_g_kwh": {10: 335, 25: 290, 50: 226, 75: 212, 100: 214}}
MACHINE = {"rated_kw": 300, "efficiency": {4: 0.858, 16: 0.941, 64: 0.964, 100: 0.965}}


@pytest.mark.parametrize("seed", range(4))
def test_the_curve_is_the_cheapest_dispatch_of_two_shafts(seed):
    names, rng = ("port", "starboard"), np.random.default_rng(seed)
    study = make_study(
        gensets=[genset("G", 500, fuel_curve=CURVE)],
        main_engines=[genset(f"{name} engine", 1000, fuel_curve=CURVE) for name in names],
        shafts=[
            {"name": name, "main_engines": [f"{name} engine"], "shaft_machine": MACHINE}
            for name in names
        ],
    )
    propeller_kw = rng.uniform(0, 1100, (2, 1))
    scenarios = Scenarios(study, [make_load([250], shaft_kw=propeller_kw)])
    plant, (scenario,) = scenarios.plant, scenarios.all
    running = Configurations(plant, "by_rating", on=np.ones((1, 3), dtype=np.bool_))
    kw, cost = supply_at(running, scenario, np.zeros(1, np.int64), NO_MINIMUM, 0.0).points.T

    def unit_cost(u, at_kw):
        inside = (at_kw >= -1e-9) & (at_kw <= plant.units[u].rated_kw + 1e-9)
        return np.where(inside, plant.units[u].cost_per_h(at_kw, (1.0,)), np.inf)

    grid_kw, shaft = np.linspace(-300, 300, 601), plant.shafts[0]
    taken_kw = np.interp(grid_kw, shaft.machine_kw, shaft.taken_kw)
    port, starboard = (unit_cost(1 + s, propeller_kw[s] + taken_kw) for s in range(2))
    for charge_kw in np.linspace(kw[0] + 3, kw[-1] - 3, 15):
        genset_kw = 250 + charge_kw - grid_kw[:, None] - grid_kw
        best = (unit_cost(0, genset_kw) + port[:, None] + starboard).min()
        # The grid's step of 1 kW can cost a little.
        assert best - 0.3 < np.interp(charge_kw, kw, cost) <= best + 1e-6
        config, charge = np.zeros(1, np.int64), np.array([[charge_kw]])
        found = dispatch_shafts(running, scenario, NO_MINIMUM, 0.0, config, charge)
        own = unit_cost(0, 250 + charge_kw - found.machine_kw.sum()) + found.cost_per_h[0]
        assert own == pytest.approx(best, abs=0.3)
