"""How the search ends, and what may not change its result."""

import numpy as np
import pytest

from solver.bound import bellman, cycle
from solver.bound.search import Hint, lower_bound
from solver.executor import Executor, Stopped
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from tests.builders import battery, genset, make_load, make_study


def space_of(kw, step_s=3600, cycle_life=None, start_cost=0, **fields):
    study = make_study(
        gensets=[genset(max_kw=400, start_cost=start_cost)],
        batteries=[battery(cost_per_kwh=0.01, cycle_life=cycle_life)],
        fuel={"prices": [{"per_t": 1000, "probability": 0.5}] * 2},
        **fields,
    )
    return DesignSpace(Scenarios(study, [make_load(kw, step_s)]), ("B",))


# One hour in four at 400 kW. The 300 kWh discharged need 600 kWh of cells.
COST = 100 + 6


@pytest.fixture(scope="module")
def space():
    return space_of([100] * 4, cycle_life=0.5)


def test_the_number_of_threads_changes_nothing():
    kw = np.random.default_rng(0).uniform(50, 350, 200)
    space = space_of(kw, 600, cycle_life=2, start_cost=3)
    with Executor(3) as many:
        bounds = [lower_bound(space, np.inf, np.inf, e, work=0.01) for e in (Executor(1), many)]
    assert bounds[0] == bounds[1]


def test_it_reports_a_rising_bound_and_stops_at_the_target(space):
    seen = []
    bound = lower_bound(space, np.inf, 104, Executor(1), report=lambda *args: seen.append(args))
    bounds, shares = np.array(seen).T
    assert bounds[-2] < 104 <= bounds[-1] == bound <= COST
    assert (np.diff(bounds) > 0).all()
    assert 0 <= shares.min() <= shares.max() <= 1


@pytest.mark.parametrize(("kwh", "multiplier"), [(600, 0.02), (50, 5.0), (1e6, 0.0)])
def test_any_hint_leads_to_the_same_optimum(space, kwh, multiplier):
    hint = Hint(space.packs(np.array([float(kwh)])), multiplier)
    assert COST - 0.5 <= lower_bound(space, np.inf, np.inf, Executor(1), hint=hint) <= COST


def test_little_work_gives_a_weaker_bound_and_too_little_gives_none(space):
    assert 80 < lower_bound(space, np.inf, np.inf, Executor(1), work=1e-4) < COST - 1
    assert lower_bound(space, np.inf, np.inf, Executor(1), work=1e-7) is None


def test_a_stop_is_raised(space):
    executor = Executor(1)
    with pytest.raises(Stopped):
        lower_bound(space, np.inf, np.inf, executor, report=lambda *_: executor.stop())


def test_a_long_log_may_be_cut_into_segments(monkeypatch):
    monkeypatch.setattr(cycle, "_SEGMENT_PAIRS", 70)
    monkeypatch.setattr(cycle, "_HISTORY_POINTS", 1)
    cost = 150 * (100 + 12) + 3
    long = space_of([100] * 600, start_cost=12, sizing={"max_capacity_kwh": 300})
    assert cost - 1 <= lower_bound(long, np.inf, cost - 1, Executor(1)) <= cost


def test_each_kernel_is_compiled_once(space):
    lower_bound(space, np.inf, 104, Executor(1))
    for kernel in (bellman.backward, bellman.forward, bellman.differences):
        assert len(kernel.signatures) == 1
