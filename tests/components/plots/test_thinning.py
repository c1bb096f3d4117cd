import numpy as np

from components.views.thinning import keep_peaks


def test_each_interval_keeps_its_minimum_and_maximum():
    # Three intervals, of 4, 4 and 3 steps.
    kw = np.array([5, 9, 1, 5, np.nan, 4, 2, 7, 8, 3, 5])
    assert keep_peaks([kw], 6).tolist() == [0, 1, 2, 6, 7, 8, 9, 10]


def test_series_share_their_steps_and_a_short_one_is_whole():
    first, second = np.zeros((2, 1000))
    first[123], second[877] = 1, -1
    assert keep_peaks([first, second], 4).tolist() == [0, 123, 500, 877, 999]
    assert keep_peaks([first[:4]], 4).tolist() == [0, 1, 2, 3]
