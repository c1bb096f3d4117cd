import numpy as np

from solver.evaluate import reasons as why
from tests.builders import genset, make_load, make_schedule, make_study, pack

TWO = [genset("G1"), genset("G2")]


def reasons(study, load, genset_kw, optimised=True, **fields):
    schedule = make_schedule(load, genset_kw, **{"looped": True} | fields)
    return why.reasons(study, schedule, optimised).tolist()


def test_two_run_for_the_load_until_one_would_do():
    found = reasons(
        make_study(gensets=TWO), make_load([1500, 800, 800]), [[750, 400, 800], [750, 400, 0]]
    )
    assert found == [[why.LOAD, why.CHEAPER, why.LOAD], [why.LOAD, why.CHEAPER, why.OFF]]


def test_an_engine_that_a_controller_left_running_is_not_called_cheaper():
    for looped in (False, True):
        simulated = {"optimised": False, "looped": looped}
        found = reasons(make_study(gensets=TWO), make_load([800]), [[400], [400]], **simulated)
        assert found == [[why.CONTROLLER]] * 2


def test_rules_hold_the_second_engine():
    modes = {
        "dp": {"reserve": {"loss_of": "any_source"}},
        "working": {"online_kw": 2000},
        "narrows": {"min_gensets": 2},
    }
    load = make_load([400] * 3, mode=[1, 2, 3])
    found = reasons(make_study(gensets=TWO, modes=modes), load, [[200] * 3] * 2)
    assert found[1] == [why.RESERVE, why.RESERVE, why.MODE]


def test_a_battery_stands_in_for_the_engine_only_while_it_has_the_energy():
    # 100 kW of load. The battery holds 0, then 200, then 200 kWh when each hour begins.
    found = reasons(
        make_study(),
        make_load([100] * 4),
        [[300, 100, 200, 0]],
        battery_kw=[[-200, 0, -100, 100]],
        packs=[pack(400, 400)],
        start_kwh=[0],
    )
    assert found == [[why.LOAD, why.SPARING, why.CHARGING, why.OFF]]


def test_the_minimum_running_time_is_counted_across_the_seam():
    study = make_study(gensets=[genset("G1"), genset("G2", min_up_min=180)])
    load = make_load([800, 800, 800, 800, 1500])
    found = reasons(study, load, [[400, 400, 400, 800, 750], [400, 400, 400, 0, 750]])
    assert found[1] == [why.MIN_UP, why.MIN_UP, why.CHEAPER, why.OFF, why.LOAD]


def test_a_lull_shorter_than_the_minimum_rest_is_run_through():
    study = make_study(gensets=[genset("G1"), genset("G2", min_down_min=120)])
    kw = np.array([1500, 800, 1500, 800, 800])
    found = reasons(study, make_load(kw), [kw / 2, kw / 2])
    assert found[1] == [why.LOAD, why.MIN_DOWN, why.LOAD, why.CHEAPER, why.CHEAPER]


def test_with_the_tie_open_each_section_needs_its_own_engine():
    gensets = [genset("G1", section="port"), genset("G2", section="starboard")]
    study = make_study(gensets=gensets, modes={"split": {"bus_tie": "open"}})
    found = reasons(study, make_load([[100, 100], [100, 100]], mode=[0, 1]), [[100, 100]] * 2)
    assert found == [[why.CHEAPER, why.LOAD]] * 2
