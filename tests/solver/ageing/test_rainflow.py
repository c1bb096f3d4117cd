from collections import Counter

import numpy as np
import pytest
import rainflow
from hypothesis import assume, given
from hypothesis import strategies as st

from solver.ageing.rainflow import count_cycles


def counted(series, looped=False):
    found = Counter()
    for size, count in zip(*count_cycles(np.array(series, float), looped), strict=True):
        found[size] += count
    return dict(found)


def test_the_example_of_astm_e1049():
    assert counted([-2, 1, -3, 5, -1, 3, -4, 4, -2]) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


def test_every_cycle_of_a_loop_closes():
    assert counted([5, 2, 8, 4, 6, 5], looped=True) == {6: 1, 2: 1}


@pytest.mark.parametrize("series", [[], [3], [3, 3, 3]])
def test_a_battery_at_rest_has_no_cycles(series):
    assert counted(series) == {}


@given(st.lists(st.integers(-20, 20), min_size=3, max_size=80))
def test_agrees_with_the_rainflow_package(series):
    assume(len(set(series)) > 1)
    assert counted(series) == {size: n for size, n in rainflow.count_cycles(series) if size}


def test_agrees_with_the_rainflow_package_on_a_long_random_walk():
    series = np.random.default_rng(1).normal(size=5000).cumsum()
    assert counted(series) == dict(rainflow.count_cycles(series))
