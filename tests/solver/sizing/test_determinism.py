"""Work is limited by counts. The clock is only a safety stop, and a result says when it fired."""

import itertools
from functools import cache
from unittest.mock import patch

import numpy as np
import pytest

from solver.progress import Progress
from solver.sizing import watch
from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_study, profile

TIMES = {"min_up_min": 10, "min_down_min": 5, "start_cost": 1, "min_kw": 50}
CELLS = {"cost_per_kwh": 300, "converter_cost_per_kw": 50, "cycle_life": 9000, "discharge_c": 3}


def boat(steps, limit_s=600, **cells):
    study = make_study(
        gensets=[genset("G1", 600, **TIMES), genset("G2", 600, **TIMES)],
        batteries=[battery("A", **CELLS | cells), battery("B", **CELLS | {"charge_c": 2} | cells)],
        profiles=[profile(days_per_year=300)],
        economics={"life_years": 10, "discount_rate": 0.05},
        sizing={"time_limit_s": limit_s, "gap": 0.2},
    )
    minute = np.arange(steps)
    noise = np.random.default_rng(1).normal(0, 30, steps)
    return study, [make_load((380 + 280 * np.sin(minute / 15) + noise).round(), 60)]


@cache
def watched(steps):
    """On five threads, with an interim result at every chance. Returns those results too."""
    shown = []
    with patch("solver.sizing.once._INTERIM_EVERY_S", 0.0):
        return size_once(*boat(steps), Progress(interim=shown.append), threads=5).summary, shown


@pytest.mark.slow
@pytest.mark.parametrize("steps", [94, 1508])
def test_the_result_is_the_same_on_any_number_of_cores_and_with_interim_results(steps):
    alone = size_once(*boat(steps), threads=1).summary
    assert alone.designs[0].capacity_kwh > 0
    assert alone.designs[0].lifetime_cost_bound is not None
    assert watched(steps)[0].model_dump_json() == alone.model_dump_json()


@pytest.mark.slow
def test_the_design_is_shown_before_its_bound():
    summary, shown = watched(1508)
    first = next(r.summary for r in shown if not r.summary.designs[0].sizing.provisional)
    assert first.designs[0].lifetime_cost_bound is None
    assert first.designs[0].lifetime_cost == summary.designs[0].lifetime_cost


@pytest.mark.slow
def test_without_the_proof_there_is_no_bound_and_the_result_says_so():
    study, loads = boat(1508)
    study = study.model_copy(update={"batteries": study.batteries[:1]})
    (design,) = size_once(study, loads, proof=False).summary.designs
    assert (design.lifetime_cost_bound, design.sizing.gap) == (None, None)
    assert "not checked" in design.sizing.proof


@pytest.mark.parametrize("cells", [{}, {"fixed_capacity_kwh": 500}], ids=["searched", "fixed"])
def test_a_stopped_run_says_so_and_states_no_loss_as_a_fact(cells, monkeypatch):
    # Each look at the clock takes a second.
    monkeypatch.setattr(watch, "time", type("Clock", (), {"monotonic": itertools.count().__next__}))
    summary = size_once(*boat(15_080, limit_s=1, cost_per_kwh=9000, **cells)).summary
    assert summary.ended == "time_limit"
    assert "did not finish" in summary.verdict
    assert all(design.sizing.provisional for design in summary.designs)
    assert not any("none pays" in design.label for design in summary.designs)
    assert any("time limit" in note for note in summary.notes)
