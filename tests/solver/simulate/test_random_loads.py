"""What every controller must hold, on random plants and loads."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.simulate.designs import plans
from solver.simulate.loop import run_steps
from solver.simulate.run import warm_up
from solver.simulate.runner import Simulator
from solver.study.parse import parse_study
from solver.study.strategies import strategies
from tests.builders import make_load
from tests.solver.plants import random_case

STEPS = 150
pytestmark = pytest.mark.parametrize("strategy", strategies())
seeds = given(seed=st.integers(0, 10_000))


def wandering(rng, study, step_s):
    rows, plant_kw = len(study.sections), sum(genset.rated_kw for genset in study.gensets)
    level = np.repeat(rng.uniform(-0.05, 1.05, (rows, STEPS // 10)) ** 3, 10, axis=1)
    kw = (level + rng.normal(0, 0.03, level.shape)) * plant_kw / rows
    return make_load(kw, step_s, mode=np.repeat(rng.integers(0, 3, STEPS // 30), 30))


def case(seed, strategy):
    rng, fields = np.random.default_rng(seed), random_case(seed)[0].model_dump(exclude_unset=True)
    simulation = {"capacity_kwh": float(rng.choice([30, 300])), "strategies": [{"name": strategy}]}
    fields |= {"profiles": fields["profiles"][:1], "simulation": simulation}
    study = parse_study(fields, ".")
    step_s = rng.choice([3, 60, 900])
    return study, plans(study)[0], wandering(rng, study, step_s), wandering(rng, study, step_s)


def run(study, plan, load):
    return Simulator(study, [load]).run(plan.packs, plan.strategy, plan.settings)[0]


compile_once = cache(warm_up)


def first_run(study, plan, load, short_cut=True):
    """From a cold start. In a loop, the end of one run is the past of the next."""
    compile_once()
    arguments = Simulator(study, [load]).arguments(0, plan.packs, plan.strategy, plan.settings)
    arguments[1].modes["plain"] &= short_cut
    run_steps(*arguments)
    return arguments[-1]


@seeds
def test_energy_balances_and_limits_hold(strategy, seed):
    study, plan, load, _ = case(seed, strategy)
    schedule = run(study, plan, load)
    sources = schedule.genset_kw, schedule.battery_kw, schedule.shore_kw, schedule.unserved_kw
    surplus_kw = sum(kw.sum(axis=0) for kw in sources) - load.load_kw
    # Only regenerated power may be left over.
    assert (surplus_kw > -1e-6).all()
    assert (surplus_kw < np.maximum(-load.section_kw, 0).sum(axis=0) + 1e-6).all()
    top_kw = np.array([[genset.top_kw] for genset in study.gensets])
    assert (schedule.genset_kw >= -1e-6).all()
    assert (schedule.genset_kw <= schedule.genset_on * top_kw + 1e-6).all()
    for p, pack in enumerate(schedule.packs):
        cells, kw = study.battery(pack.battery), schedule.battery_kw[p]
        by_mode = [None, *(mode.charge_efficiency for mode in study.modes.values())]
        charging = np.array([value or cells.charge_efficiency for value in by_mode])[load.mode]
        cells_kw = np.where(kw > 0, kw / cells.discharge_efficiency, kw * charging)
        stored_kwh = schedule.stored_start_kwh[p] - np.cumsum(cells_kw) * load.step_h
        assert schedule.stored_kwh[p] == pytest.approx(stored_kwh, abs=1e-6)
        assert cells.soc_min - 1e-9 <= schedule.soc[p].min()
        assert schedule.soc[p].max() <= cells.soc_max + 1e-9
        assert cells_kw.max() <= pack.capacity_kwh * cells.discharge_c + 1e-6
        assert -cells_kw.min() <= pack.capacity_kwh * cells.charge_c + 1e-6
        assert np.abs(kw).max() <= pack.converter_kw + 1e-6


@seeds
def test_changing_the_future_never_changes_the_past(strategy, seed):
    study, plan, load, other = case(seed, strategy)
    now = 1 + seed % (STEPS - 1)
    changed = replace(
        load,
        section_kw=np.hstack([load.section_kw[:, :now], other.section_kw[:, now:]]),
        mode=np.hstack([load.mode[:now], other.mode[now:]]),
    )
    first, second = first_run(study, plan, load), first_run(study, plan, changed)
    for name in ("genset_on", "genset_kw", "battery_kw", "shore_kw", "unserved_kw"):
        assert np.array_equal(getattr(first, name)[:, :now], getattr(second, name)[:, :now])


@seeds
@settings(max_examples=15)
def test_the_short_cut_through_steady_stretches_changes_nothing(strategy, seed):
    study, plan, load, _ = case(seed, strategy)
    assume(len(study.sections) == 1)
    quick, slow = first_run(study, plan, load), first_run(study, plan, load, short_cut=False)
    for name in ("genset_kw", "battery_kw", "unserved_kw"):
        assert getattr(quick, name) == pytest.approx(getattr(slow, name), abs=1e-5)
