from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.plots.operation import operation_plot
from components.views.reasons import Reasons
from components.views.timeline import moment, window_of, within
from tests.builders import make_load, make_schedule, make_study, pack
from tests.components import samples
from tests.components.reading import drawn, trace, values


def hybrid(result, **options):
    return operation_plot(result.study, result.schedules["design-1"][0], **options)


def stacked(figure):
    return sum(values(t["y"]) for t in figure["data"] if t.get("stackgroup") in ("in", "out"))


@pytest.fixture(scope="module")
def twelve_days():
    return samples.long_log()


def test_sources_stand_above_zero_and_charging_below():
    figure = hybrid(samples.paying())
    # A fifth point ends the last step.
    assert drawn(figure, "G1").tolist() == [500, 1000, 900, 400, 400]
    assert drawn(figure, "Battery").tolist() == [0, 100, 0, 0, 0]
    assert drawn(figure, "Charging").tolist() == [-100, 0, 0, 0, 0]
    assert drawn(figure, "Load").tolist() == stacked(figure).tolist() == [400, 1100, 900, 400, 400]
    assert drawn(figure, "Running", "z").tolist() == [[1, 1, 1, 1], [0, 0, 0, 0]]


def test_state_of_charge_is_drawn_at_each_steps_start_between_its_limits():
    figure = hybrid(samples.paying())
    assert drawn(figure, "State of charge").tolist() == [0.25, 0.75, 0.25, 0.25, 0.25]
    lines = [s["y0"] for s in figure["layout"]["shapes"] if s["type"] == "line"]
    assert lines == [0.1, 0.9]


def test_hover_says_why_a_genset_runs():
    result = samples.paying()
    reasons = Reasons(np.array([[1, 1, 1, 1], [0, 2, 0, 0]]), ["", "load", "reserve"])
    figure = operation_plot(result.study, result.schedules["baseline"][0], reasons=reasons)
    assert trace(figure, "G2")["text"][:3] == [" · off", " · reserve", " · off"]


@pytest.mark.parametrize(
    ("section", "name", "tie_kw"), [(0, "Out over the tie", -150), (1, "In over the tie", 150)]
)
def test_a_section_balances_by_what_crosses_the_tie(section, name, tie_kw):
    figure = hybrid(samples.two_sections(), section=section)
    assert drawn(figure, name).tolist() == [0, tie_kw, 0, 0]
    assert stacked(figure).tolist() == drawn(figure, "Load").tolist()


def test_modes_are_banded_and_named():
    figure = hybrid(samples.two_sections())
    assert drawn(figure, "Mode", "z").tolist() == [[1, 1, 2]]
    assert [label["text"] for label in figure["layout"]["annotations"]] == ["transit", "quay"]
    assert drawn(figure, "Shore power").tolist() == [0, 0, 100, 100]


def test_twelve_days_keep_a_single_samples_peak_in_few_points(twelve_days):
    figure = hybrid(twelve_days)
    load_kw = drawn(figure, "Load")
    mean_kw, lowest_kw = drawn(figure, "Load", "customdata").T
    assert (load_kw.max(), lowest_kw.min()) == (987, 450)
    assert len(load_kw) < 1000
    assert stacked(figure) == pytest.approx(mean_kw)
    # The areas hold the log's energy, and the battery's 10 kW stands on top of the peak.
    assert mean_kw[:-1].mean() == pytest.approx(twelve_days.loads[0].load_kw.mean())
    assert drawn(figure, "Peaks from the battery")[load_kw.argmax()] == 10
    assert drawn(figure, "G1", "customdata").max() == 977


def test_zooming_in_reaches_single_samples(twelve_days):
    figure = hybrid(twelve_days, window_s=(600_000, 600_030))
    assert trace(figure, "Load")["dx"] == 3000
    assert (
        drawn(figure, "Load")[:-1].tolist()
        == twelve_days.loads[0].load_kw[200_000:200_010].tolist()
    )
    assert drawn(figure, "Load")[3] == 987


@given(st.floats(0, 600_009), st.floats(600_012, 1_100_000))
def test_no_window_loses_the_peak(twelve_days, begin_s, end_s):
    assert drawn(hybrid(twelve_days, window_s=(begin_s, end_s)), "Load").max() == 987


def test_three_seconds_of_unserved_load_in_a_day_are_marked():
    load = make_load(np.full(28_800, 500), step_s=3)
    unserved_kw = np.where(np.arange(28_800) == 12_345, 200, 0)
    schedule = make_schedule(load, 500 - unserved_kw, unserved_kw=unserved_kw)
    figure = operation_plot(make_study(), schedule)
    assert drawn(figure, "Unserved", "customdata").max() == 200
    assert np.nanmax(drawn(figure, "Unserved moments")) == 500


def test_a_thinned_state_of_charge_keeps_its_lowest():
    battery_kw = np.zeros(10_000)
    battery_kw[[4001, 4002, 4003, 4004]] = 30, 20, -20, -30
    load = make_load(np.full(10_000, 500))
    schedule = make_schedule(load, 500 - battery_kw, battery_kw, [pack()], [60])
    assert drawn(
        operation_plot(make_study(), schedule), "State of charge, lowest"
    ).min() == pytest.approx(0.1)


def test_a_gap_in_the_log_stays_blank():
    load = replace(make_load([100, 200, 300]), time_s=np.array([0, 3600, 5 * 3600.0]))
    figure = operation_plot(make_study(), make_schedule(load, [100, 200, 300]))
    assert drawn(figure, "G1").tolist() == [100, 200, 0, 0, 0, 300, 300]
    assert np.isnan(drawn(figure, "Load")).tolist() == [0, 0, 0, 1, 1, 0, 0]


@pytest.mark.parametrize("start", [None, "2024-02-28T23:00:00+01:00"])
def test_the_axis_range_reads_back_as_seconds(start):
    load = make_load(np.ones(100), start=start)
    assert window_of(load, [moment(load, 90_000.5), moment(load, 60)]) == (60, 90_000.5)
    assert window_of(load, ["soon", "later"]) is None


def test_a_window_is_kept_inside_the_log():
    load = make_load(np.ones(100), step_s=10)
    assert within(load, (950, 1100)) == (850, 1000)
    assert within(load, (500, 501)) == (480.5, 520.5)
