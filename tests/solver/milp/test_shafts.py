"""Shafts in the MILP, on cases worked by hand. See `shaft_plant`; fuel costs 1 a kg."""

import numpy as np
import pytest

from solver.evaluate.assess import assess_design
from solver.executor import Executor
from solver.milp.solve import branch_and_bound, relaxation_bound, solve_dispatch, write_model
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from tests.builders import battery, make_load, make_schedule, make_study, shaft_plant

EXECUTOR = Executor(1)
INF = np.inf


def problem(plant, load_kw, propeller_kw, mode=0, **fields):
    load = make_load(load_kw, mode=mode, shaft_kw=np.array([propeller_kw], dtype=float))
    return Scenarios(make_study(**plant, **fields), [load])


def optimum(scenarios, space=None):
    """The cost and the schedule, which has passed the audit."""
    found = branch_and_bound(scenarios, space, (), INF, INF, EXECUTOR)
    assert found.optimal
    design = assess_design(scenarios.study, "B", found.schedules, None, strict=True)
    assert design.lifetime_cost == pytest.approx(found.bound)
    return found.bound, found.schedules[0]


@pytest.mark.parametrize(
    ("machine", "kg"),
    [
        ({}, 337.05),
        # The first hour is outside the band, so the genset runs.
        ({"pto_band_kw": [0, 900]}, 276 + 79.16),
        # At half load it takes 200 / 0.9 kW. At a quarter, PTI gives 80 kW, and at half 180 kW.
        ({"efficiency": {25: 0.8, 50: 0.9, 100: 0.95}}, 260 + 12 + 0.22 * (200 + 120)),
    ],
)
def test_the_optimum_without_a_battery(machine, kg):
    scenarios = problem(shaft_plant(**machine), [200, 200], [1000, 100])
    assert optimum(scenarios)[0] == pytest.approx(kg, abs=0.005)
    assert relaxation_bound(scenarios, None, INF, INF, EXECUTOR).value <= kg + 0.005


def test_a_plant_with_no_genset_feeds_the_switchboard_by_pto():
    cost, schedule = optimum(problem(shaft_plant() | {"gensets": []}, [190], [1000]))
    assert (cost, schedule.machine_kw[0, 0]) == pytest.approx((40 + 0.18 * 1200, 190))


def test_a_ramp_limit_of_the_main_engine_is_met_with_pto_and_pti():
    # From 200 + 200 kW with PTO, the engine reaches 1,000 kW. PTI gives the other 95 kW.
    plant = shaft_plant()
    plant["main_engines"][0]["ramp_kw_min"] = 10
    modes = {"sailing": {"min_main_engines": 1}}
    schedule = optimum(problem(plant, [190, 190], [200, 1095], 1, modes=modes))[1]
    assert schedule.genset_kw[1] == pytest.approx([400, 1000])
    assert schedule.machine_kw[0] == pytest.approx([190, -100])


def test_pto_and_pti_at_once_cannot_absorb_the_minimum_load():
    # At its minimum the engine has 10 kW too much, which 95 kW each way would lose.
    plant = shaft_plant()
    plant["main_engines"][0]["min_kw"] = 510
    scenarios = problem(plant, [0], [500])
    space = DesignSpace(scenarios, ("B",))
    found = branch_and_bound(scenarios, space, (), INF, INF, EXECUTOR)
    assert (found.bound, found.schedules) == (INF, None)


def test_given_engines_store_a_surplus_that_would_be_cheaper_to_waste():
    # The 10 kW above the propeller's power put 9.5 kWh into the battery, at 500 each.
    plant = shaft_plant()
    plant["main_engines"][0]["min_kw"] = 510
    scenarios = problem(plant, [0, 0], [500, 1000])
    engines_kw, machine_kw = [[0, 0], [510, 1000 - 9.025]], [[9.5, -9.5]]
    given = make_schedule(scenarios.loads[0], engines_kw, machine_kw=machine_kw, looped=True)
    (found,) = solve_dispatch(scenarios, DesignSpace(scenarios, ("B",)), [given], EXECUTOR)
    assert found.packs[0].capacity_kwh == pytest.approx(9.5)
    assert found.machine_kw == pytest.approx(np.array(machine_kw))


def test_the_relaxation_needs_a_battery_for_the_time_that_no_engine_runs():
    # Cells are too expensive for that, so the engine runs all the time, not a fifth of it.
    scenarios = problem(shaft_plant() | {"gensets": []}, [0], [95], batteries=[battery()])
    bound = relaxation_bound(scenarios, DesignSpace(scenarios, ("B",)), INF, INF, EXECUTOR)
    assert bound.value == pytest.approx(40 + 0.18 * 95)


def test_a_written_model_names_the_shaft(tmp_path):
    write_model(problem(shaft_plant(), [200], [1000]), None, tmp_path / "m.lp")
    text = (tmp_path / "m.lp").read_text()
    assert 'l0: shaft "centre" with u1' in text
    assert "shaft_balance(l0,s0,t0," in text
