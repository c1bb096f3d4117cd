"""A synthetic trip on which cycle life and the converter both bind.

The savings are the best that the first release or a separate implementation found. They are
audited schedules, so the optimum is at least as good.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import solver
from solver.loads.read import read_profiles
from solver.sizing.once import size_once

BEST_SAVING = 24_879
SAVING_AT_KWH = {27: 10_743, 57: 18_540, 91: 23_523, 137: 22_275, 205: 11_111}
STUDY = solver.read_study(Path(__file__).parent / "workboat" / "study.yaml")


def fixed_at(study, kwh):
    battery = study.batteries[0].model_copy(update={"fixed_capacity_kwh": float(kwh)})
    return study.model_copy(update={"batteries": (battery,)})


@pytest.fixture(scope="module")
def result():
    return solver.size_battery(STUDY, time_limit_s=600)


@pytest.mark.slow
def test_the_answer_and_its_bound(result):
    summary, design = result.summary, result.summary.designs[0]
    assert summary.baseline.lifetime_cost == pytest.approx(2_601_569, abs=1)
    assert design.npv >= 0.99 * BEST_SAVING
    assert design.lifetime_cost_bound <= summary.baseline.lifetime_cost - BEST_SAVING
    assert design.sizing.gap <= 0.05


@pytest.mark.parametrize("kwh", SAVING_AT_KWH)
def test_a_fixed_size_saves_what_is_known(kwh):
    design = solver.size_battery(
        fixed_at(STUDY, kwh), time_limit_s=600, proof=False
    ).summary.designs[0]
    assert design.npv >= SAVING_AT_KWH[kwh] - 0.02 * BEST_SAVING


@pytest.mark.slow
def test_each_point_of_the_size_plot_is_what_a_run_at_that_size_gives(result):
    points = [point for point in result.summary.designs[0].sizing.scan if point.capacity_kwh]
    assert len(points) >= 8
    for point in points:
        alone = size_once(fixed_at(STUDY, point.capacity_kwh), result.loads, proof=False)
        assert point.npv == pytest.approx(alone.summary.designs[0].npv, abs=0.05 * BEST_SAVING)


@pytest.mark.slow
def test_a_week_of_the_same_trip_is_the_same_ship():
    (trip,) = read_profiles(STUDY)
    week = replace(
        trip,
        time_s=np.arange(trip.steps * 112) * trip.step_s,
        section_kw=np.tile(trip.section_kw, 112),
        mode=np.tile(trip.mode, 112),
    )
    design = size_once(STUDY, [week], proof=False).summary.designs[0]
    assert design.npv >= 0.99 * BEST_SAVING
    assert design.capacity_kwh == pytest.approx(101.9, rel=0.12)
