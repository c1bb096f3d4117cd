"""The three policies for sharing a load, worked by hand with fuel at 1 a kg."""

import numpy as np
from pytest import approx

from solver.plant.model import plant_of
from solver.plant.sharing import share
from tests.builders import genset, make_study

# A burns 20 + 0.2 kW. B burns 10 + 0.3 kW, and gives at least 100 kW.
UNEQUAL = [
    genset("A", max_kw=800),
    genset("B", 500, min_kw=100, fuel_curve={"idle_kg_h": 10, "slope_kg_kwh": 0.3}),
]
# Not convex: 30, 90, 150 and 200 kg/h at 0, 250, 500 and 1,000 kW.
CONCAVE = [genset(name, fuel_curve={"sfoc_g_kwh": {25: 360, 50: 300, 100: 200}}) for name in "AB"]


def shared(gensets, policy):
    return share(plant_of(make_study(gensets=gensets)).units, (1.0,), policy)


def cost_per_h(sharing, kw):
    return np.interp(kw, sharing.kw, sharing.cost_per_h)


def test_by_rating_the_first_unit_to_reach_a_limit_stops_them_all():
    sharing = shared(UNEQUAL, "by_rating")
    assert (sharing.min_kw, sharing.max_kw) == approx((300, 1200))
    assert sharing.split(np.array([900.0]))[:, 0] == approx([600, 300])
    assert cost_per_h(sharing, [0, 900, 1200]) == approx([30, 140 + 100, 180 + 130])


def test_at_least_fuel_the_cheaper_unit_is_loaded_first():
    sharing = shared(UNEQUAL, "least_fuel")
    assert (sharing.min_kw, sharing.max_kw) == approx((100, 1300))
    first, second = sharing.split(np.array([500.0, 1200])).T
    assert (first, second) == (approx([400, 100]), approx([800, 400]))
    assert cost_per_h(sharing, [500, 900, 1200]) == approx([100 + 40, 180 + 40, 180 + 130])


def test_on_a_concave_curve_identical_units_burn_less_with_unequal_loads():
    assert cost_per_h(shared(CONCAVE, "by_rating"), 1000) == approx(150 + 150)
    sharing = shared(CONCAVE, "least_fuel")
    assert sorted(sharing.split(np.array([1000.0]))[:, 0]) == approx([0, 1000])
    # The joint curve is sampled, so it is only close between its points.
    assert cost_per_h(sharing, 1000) == approx(30 + 200, rel=0.03)


def test_the_lower_envelope_is_convex_and_ignores_minimum_loads():
    # Each unit's envelope is the straight line 30 + 0.17 kW.
    assert cost_per_h(shared(CONCAVE, "lower_envelope"), [0, 500, 2000]) == approx([60, 145, 400])
    # A takes all of the first 800 kW.
    assert cost_per_h(shared(UNEQUAL, "lower_envelope"), [500, 1200]) == approx([130, 310])


def test_no_units_give_nothing_and_cost_nothing():
    sharing = share((), (1.0,), "least_fuel")
    assert (sharing.kw.tolist(), sharing.cost_per_h.tolist()) == ([0], [0])
