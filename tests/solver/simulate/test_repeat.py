"""A profile is a loop: stored energy and gensets carry from one run to the next."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver.audit.run import audit
from solver.plant.scenarios import FINEST_STEP_S
from solver.results.summary import Totals
from solver.simulate import repeat, runner
from solver.simulate.designs import plans
from solver.simulate.run import simulate
from solver.study.parse import parse_study
from solver.study.strategies import strategies
from tests.builders import battery, genset, make_load, make_study, profile
from tests.solver.plants import random_case

TEN_YEARS = {"life_years": 10, "discount_rate": 0}


def ferry(capacity_kwh, shore_kw, *, step_s=60, start_cost=0, strategy="start_stop", **trip):
    """2,000 times a year, an hour at sea at 200 kW and an hour at the quay at 100 kW."""
    quay = {"gensets": [], "shore_kw": shore_kw, "shore_price_per_kwh": 0.05}
    study = make_study(
        gensets=[genset(start_cost=start_cost)],
        modes={"sea": {"min_gensets": 1}, "quay": quay},
        profiles=[profile(runs_per_year=2000, **trip)],
        batteries=[battery(charge_c=2, discharge_c=2)],
        economics=TEN_YEARS,
        simulation={"capacity_kwh": capacity_kwh, "strategies": [{"name": strategy}]},
    )
    hour = round(3600 / step_s)
    return study, make_load(np.repeat([200, 100], hour), step_s, mode=np.repeat([1, 2], hour))


def rotated(load, steps):
    section_kw = np.roll(load.section_kw, steps, axis=1)
    return replace(load, section_kw=section_kw, mode=np.roll(load.mode, steps))


@pytest.mark.parametrize("trip", [{}, {"soc_start": 0.5}])
@pytest.mark.parametrize("step_s", [3600, 60, 0.2])
def test_a_shore_top_up_that_is_never_used_saves_no_fuel(step_s, trip):
    study, load = ferry(200, 1000, step_s=step_s, **trip)
    (design,) = simulate(study, [load]).summary.designs
    # 20 + 0.2 x 200 kg and 100 kWh a trip, as without the battery, whose cells cost 200 x 500.
    assert design.fuel_t_per_year == approx(120)
    assert design.shore_kwh_per_year == approx(200_000)
    assert design.npv == approx(-100_000)


def test_shore_power_that_is_used_does_save_fuel():
    study, load = ferry(50, 1000, strategy="load_smoothing")
    (design,) = simulate(study, [load]).summary.designs
    bought_kwh = design.shore_kwh_per_year - 200_000
    assert bought_kwh > 0
    assert design.fuel_t_per_year == approx(120 - 0.2 * bought_kwh / 1000)


def test_a_battery_that_stays_full_is_not_filled_again_every_night():
    berth = {"gensets": [], "shore_kw": 250, "shore_price_per_kwh": 0.04}
    study = make_study(
        gensets=[genset("Main", 600, fuel_curve={"idle_kg_h": 12, "slope_kg_kwh": 0.21})],
        modes={"work": {"min_gensets": 1}, "berth": berth},
        profiles=[profile("day", runs_per_year=350), profile("night", runs_per_year=350)],
        fuel={"prices": [{"per_t": 1200}]},
        batteries=[battery(cost_per_kwh=250, soc_min=0.1, soc_max=0.9)],
        economics={"life_years": 12, "discount_rate": 0},
        simulation={"capacity_kwh": 1000, "strategies": [{"name": "load_smoothing"}]},
    )
    loads = [make_load([350] * 480, 60, "day", 1), make_load([30] * 600, 60, "night", 2)]
    (design,) = simulate(study, loads).summary.designs
    assert design.shore_kwh_per_year == approx(350 * 10 * 30)
    assert design.npv == approx(-250_000)


@pytest.mark.parametrize("trip", [{}, {"soc_start": 0.5}])
@pytest.mark.parametrize("step_s", [3600, 60, 0.2])
def test_the_start_between_two_runs_is_counted(step_s, trip):
    study, load = ferry(50, 100, step_s=step_s, start_cost=10, **trip)
    summary = simulate(study, [load]).summary
    for outcome in (*summary.levels, *summary.designs):
        assert outcome.starts_per_year == approx({"G1": 2000})
    # A year has 120,000 of fuel, 10,000 of shore power and 20,000 of starts.
    assert summary.baseline.lifetime_cost == approx(1_500_000)


def test_the_logged_gensets_start_between_two_runs_too():
    study, load = ferry(50, 100)
    load = replace(load, logged_kw={"G1": np.repeat([200.0, 0.0], 60)})
    assert simulate(study, [load]).summary.levels[0].starts_per_year == approx({"G1": 2000})


@pytest.mark.parametrize("minutes", [7, 26, 100, 1000])
def test_a_cycle_that_does_not_fit_the_run_is_averaged_over_many(minutes):
    study = make_study(
        gensets=[genset(max_kw=900)],
        batteries=[battery(charge_c=6, discharge_c=6)],
        profiles=[profile(days_per_year=100)],
        simulation={
            "capacity_kwh": 100,
            "start_stop": {"delay_s": 0},
            "strategies": [{"name": "load_levelling", "depth": 0.92}],
        },
    )
    (design,) = simulate(study, [make_load([300] * minutes, 60)]).summary.designs
    # 90 kWh go in at 600 kW in 9 minutes, and out at 300 kW in 18.
    assert design.running_h_per_year["G1"] == approx(2400 / 3, rel=0.005)
    assert design.starts_per_year["G1"] == approx(2400 * 60 / 27, rel=0.005)
    assert design.fuel_t_per_year == approx(800 * 200 / 1000, rel=0.005)


def test_a_long_log_is_run_little_more_than_once(monkeypatch):
    study, trip = ferry(200, 1000, step_s=3)
    load = make_load(np.tile(trip.load_kw, 150), 3, mode=np.tile(trip.mode, 150))
    steps, loop = [], runner._compiled_loop

    def counting(arguments):
        steps.append(len(arguments[4].mode))
        return loop(arguments)

    monkeypatch.setattr(runner, "_compiled_loop", counting)
    (plan,) = plans(study)
    runner.Simulator(study, [load]).run(plan.packs, plan.strategy, plan.settings, keep=False)
    assert sum(steps) < 1.05 * load.steps


def test_the_minimal_rotation_is_found():
    rng = np.random.default_rng(0)
    for steps in rng.integers(1, 12, 200):
        rows = rng.integers(0, 2, (steps, 2)).astype(float)
        rotations = [np.roll(rows, -first, axis=0).tolist() for first in range(steps)]
        assert rotations[repeat._minimal_rotation(rows)] == min(rotations)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "hold"), [(0, 10), (1, 10), (2, 10), (3, 3000)])
@pytest.mark.parametrize("strategy", strategies())
def test_where_the_loop_is_cut_changes_no_yearly_figure(strategy, seed, hold):
    seed += 100 * list(strategies()).index(strategy)
    rng, fields = np.random.default_rng(seed), random_case(seed)[0].model_dump(exclude_unset=True)
    simulation = {"capacity_kwh": float(rng.choice([30, 300])), "strategies": [{"name": strategy}]}
    study = parse_study(
        fields | {"profiles": [profile(days_per_year=200)], "simulation": simulation}, "."
    )
    rows, plant_kw = len(study.sections), sum(unit.rated_kw for unit in study.gensets)
    share = np.repeat(rng.uniform(0, 0.9, (rows, 12)) ** 2, hold, axis=1)
    mode = np.repeat(rng.integers(0, 3, 4), 3 * hold)
    load = make_load(share * plant_kw / rows, rng.choice([3, 60, 900]), mode=mode)

    first, *others = (
        simulate(study, [rotated(load, n)]) for n in (0, *rng.integers(1, load.steps, 2))
    )
    for other in others:
        for schedules in other.schedules.values():
            audit(study, schedules, strict=False)
        a, b = first.summary, other.summary
        # The third level is the optimiser's, whose one-minute averages move with the cut.
        for one, same in zip(a.levels[:2] + a.designs, b.levels[:2] + b.designs, strict=True):
            assert same.lifetime_cost == approx(one.lifetime_cost, rel=0.01)
            for name in Totals.model_fields:
                expected = approx(getattr(one.totals[0], name), rel=0.01, abs=1e-6)
                assert getattr(same.totals[0], name) == expected, name
        if load.step_s >= FINEST_STEP_S:
            assert b.designs[0].npv == (a.designs[0].npv and approx(a.designs[0].npv, rel=0.01))
