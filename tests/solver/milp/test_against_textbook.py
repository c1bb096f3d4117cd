"""Bounds, schedules and files on random plants. The textbook model shares no code with ours."""

from functools import cache

import highspy
import numpy as np
import pytest

from solver.errors import InputError
from solver.evaluate.assess import assess_design
from solver.executor import Executor
from solver.milp.solve import branch_and_bound, relaxation_bound, write_model
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from tests.solver.plants import fittings, random_case, random_shaft_case, true_cost

pytestmark = pytest.mark.slow


def with_shafts(seed):
    return random_shaft_case(seed, ramps=seed % 3 == 0)


# On these, the textbook's baseline goes below minimum load only where the load does, as ours does.
SEEDS = range(2, 14)
SHAFT_SEEDS = range(6)
CASES = [*((random_case, s) for s in SEEDS), *((with_shafts, s) for s in SHAFT_SEEDS)]
EXECUTOR = Executor(1)


@cache
def problems(case, seed):
    """The baseline and each fitting, with the textbook's optimum."""
    study, loads = case(seed)
    scenarios = Scenarios(study, loads)
    found = [(scenarios, None, true_cost(study, loads, (), low_load=True))]
    for names in fittings(study):
        found.append((scenarios, DesignSpace(scenarios, names), true_cost(study, loads, names)))
    return found


@pytest.mark.parametrize(("case", "seed"), CASES)
@pytest.mark.parametrize("cutoff_share", [np.inf, 1.0, 0.9])
def test_the_relaxation_is_never_above_the_optimum(case, seed, cutoff_share):
    for scenarios, space, optimum in problems(case, seed):
        bound = relaxation_bound(scenarios, space, optimum * cutoff_share, np.inf, EXECUTOR)
        assert bound.value <= optimum * (1 + 1e-7)


@pytest.mark.parametrize(("case", "seed"), CASES)
def test_branching_with_no_incumbent_finds_and_proves_the_optimum(case, seed):
    for scenarios, space, optimum in problems(case, seed):
        start = relaxation_bound(scenarios, space, optimum * 1.01, np.inf, EXECUTOR)
        for cutoff, bound in ((np.inf, None), (optimum * 1.01, start)):
            found = branch_and_bound(scenarios, space, (), cutoff, np.inf, EXECUTOR, start=bound)
            assert found.optimal
            assert found.bound == pytest.approx(optimum, rel=1e-6)
        if optimum == np.inf:
            assert found.schedules is None
            continue
        design = assess_design(scenarios.study, "B", found.schedules, None, strict=True)
        # The textbook pays for installation even where it buys no cells.
        unused = space.costs[0].fixed if space and not design.capacity_kwh else 0.0
        assert design.lifetime_cost + unused == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("seed", [1, 16])
def test_the_baseline_keeps_the_minimum_load_where_the_load_allows_it(seed):
    study, loads = random_case(seed)
    found = branch_and_bound(Scenarios(study, loads), None, (), np.inf, np.inf, EXECUTOR)
    without_minimum, with_minimum = (true_cost(study, loads, (), low) for low in (True, False))
    assert without_minimum * 1.001 < found.bound <= with_minimum * (1 + 1e-7)


@pytest.mark.parametrize(("case", "seed"), CASES[:9] + CASES[len(SEEDS) :])
def test_the_written_model_has_the_optimum_with_or_without_a_battery(case, seed, tmp_path):
    suffix = ".lp" if seed % 3 else ".mps"
    (scenarios, _, baseline), (_, space, optimum) = problems(case, seed)[:2]
    expected, path = optimum if space.fixed else min(optimum, baseline), tmp_path / f"m{suffix}"
    try:
        write_model(scenarios, space, path)
    except InputError:
        assert expected == np.inf
        return
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("threads", 1)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert (highs.getObjectiveValue() if solved else np.inf) == pytest.approx(expected, rel=1e-6)
