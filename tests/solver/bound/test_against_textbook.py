"""The bound, with no incumbent to hide behind, against optima that HiGHS proves."""

import numpy as np
import pytest

from solver.bound.search import lower_bound
from solver.executor import Executor
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from tests.solver.plants import fittings, random_case, random_shaft_case, true_cost


@pytest.mark.parametrize(
    ("case", "seed"),
    [
        *((random_case, seed) for seed in range(24)),
        *((random_shaft_case, seed) for seed in range(8)),
    ],
)
def test_the_bound_never_exceeds_the_optimum(case, seed):
    study, loads = case(seed, steps=4)
    for names in fittings(study):
        space = DesignSpace(Scenarios(study, loads), names)
        bound = lower_bound(space, np.inf, np.inf, Executor(1), work=0.01)
        assert (bound is None) == space.separate
        if bound is not None:
            assert bound <= true_cost(study, loads, names) * (1 + 1e-8)
