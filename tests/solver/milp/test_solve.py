"""The public functions, on cases worked by hand.

Unless a test says otherwise the load is 100 kW for four hours, which takes 80 kg of fuel and 20 kg
more for each hour that the genset runs. Fuel costs 1 a kg, and cells 0.01 a kWh. The best design
runs one hour at 400 kW with 300 kWh, for 103.
"""

import threading

import highspy
import numpy as np
import pytest

from solver.errors import InputError
from solver.evaluate.assess import assess_design
from solver.executor import Executor, Stopped
from solver.milp import export
from solver.milp.solve import (
    SolverError,
    branch_and_bound,
    relaxation_bound,
    solve_dispatch,
    write_model,
)
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from tests.builders import battery, genset, make_load, make_schedule, make_study

EXECUTOR = Executor(1)
INF = np.inf
ONE_HOUR = [[400, 0, 0, 0]]


def problem(kw=(100,) * 4, mode=0, cells=None, step_s=3600, **fields):
    study = make_study(batteries=[battery(**{"cost_per_kwh": 0.01} | (cells or {}))], **fields)
    scenarios = Scenarios(study, [make_load(kw, step_s, mode=mode)])
    return scenarios, DesignSpace(scenarios, ("B",) * len(study.sections))


def running(scenarios, genset_kw, **fields):
    return [make_schedule(scenarios.loads[0], genset_kw, looped=True, **fields)]


def cost_of(scenarios, schedules, **options):
    design = assess_design(scenarios.study, "B", schedules, None, strict=True, **options)
    return design.lifetime_cost


def dispatched(genset_kw, **fields):
    scenarios, space = problem(**fields)
    found = solve_dispatch(scenarios, space, running(scenarios, genset_kw), EXECUTOR)
    return scenarios, found


def noisy_problem(steps):
    kw = np.random.default_rng(0).uniform(50, 900, steps).round()
    gensets = [genset("G1", start_cost=3), genset("G2", 600, start_cost=2)]
    return problem(kw, step_s=600, gensets=gensets, cells={"cost_per_kwh": 0.3})


@pytest.mark.parametrize(
    ("cells", "kwh", "kw", "cost"),
    [
        ({}, 300, 300, 103),
        ({"charge_c": 5, "discharge_c": 5}, 300, 300, 103),
        ({"cost_per_kwh": 0, "charge_c": 5, "discharge_c": 5}, 300, 300, 100),
        ({"cost_per_kwh": 0, "module_kwh": 70}, 350, 300, 100),
        ({"module_kwh": 250}, 500, 300, 105),
        ({"cycle_life": 0.5}, 600, 300, 106),
        ({"fixed_capacity_kwh": 1000, "fixed_converter_kw": 450}, 1000, 450, 110),
    ],
)
def test_dispatch_buys_the_smallest_cells_and_converter_that_serve(cells, kwh, kw, cost):
    scenarios, found = dispatched(ONE_HOUR, cells=cells)
    assert (found[0].packs[0].capacity_kwh, found[0].packs[0].converter_kw) == (kwh, kw)
    assert cost_of(scenarios, found) == pytest.approx(cost)


@pytest.mark.parametrize(
    "fields",
    [
        {"sizing": {"max_capacity_kwh": 299}},
        {"gensets": [genset(min_up_min=120)]},
        {"modes": {"rule": {"min_gensets": 1}}, "mode": 1},
    ],
)
def test_dispatch_gives_nothing_for_units_that_cannot_keep_the_rules(fields):
    assert dispatched(ONE_HOUR, **fields)[1] is None


def test_dispatch_flattens_power_where_that_is_free():
    _, found = dispatched(
        [[100, 500]], kw=[100, 500], cells={"fixed_capacity_kwh": 1000, "fixed_converter_kw": 500}
    )
    assert found[0].genset_kw[0] == pytest.approx([300, 300])


def test_dispatch_gives_equal_packs_to_buses_that_act_as_one():
    sides = [genset("G1", section="port"), genset("G2", section="starboard")]
    _, found = dispatched([*ONE_HOUR, [0] * 4], kw=[[50] * 4] * 2, gensets=sides)
    assert [pack.capacity_kwh for pack in found[0].packs] == pytest.approx([150, 150])


def test_only_steps_given_below_the_minimum_load_are_excused_and_they_prove_nothing():
    # The second hour's 200 kW surplus is stored, and lets the first run at no load at all.
    scenarios, space = problem([200, 100], gensets=[genset(min_kw=300)])
    given = running(scenarios, [[0, 300]], genset_on=[[1, 1]])
    found = solve_dispatch(scenarios, space, given, EXECUTOR)
    assert found[0].genset_kw[0] == pytest.approx([0, 300])
    assert cost_of(scenarios, found, allow_low_load=True) == pytest.approx(40 + 60 + 2)
    assert branch_and_bound(scenarios, space, found, 102, INF, EXECUTOR).bound is None


def test_losses_may_not_absorb_the_surplus_of_a_minimum_load():
    cells = {"charge_efficiency": 0.5, "discharge_efficiency": 0.5}
    assert dispatched([[300] * 4], gensets=[genset(min_kw=300)], cells=cells)[1] is None


def test_the_baseline_follows_a_load_below_the_minimum():
    scenarios, _ = problem(gensets=[genset(min_kw=300)])
    found = branch_and_bound(scenarios, None, (), INF, INF, EXECUTOR)
    assert (found.bound, found.schedules[0].packs) == (pytest.approx(160), ())


def test_the_relaxation_is_not_clamped_to_the_cutoff():
    scenarios, space = problem(modes={"rule": {"min_gensets": 1}}, mode=1)
    assert relaxation_bound(scenarios, space, 120, INF, EXECUTOR).value == pytest.approx(160)


def test_an_infeasible_model_has_an_infinite_bound():
    scenarios, space = problem([1500] * 4)
    assert relaxation_bound(scenarios, space, INF, INF, EXECUTOR).value == INF
    found = branch_and_bound(scenarios, space, (), INF, INF, EXECUTOR)
    assert (found.bound, found.schedules) == (INF, None)


def test_branching_improves_an_incumbent_and_gives_nothing_back_for_the_best():
    scenarios, space = problem()
    poor = solve_dispatch(scenarios, space, running(scenarios, [[200, 0, 200, 0]]), EXECUTOR)
    best = branch_and_bound(scenarios, space, poor, 121, INF, EXECUTOR).schedules
    assert cost_of(scenarios, best) == pytest.approx(103)
    again = branch_and_bound(scenarios, space, best, 103, INF, EXECUTOR)
    assert (again.bound, again.schedules, again.optimal) == (pytest.approx(103), None, True)


def test_identical_units_are_told_apart_for_their_ramps():
    # One genset cannot rise by 600 kW in an hour, so they take turns and each starts once.
    pair = [genset(name, ramp_kw_min=5, start_cost=1) for name in ("G1", "G2")]
    scenarios, _ = problem([100, 700], gensets=pair)
    found = branch_and_bound(scenarios, None, (), INF, INF, EXECUTOR)
    assert found.bound == pytest.approx(160 + 40 + 2)
    assert cost_of(scenarios, found.schedules) == pytest.approx(202)


def test_a_model_beyond_the_limits_gives_no_answer():
    scenarios, space = problem([100] * 200_000)
    assert relaxation_bound(scenarios, space, INF, INF, EXECUTOR) is None
    assert branch_and_bound(scenarios, space, (), INF, INF, EXECUTOR) is None


def test_a_search_that_its_limit_ends_is_the_same_in_any_thread():
    # A flat load has many equal schedules, so no search closes it soon.
    engines, cells = [genset(start_cost=1)], {"cost_per_kwh": 0.3, "charge_efficiency": 0.9}
    scenarios, space = problem([130] * 48, step_s=1800, gensets=engines, cells=cells)

    def search(_):
        found = branch_and_bound(scenarios, space, (), INF, INF, executor)
        return found.optimal, found.bound, found.schedules and cost_of(scenarios, found.schedules)

    with Executor(2) as executor:
        first, second = executor.map(search, range(2))
    assert first == second
    assert not first[0]


@pytest.mark.parametrize("steps", [100, 2000], ids=["branching", "relaxation"])
def test_the_stop_flag_interrupts_highs(steps, monkeypatch):
    (scenarios, space), executor, run, ends = (
        noisy_problem(steps),
        Executor(1),
        highspy.Highs.run,
        [],
    )

    def stopped_while_running(highs):
        threading.Timer(0.01, executor.stop).start()
        status = run(highs)
        ends.append(highs.getModelStatus())
        return status

    monkeypatch.setattr(highspy.Highs, "run", stopped_while_running)
    with pytest.raises(Stopped):
        branch_and_bound(scenarios, space, (), INF, INF, executor)
        relaxation_bound(scenarios, space, INF, INF, executor)
    assert ends == [highspy.HighsModelStatus.kInterrupt]


@pytest.mark.parametrize("method", ["passModel", "run"])
def test_a_failure_of_highs_is_an_error(method, monkeypatch):
    monkeypatch.setattr(highspy.Highs, method, lambda *_: highspy.HighsStatus.kError)
    with pytest.raises(SolverError):
        relaxation_bound(*problem(), INF, INF, EXECUTOR)


@pytest.mark.parametrize(("installation", "cost"), [(50, 153), (60, 160)])
def test_the_file_has_readable_names_whatever_the_user_typed(installation, cost, tmp_path):
    engine = genset("a: b\nEnd <= é\\", min_kw=300, min_down_min=120)
    fields = {"name": "x\r\nmaximize", "cells": {"installation_cost": installation}}
    write_model(*problem(gensets=[engine], **fields), tmp_path / "model.txt")
    text = (tmp_path / "model.txt").read_text("ascii")
    for name in ("capacity_kwh(b0)", "energy_balance(b0,s0,t3):", "min_down_time(g0,s0,t1):"):
        assert name in text
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str((tmp_path / "model.txt").rename(tmp_path / "model.lp")))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(cost)


def test_a_file_that_cannot_be_written_says_why(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="Cannot write"):
        write_model(*problem(), tmp_path / "missing" / "model.lp")
    monkeypatch.setattr(export, "_MAX_COLUMNS", 4)
    with pytest.raises(InputError, match="shorter log"):
        write_model(*problem(), tmp_path / "model.lp")
