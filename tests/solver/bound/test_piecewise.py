"""The operations on piecewise-linear functions, against their definitions."""

import numba
import numpy as np
import pytest

from solver.bound import piecewise as pw

GRID = np.linspace(0, 10, 401)


@pytest.fixture(scope="module")
def apply():
    # The operations can be called from compiled code only.
    @numba.njit
    def apply(name, f, n, m, a, b):
        if name == 0:
            return pw.convolve(f, 0, n, a, b, 2)
        return pw.minimum(f, 0, n, 1, m, a, 2) if name == 1 else pw.simplify(f, 0, n, a, 2)

    def on_points(name, first, second, a, b=0.0):
        f = np.full((4, pw.ROW_POINTS, 2), np.nan)
        f[0, : len(first)], f[1, : len(second)] = first, second
        names = "convolve", "minimum", "simplify"
        result = f[2, : apply(names.index(name), f, len(first), len(second), a, b)]
        assert (np.diff(result[:, 0]) >= 0).all()
        return result

    return on_points


def random_function(rng, points=30):
    """Whole numbers half of the time, which gives ties and points in line."""
    if rng.random() < 0.5 and points < 100:
        return np.c_[np.arange(11.0), rng.integers(0, 3, 11)]
    return np.c_[np.r_[0, np.sort(rng.uniform(0, 10, points - 2)), 10], rng.normal(size=points)]


def at(function, x):
    return np.interp(x, *function.T)


@pytest.mark.slow
def test_convolution_is_the_minimum_over_every_split(apply):
    rng = np.random.default_rng(0)
    for _ in range(100):
        f, dx, slope = random_function(rng), rng.choice([0.1, 1.0, 3.0, 20.0]), rng.integers(-2, 3)
        found = apply("convolve", f, f, dx, dx * slope)
        x = np.linspace(0, 10 + dx, 301)[:, None]
        # The minimum is at a breakpoint, or at an end of the range.
        y = np.clip(f[:, 0], np.maximum(0, x - dx), np.minimum(10, x))
        assert at(found, x[:, 0]) == pytest.approx((at(f, y) + slope * (x - y)).min(axis=1))


def test_the_minimum_is_the_lower_at_every_point(apply):
    rng = np.random.default_rng(1)
    for _ in range(100):
        f, g = random_function(rng), random_function(rng)
        expected = np.minimum(at(f, GRID), at(g, GRID) + 1)
        assert at(apply("minimum", f, g, 1.0), GRID) == pytest.approx(expected)


@pytest.mark.parametrize(("points", "tolerance"), [(30, 0.5), (300, 0.1), (pw.ROW_POINTS, 0.0)])
def test_simplification_only_lowers(apply, points, tolerance):
    rng = np.random.default_rng(2)
    for _ in range(30):
        f = random_function(rng, points)
        found = apply("simplify", f, f, tolerance)
        x = np.r_[f[:, 0], found[:, 0]]
        fall = at(f, x) - at(found, x)
        assert len(found) <= min(len(f), pw.MAX_POINTS)
        assert fall.min() >= -1e-12
        assert not tolerance or fall.max() <= 3 * tolerance
