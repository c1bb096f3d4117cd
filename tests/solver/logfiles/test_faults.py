"""Uneven time, gaps and readings that are not true: each is read as chosen, and reported."""

import numpy as np
import pandas as pd
import pytest

from solver.loads.read import read_profiles
from tests.builders import genset, make_study
from tests.solver.logfiles.files import clean, questions, read, table, told

# Row 2 of a file holds the first of these.
KW = [500 + 7 * (i % 5) + i for i in range(60)]


def at(times, kw):
    return table("time,load_kw", lambda t, v: (t, v), times=times, kw=kw)


def minutes(*offsets):
    return pd.Timestamp("2024-06-01 08:00") + pd.to_timedelta(list(offsets), "min")


def with_cell(value, place=10):
    return clean([*KW[:place], value, *KW[place + 1 :]])


def test_uneven_samples_are_held_and_weighted_by_time(tmp_path):
    log = read(tmp_path, at(minutes(0, 1, 4, 6), [600, 1200, 300, 900])).log
    assert log.energy_kwh == pytest.approx((600 + 3 * 1200 + 2 * 300 + 2 * 900) / 60)


@pytest.mark.parametrize(
    ("choice", "gap_kwh", "hours"),
    [(None, 10, 0.1), ("hold", 600, 65 / 60), ("interpolate", 900, 65 / 60)],
)
def test_a_long_gap_is_filled_only_if_the_user_says_so(tmp_path, choice, gap_kwh, hours):
    content = at(minutes(0, 1, 2, 62, 63, 64), [600] * 3 + [1200] * 3)
    reading = read(tmp_path, content, gaps=choice)
    assert reading.log.energy_kwh == pytest.approx(20 + gap_kwh + 60, rel=0.006)
    assert reading.log.duration_h == pytest.approx(hours)
    assert "gap" in told(reading)


@pytest.mark.parametrize("jump_h", [-1, 1, 23])
def test_a_clock_that_jumps_by_whole_hours_keeps_the_rows_in_order(tmp_path, jump_h):
    times = minutes(*range(0, 150, 5), *range(150 + 60 * jump_h, 300 + 60 * jump_h, 5))
    reading = read(tmp_path, at(times, KW))
    assert reading.log.load_kw.tolist() == KW
    assert reading.log.duration_h == pytest.approx(5)
    assert "row 3" in told(reading)
    assert "clock" in told(reading)


@pytest.mark.parametrize("day", ["2024-03-31", "2024-10-27"])
@pytest.mark.parametrize("zoned", [True, False])
def test_summer_time_neither_adds_nor_loses_an_hour(tmp_path, day, zoned):
    times = pd.date_range(day, periods=60, freq="5min", tz="Europe/Oslo")
    log = read(tmp_path, at(times if zoned else times.tz_localize(None), KW)).log
    assert log.load_kw.tolist() == KW
    assert log.duration_h == pytest.approx(5)


@pytest.mark.parametrize("cell", ["ERR", "#N/A", "-9999", "", "99999"])
def test_a_reading_that_is_no_load_is_reported_with_its_row_and_held_over(tmp_path, cell):
    reading = read(tmp_path, with_cell(cell))
    assert reading.log.energy_kwh == pytest.approx((sum(KW) - KW[10] + KW[9]) / 60)
    assert "row 12" in told(reading)


def test_a_spike_that_could_be_true_is_kept_and_asked_about(tmp_path):
    reading = read(tmp_path, with_cell(2500))
    assert reading.log.load_kw.max() == 2500
    assert "spikes" in questions(reading)
    assert read(tmp_path, with_cell(2500), spikes="remove").log.load_kw.max() == max(KW)


def test_a_stuck_sensor_is_reported_with_its_rows(tmp_path):
    kw = [*KW[:20], *[555] * 30, *KW[20:]]
    assert "rows 23 to 51" in told(read(tmp_path, clean(kw)))
    assert read(tmp_path, clean(kw), stuck="leave_out").log.duration_h == pytest.approx(61 / 60)


@pytest.mark.parametrize(("choice", "kw"), [(None, -200), ("zero", 0)])
def test_negative_load_is_regeneration_or_a_fault(tmp_path, choice, kw):
    reading = read(tmp_path, with_cell(-200), negative=choice)
    assert reading.log.load_kw[10] == kw
    assert ("negative" in questions(reading)) == (choice is None)


def test_logged_gensets_are_the_ship_as_operated_and_a_few_kw_is_a_stopped_one(tmp_path):
    second = iter([3] * 30 + [400] * 30)
    content = table(
        "time,DG1 kW,DG2 kW", lambda t, v: (t, v, next(second)), times=minutes(*range(60)), kw=KW
    )
    (tmp_path / "trip.csv").write_text(content)
    (load,) = read_profiles(make_study(tmp_path, gensets=[genset("DG1"), genset("DG2")]))
    assert load.logged_kw["DG2"].tolist() == [0] * 30 + [400] * 30
    assert load.load_kw == pytest.approx(np.add(KW, load.logged_kw["DG2"]))
    assert "rows 2 to 31" in " ".join(load.warnings)


def test_a_crop_counts_hours_from_the_start_of_the_file(tmp_path):
    log = read(tmp_path, clean(KW), crop_from_h=0.25, crop_to_h=0.5).log
    assert log.load_kw.tolist() == KW[15:30]
