import numpy as np
import pytest

from solver.errors import InputError
from solver.loads.activities import activity_load
from solver.loads.read import read_profiles
from solver.study.reading import Activity
from tests.builders import make_study

DAY = [
    {"name": "Harbour", "duration_min": 240, "load_kw": 200},
    {"name": "Working", "duration_min": 600, "load_kw": 800, "variation": 0.25, "mode": "DP"},
]


def built(*rows):
    return activity_load([Activity(**row) for row in rows])


def test_each_activity_has_exactly_its_duration_mean_and_deviation():
    step_s, kw, at = built(*DAY)
    assert step_s == 60
    assert list(np.bincount(at)) == [240, 600]
    assert set(kw[:240]) == {200}
    assert kw[240:].mean() == pytest.approx(800)
    assert kw[240:].std() == pytest.approx(200)
    # Evenly spread values reach the square root of 3 standard deviations.
    assert kw.max() == pytest.approx(800 + 200 * 3**0.5, abs=1)


def test_the_load_wanders_and_never_goes_negative():
    kw = built({"duration_min": 2000, "load_kw": 100, "variation": 0.5})[1]
    assert kw.min() > 0
    # One minute of a five-minute memory: exp(-0.2).
    assert np.corrcoef(kw[:-1], kw[1:])[0, 1] == pytest.approx(0.82, abs=0.05)


def test_the_same_table_gives_the_same_load_and_a_row_does_not_move_another():
    assert np.array_equal(built(*DAY)[1], built(*DAY)[1])
    shorter = built(DAY[0] | {"duration_min": 10}, DAY[1])[1]
    assert np.array_equal(shorter[10:], built(*DAY)[1][240:])


def test_parts_of_a_minute_shorten_the_step_and_keep_the_energy():
    step_s, kw, _ = built(
        {"duration_min": 0.5, "load_kw": 1200, "variation": 0.3},
        {"duration_min": 2.25, "load_kw": 400, "variation": 0.3},
    )
    assert step_s == 15
    assert kw.sum() * step_s / 3600 == pytest.approx(10 + 15)


def test_too_many_steps_are_refused_with_the_mend():
    with pytest.raises(InputError, match="whole minutes"):
        built({"duration_min": 500_000, "load_kw": 1}, {"duration_min": 0.12, "load_kw": 1})


def test_a_study_reads_them_as_a_synthetic_load_with_modes():
    profile = {"name": "day", "activities": DAY, "days_per_year": 300}
    (load,) = read_profiles(make_study(profiles=[profile], modes={"DP": {"min_gensets": 1}}))
    assert load.synthetic
    assert load.load_kw.sum() * load.step_h == pytest.approx(4 * 200 + 10 * 800)
    assert list(np.bincount(load.mode)) == [240, 600]
