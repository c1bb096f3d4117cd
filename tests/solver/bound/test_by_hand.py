"""Cases in which the relaxation loses nothing, so the bound is the optimum.

Unless a case says otherwise the load is 100 kW for four hours. That takes 80 kg of fuel at 1 a kg,
and 20 kg more for each hour that the genset runs. It gives at most 400 kW, so it must run for one
hour in four, which needs 300 kWh. With 100 kWh it runs every other hour. A kWh costs 0.01.
"""

import numpy as np
import pytest

from solver.bound.search import lower_bound
from solver.executor import Executor
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from tests.builders import battery, genset, make_load, make_study

PAIR = [genset("G1"), genset("G2")]
SIDES = [genset(side, section=side, max_kw=400) for side in ("port", "starboard")]
RESERVE = {"loss_of": "any_source", "battery": True}
SMALL = {"max_capacity_kwh": 150}


def space(*, price=0.01, engine=None, cells=None, rule=None, kw=(100,) * 4, **fields):
    fields = {
        "gensets": [genset(max_kw=400, **engine or {})],
        "batteries": [battery(cost_per_kwh=price, **cells or {})],
        "modes": {"rule": rule or {}},
    } | fields
    study = make_study(**fields)
    return DesignSpace(Scenarios(study, [make_load(kw, mode=1)]), ("B",) * len(study.sections))


CASES = {
    "cheap cells": (100 + 3, {}),
    "expensive cells": (120 + 15, {"price": 0.15}),
    "free cells": (100, {"price": 0}),
    "one start": (
        100 + 12 + 3, {"engine": {"start_cost": 12}, "sizing": {"max_capacity_kwh": 300}}
    ),
    "two starts": (120 + 24 + 1, {"engine": {"start_cost": 12}, "sizing": SMALL}),
    "a start costs more than it saves": (160, {"engine": {"start_cost": 30}, "sizing": SMALL}),
    # One genset runs for two hours at 400 kW and the other for one. Both start once.
    "starts of a second genset": (
        240 + 60 + 2 * 5,
        {"gensets": [genset(g, max_kw=400, start_cost=5) for g in "AB"], "kw": [0, 400, 800, 0],
         "cells": {"fixed_capacity_kwh": 0}},
    ),
    "charge rate": (100 + 6, {"cells": {"charge_c": 0.5}}),
    "discharge rate": (100 + 4, {"cells": {"discharge_c": 0.25}}),
    "window": (100 + 5, {"cells": {"soc_min": 0.2, "soc_max": 0.8}}),
    "lifetime throughput": (100 + 6, {"cells": {"cycle_life": 0.5}}),
    "sized converter": (100 + 3 + 6, {"cells": {"converter_cost_per_kw": 0.02}}),
    "fixed converter": (
        120 + 1 + 2, {"cells": {"converter_cost_per_kw": 0.02, "fixed_converter_kw": 100}}
    ),
    "full converter": (
        100 + 3 + 12,
        {"cells": {"converter_cost_per_kw": 0.02, "converter": "full", "discharge_c": 2}},
    ),
    "installation": (100 + 3 + 60, {"cells": {"installation_cost": 60}}),
    "modules": (100 + 5, {"cells": {"module_kwh": 250}}),
    "fixed size": (100 + 10, {"cells": {"fixed_capacity_kwh": 1000}}),
    "weight": (120 + 1, {"cells": {"wh_per_kg": 100}, "sizing": {"max_weight_t": 1.5}}),
    "volume": (120 + 1, {"cells": {"wh_per_l": 100}, "sizing": {"max_volume_m3": 1.5}}),
    "end of life": (
        100 + 4, {"cells": {"end_of_life_capacity": 0.75}, "sizing": {"end_of_life": True}}
    ),
    "two prices": (
        175 + 3,
        {"fuel": {"prices": [{"per_t": p, "probability": 0.5} for p in (500, 3000)]}},
    ),
    "power online": (100 + 8, {"rule": {"online_kw": 800}}),
    "stored energy": (100 + 5, {"rule": {"min_stored_kwh": 200}}),
    # The lower half of 600 kWh meets the rule.
    "stored energy below the window": (
        100 + 6, {"rule": {"min_stored_kwh": 200}, "cells": {"soc_min": 0.5}}
    ),
    "reserve": (160 + 1, {"gensets": PAIR, "rule": {"reserve": RESERVE}}),
    "reserve with endurance": (
        160 + 3,
        {"gensets": PAIR, "rule": {"reserve": RESERVE | {"extra_kw": 50, "endurance_min": 120}}},
    ),
    "two buses as one": (100 + 3, {"gensets": SIDES, "kw": [[50] * 4] * 2}),
    # 1,000 kW from the first genset and 500 from the second.
    "least fuel": (
        40 + 200 + 150,
        {"gensets": [genset("A"), genset("B", fuel_curve={"idle_kg_h": 20, "slope_kg_kwh": 0.3})],
         "load_sharing": "least_fuel", "kw": [1500], "cells": {"fixed_capacity_kwh": 0}},
    ),
}  # fmt: skip


# Here some sizes have a best schedule that repeats only after more laps than are taken.
SLOW_TO_REPEAT = {"charge rate", "lifetime throughput", "sized converter"}


@pytest.mark.parametrize("name", CASES)
def test_the_bound_is_the_optimum_worked_by_hand(name):
    cost, fields = CASES[name]
    bound = lower_bound(space(**fields), np.inf, np.inf, Executor(1), work=0.02)
    assert cost - (0.5 if name in SLOW_TO_REPEAT else 0.02) <= bound <= cost


def test_the_bound_is_not_clamped_to_the_cutoff():
    assert lower_bound(space(), 90, np.inf, Executor(1)) == pytest.approx(103, abs=0.02)


def test_a_step_that_no_size_can_serve_gives_an_infinite_bound():
    too_small = space(kw=[100, 600], sizing=SMALL)
    assert lower_bound(too_small, np.inf, np.inf, Executor(1)) == np.inf


def test_packs_that_cannot_act_as_one_get_no_bound():
    apart = space(gensets=SIDES, kw=[[50] * 4] * 2, rule={"bus_tie": "open"})
    assert lower_bound(apart, np.inf, np.inf, Executor(1)) is None
