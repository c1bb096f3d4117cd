"""One unit of 200 to 1,000 kW that costs 20 + 0.2 kW an hour, worked by hand.

A breakpoint is the power into the battery, the cost per hour, and the unit's power.
"""

import numpy as np
import pytest
from pytest import approx

from solver.plant import cost_curve as cc
from solver.plant.configurations import Configurations
from solver.plant.model import plant_of
from solver.plant.scenarios import shore_shares_kw, steps_of
from tests.builders import genset, make_load, make_study

OFF, ON = range(2)
CHEAP = {"shore_kw": 300, "shore_price_per_kwh": 0.1}
EXPENSIVE = {"shore_kw": 300, "shore_price_per_kwh": 0.5}


def in_python(function):
    """Only compiled code can call a compiled helper, so its source is run instead."""
    return getattr(function, "py_func", function)


@pytest.fixture(autouse=True)
def _helpers_in_python(monkeypatch):
    for name in ("cost_curve", "units_cost", "_cheapest_kw", "at_charge"):
        monkeypatch.setattr(cc, name, in_python(getattr(cc, name)))


def breakpoints(load_kw, k=ON, mode=None, minimum=cc.HOLD_MINIMUM):
    plant = plant_of(make_study(gensets=[genset(min_kw=200)], modes={"m": mode or {}}))
    found = Configurations(plant, "by_rating")
    curves, steps = found.curves((1.0,)), steps_of(plant, make_load([load_kw], mode=1))
    out = cc.curve_buffer(curves)
    return out[0, : cc.cost_curve(found.table, curves, steps, 0, k, 0, minimum, out)]


def rows(*expected):
    return approx(np.array(expected, dtype=float))


def test_the_battery_takes_what_the_unit_gives_beyond_the_load():
    curve = breakpoints(500)
    assert curve == rows((-300, 60, 200), (500, 220, 1000))
    assert cc.at_charge(curve[None], 0, len(curve), 100) == approx((140, 600))
    assert breakpoints(500, OFF) == rows((-500, 0, 0))


def test_cheap_shore_power_comes_before_the_unit():
    expected = (-300, 60, 200), (0, 60 + 30, 200), (500, 160 + 30, 700), (800, 220 + 30, 1000)
    assert breakpoints(500, mode=CHEAP) == rows(*expected)
    assert breakpoints(100, OFF, CHEAP) == rows((-100, 0, 0), (200, 30, 0))


def test_expensive_shore_power_comes_after_the_unit():
    expected = (-300, 60, 200), (0, 120, 500), (500, 220, 1000), (800, 220 + 150, 1000)
    assert breakpoints(500, mode=EXPENSIVE) == rows(*expected)


def test_regenerated_power_may_be_burnt_off_but_the_units_own_may_not():
    assert breakpoints(-150, OFF) == rows((0, 0, 0), (150, 0, 0))
    assert breakpoints(-150) == rows((200, 60, 200), (350, 60, 200), (1150, 220, 1000))


@pytest.mark.parametrize(
    ("minimum", "load_kw", "first"),
    [
        (cc.HOLD_MINIMUM, 50, (150, 60, 200)),
        (cc.FOLLOW_LOW_LOAD, 50, (0, 30, 50)),
        (cc.FOLLOW_LOW_LOAD, 500, (-300, 60, 200)),
        (cc.NO_MINIMUM, 50, (-50, 20, 0)),
    ],
)
def test_a_load_below_the_minimum(minimum, load_kw, first):
    assert breakpoints(load_kw, minimum=minimum)[0] == approx(first)


def test_buses_share_the_shore_connection_by_load_and_what_is_left_equally():
    bus_kw = np.array([[100.0, 100, -50], [300, 300, 100]])
    shares_kw = shore_shares_kw(bus_kw, np.array([200.0, 600, 200]))
    assert shares_kw == rows((50, 200, 50), (150, 400, 150))
