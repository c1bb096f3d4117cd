from itertools import product

import numpy as np
import pytest

from solver.dp import cycle
from solver.dp.cycle import CyclicDP, Resolution
from solver.dp.evaluation import problems_of
from solver.dp.recovery import cheapest_within
from solver.dp.smoothing import smoothed
from solver.dp.stages import store_of
from solver.executor import Executor, Stopped
from solver.plant.cost_curve import HOLD_MINIMUM
from solver.plant.scenarios import Scenarios
from tests.builders import genset, make_load, make_study, pack

FINE = Resolution(points=64, blocks=4, width=16, bins=16, cuts=2)


def program(kw, kwh, step_s=3600, executor=None, mode=0, modes=None, **engine):
    study = make_study(gensets=[genset(**engine)], modes=modes or {})
    scenarios = Scenarios(study, [make_load(kw, step_s, mode=mode)])
    store = store_of(study, scenarios.plant, [pack(kwh, kwh)])
    return CyclicDP(problems_of(scenarios)[0], store, HOLD_MINIMUM, executor or Executor(1))


def cheapest(dp, multiplier=0.0, **options):
    return min(dp.solve(multiplier, FINE, None, **options), key=lambda path: path.cost.sum())


@pytest.mark.parametrize(("multiplier", "hours"), [(0.19, 10), (0.21, 40)])
def test_the_battery_is_used_while_the_multiplier_is_below_what_a_kwh_saves(multiplier, hours):
    # An hour on the battery saves 20 of idling, and draws 100 kWh.
    path = cheapest(program([100] * 40, 300), multiplier)
    assert path.cost.sum() == pytest.approx(40 * 20 + hours * 20)


def test_minimum_times_hold_across_the_end_of_the_cycle():
    # Three hours on and three off, since the store holds no more.
    path = cheapest(program([100] * 36, 300, min_up_min=180))
    assert path.cost.sum() == pytest.approx(36 * 20 + 18 * 20)


def test_a_limit_on_the_energy_drawn_is_kept():
    dp = program([100] * 40, 300)
    (path, *_) = dp.solve(0.0, FINE, cheapest(dp), max_drawn_kwh=1250)
    assert path.cost.sum() == pytest.approx(40 * 20 + 28 * 20)


def test_a_value_function_in_segments_gives_the_same_path(monkeypatch):
    kw = np.random.default_rng(0).uniform(50, 400, 700)
    whole = cheapest(program(kw, 200, 300, start_cost=1))
    monkeypatch.setattr(cycle, "_MAX_VALUES", 1)
    parts = cheapest(program(kw, 200, 300, start_cost=1))
    assert parts.cost.sum() == pytest.approx(whole.cost.sum(), rel=1e-9)
    assert (parts.config == whole.config).all()


def test_charging_is_spread_evenly_where_that_costs_no_more():
    modes = {"sea": {"min_gensets": 1}, "fjord": {"gensets": []}}
    dp = program([100] * 5, 400, mode=[1, 1, 1, 1, 2], modes=modes)
    path = smoothed(dp, cheapest(dp))
    assert np.diff(path.kwh, prepend=path.kwh[-1]) == pytest.approx([25, 25, 25, 25, -100])


def test_a_stopped_executor_ends_the_search():
    executor = Executor(1)
    executor.stop()
    with pytest.raises(Stopped):
        cheapest(program([100] * 40, 300, executor=executor))


@pytest.mark.parametrize("seed", range(10))
def test_the_knapsack_agrees_with_trying_every_choice(seed):
    options = list(np.random.default_rng(seed).uniform(0, 10, (4, 5, 2)))
    sums = [np.sum(rows, axis=0) for rows in product(*options)]
    picks = cheapest_within(options, 18.0)
    found = sum(table[pick, 0] for table, pick in zip(options, picks, strict=True))
    assert found == pytest.approx(min(cost for cost, kwh in sums if kwh <= 18))
