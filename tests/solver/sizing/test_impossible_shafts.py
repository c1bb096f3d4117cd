"""An impossible plant is refused with the shaft, the time and the kW short."""

import numpy as np
import pytest

from solver.errors import InputError
from solver.sizing.run import size
from tests.builders import battery, make_load, make_study, shaft_plant


def refusal(propeller_kw, plant, **fields):
    study = make_study(**plant, **fields)
    load = make_load([200] * 30, mode=len(study.modes), shaft_kw=np.full((1, 30), 100.0))
    load.shaft_kw[0, 2] = propeller_kw
    with pytest.raises(InputError) as refused:
        size(study, [load], proof=False)
    return str(refused.value)


def test_a_propeller_beyond_the_main_engine_and_full_pti():
    # 2,000 kW and 400 x 0.95 kW give 2,380 kW.
    said = refusal(2500, shaft_plant())
    assert all(fact in said for fact in ("“centre”", "2 h 00 min", "120 kW short"))


def test_pti_that_the_switchboard_cannot_feed():
    # 380 kW at the propeller takes 400 kW. With the 200 kW load, 500 kW and 10 kW are too little.
    small = [battery(fixed_capacity_kwh=10)]
    said = refusal(380, shaft_plant(), modes={"quiet": {"main_engines": []}}, batteries=small)
    assert all(fact in said for fact in ("“centre”", "2 h 00 min", "90 kW short", "400 kW of PTI"))


def test_a_ramp_limit_that_could_bind_is_refused_by_name():
    plant = shaft_plant()
    plant["main_engines"][0]["ramp_kw_min"] = 1
    assert "ME1" in refusal(100, plant)
