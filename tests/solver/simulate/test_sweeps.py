"""Sweeps, their criteria, and the check values of Bitar 2024."""

import math

import pytest

from solver import read_study
from solver.plant.cells import cell_layout
from solver.simulate.criteria import apply_criteria, criteria_of
from solver.simulate.designs import plans
from solver.simulate.run import schedules_for, simulate
from tests.builders import battery, genset, make_load, make_study, profile

CELLS = {
    "NMC": ([2640, 5104, 10_208, 20_416], 1_285_714),
    "LFP": ([3534, 7068, 14_136, 28_086], 4_731_429),
    "LTO": ([8092, 15_895, 31_501, 63_002], 1_161_290),
}


@pytest.fixture(scope="module")
def dredger(examples):
    return read_study(examples / "large-dredger" / "study.yaml")


def test_bitars_grid_has_864_designs(dredger):
    assert len(plans(dredger)) == 864


@pytest.mark.parametrize("name", CELLS)
def test_cell_counts_and_investment_are_bitars(dredger, name):
    cells, (counts, investment) = dredger.battery(name), CELLS[name]
    sizes_kwh = [kw / cells.discharge_c for kw in (1800, 3600, 7200, 14_400)]
    assert [math.prod(cell_layout(cells, kwh)) for kwh in sizes_kwh] == counts
    loads = [make_load([5000] * 3, 3, profile.name, mode=1) for profile in dredger.profiles]
    only = dredger.simulation.model_copy(update={"power_kw": (7200,)})
    study = dredger.model_copy(update={"batteries": (cells,), "simulation": only})
    assert simulate(study, loads).summary.designs[0].capex == pytest.approx(investment, abs=0.5)


def reserve_sweep(capacity_kwh):
    """From 250 kWh, the battery stops one genset all year, which saves 20 an hour."""
    reserve = {"loss_of": "any_source", "battery": True, "endurance_min": 30}
    study = make_study(
        gensets=[genset("G1"), genset("G2")],
        batteries=[battery(discharge_c=2, calendar_life_years=12)],
        modes={"dp": {"reserve": reserve}},
        profiles=[profile(days_per_year=250)],
        economics={"life_years": 10},
        simulation={"capacity_kwh": capacity_kwh, "strategies": [{"name": "spinning_reserve"}]},
    )
    return simulate(study, [make_load([500] * 60, 60, mode=1)])


def test_each_rejected_design_says_why_and_the_front_holds_the_rest():
    summary = reserve_sweep([100, 300, 600, 3000]).summary
    assert [d.simulation.rejected_because for d in summary.designs] == [
        ["It never pays back."],
        [],
        [],
        ["It takes 12.5 years to pay back, and lasts 12 years."],
    ]
    assert [d.simulation.pareto for d in summary.designs] == [False, True, False, False]
    assert summary.designs[summary.best].npv == pytest.approx(10 * 120_000 - 150_000)


def test_criteria_can_change_after_the_run():
    result = reserve_sweep([300])
    stricter = criteria_of(result.study).model_copy(update={"min_life_years": 15})
    (design,) = apply_criteria(result, stricter).summary.designs
    assert design.simulation.rejected_because == ["The battery lasts 12 years, short of 15 years."]


def test_a_large_sweep_keeps_one_designs_schedules_and_computes_the_others_when_asked():
    result = reserve_sweep({"from": 50, "to": 1250, "step": 50})
    assert [d.capacity_kwh for d in result.summary.designs if d.schedules] == [250]
    assert schedules_for(result, 0)[0].genset_on.sum(axis=0).tolist() == [2] * 60
    assert schedules_for(result, 24)[0].genset_on.sum(axis=0).tolist() == [1] * 60
