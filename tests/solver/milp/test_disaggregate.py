"""From how many identical units run to which ones."""

from itertools import groupby

import numpy as np

from solver.plant.min_times import disaggregate


def keeps(row, up, down):
    """The middle of three laps holds every period whole."""
    periods = [(on, len(list(steps))) for on, steps in groupby(np.tile(row, 3))][1:-1]
    return all(length >= (up if on else down) for on, length in periods)


def starts(rows):
    return np.maximum(
        0, np.diff(np.atleast_2d(rows).astype(int), prepend=np.atleast_2d(rows)[:, -1:])
    ).sum()


def test_the_unit_that_has_run_longest_stops():
    on = disaggregate(np.array([1, 2, 1, 0]), 2, 2, 1)
    assert sorted(on.astype(int).tolist()) == [[0, 1, 1, 0], [1, 1, 0, 0]]


def test_counts_that_need_two_laps_to_repeat_have_no_assignment():
    assert disaggregate(np.array([1, 2, 1, 1]), 2, 3, 1) is None


def test_an_assignment_keeps_the_counts_the_times_and_the_number_of_starts():
    rng, tried, found = np.random.default_rng(0), 0, 0
    while tried < 200:
        units, up, down = rng.integers(2, 5), rng.integers(1, 5), rng.integers(1, 5)
        rows = [
            np.roll(np.arange(12) < rng.integers(up, 13 - down), rng.integers(12))
            for _ in range(units)
        ]
        count = np.sum(rows, axis=0)
        # Where one unit stops as another starts, the counts hide a start.
        if starts(count) < starts(np.array(rows)):
            continue
        tried += 1
        if (on := disaggregate(count, units, up, down)) is not None:
            found += 1
            assert (on.sum(axis=0) == count).all()
            assert all(keeps(row, up, down) for row in on)
            assert starts(on) == starts(count)
    # Each has an assignment. The search is a heuristic, and may miss a few.
    assert found >= 0.95 * tried
