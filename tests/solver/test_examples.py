"""The examples against the best figures known: audited schedules of the first release.

Time limits here are generous, so that a slow machine gives the same answers.
"""

import pytest

import solver
from solver.api import check_controllers
from solver.loads.read import read_profiles
from solver.sizing.once import size_once

pytestmark = pytest.mark.slow


def share_of_saving(summary, design, best_known):
    return design.npv / (summary.baseline.lifetime_cost - best_known)


def test_the_dredger_of_durgaprasad_et_al(examples):
    study = solver.read_study(examples / "dredger" / "study.yaml")
    summary = solver.size_battery(study, time_limit_s=300).summary
    assert summary.baseline.lifetime_cost == pytest.approx(43_911_147, abs=1)
    known = [(1066.7, 1_232_000, 41_914_756), (1702.1, 1_091_064, 41_998_409)]
    for design, (kwh, investment, cost) in zip(summary.designs, known, strict=True):
        assert design.capacity_kwh == pytest.approx(kwh, abs=0.05)
        assert design.capex == pytest.approx(investment, abs=1)
        assert share_of_saving(summary, design, cost) >= 0.99
        assert design.lifetime_cost_bound <= cost
        assert design.sizing.gap <= 0.03
    assert summary.verdict == "A 1,067 kWh LTO battery pays back in 3.8 years."


@pytest.fixture(scope="module")
def supply_vessel(examples):
    study = solver.read_study(examples / "supply-vessel" / "study.yaml")
    return solver.size_battery(study, time_limit_s=600)


def test_the_supply_vessel(supply_vessel):
    summary = supply_vessel.summary
    assert summary.baseline.lifetime_cost <= 14_433_095.5
    assert share_of_saving(summary, summary.designs[0], 14_039_797) >= 0.99
    assert summary.designs[0].lifetime_cost_bound <= 14_039_797
    assert summary.designs[0].sizing.gap <= 0.10


def test_on_the_supply_vessel_a_controller_earns_nine_tenths_of_the_ceiling(supply_vessel):
    own = solver.simulate_battery(supply_vessel.study).summary
    assert own.baseline.lifetime_cost == supply_vessel.summary.baseline.lifetime_cost
    assert own.designs[own.best].npv > 0
    (design,) = check_controllers(supply_vessel).summary.designs
    assert design.under_controller.share_of_optimum >= 0.9
    keeping = [d for d in (*own.designs, *design.check.runs) if not d.findings]
    assert min(run.lifetime_cost for run in keeping) >= design.lifetime_cost_bound


@pytest.mark.parametrize("name", ["dredger", "ferry"])
def test_a_controller_earns_nine_tenths_of_the_ceiling(examples, name):
    study = solver.read_study(examples / name / "study.yaml")
    study = study.model_copy(update={"batteries": (study.battery("LTO"),)})
    (design,) = solver.size_battery(
        study, time_limit_s=300, proof=False, check=True
    ).summary.designs
    assert 0.9 <= design.under_controller.share_of_optimum <= 1
    assert not design.headline.findings


QUAY = {
    "open": (212_463, 147_903),
    "open one running": (212_463, 177_985),
    "open stored energy": (212_463, 148_341),
    "open engine reserve": (212_463, 212_463),
    "open battery reserve": (212_463, 147_903),
    "closed": (134_740, 134_740),
    "closed one running": (134_740, 134_740),
}


@pytest.mark.parametrize("mode", QUAY)
def test_the_quay_of_bordin_and_mo(examples, mode):
    study = solver.read_study(examples / "offshore-quay" / "study.yaml")
    quay = study.profiles[0].model_copy(update={"mode": mode})
    study = study.model_copy(update={"profiles": (quay,), "batteries": study.batteries[:1]})
    summary = size_once(study, read_profiles(study), proof=False).summary
    baseline, best = (yearly * 7.72173 for yearly in QUAY[mode])
    assert summary.baseline.lifetime_cost == pytest.approx(baseline, rel=1e-5)
    assert summary.designs[0].npv >= 0.99 * (baseline - best)
    assert summary.designs[0].lifetime_cost >= 0.99 * best


def test_a_cruise_ships_recorded_year_runs_through_both_methods(real_data):
    study = solver.read_study(real_data / "cruise-ship.yaml")
    sized = solver.size_battery(study, time_limit_s=600, proof=False).summary
    assert sized.baseline.lifetime_cost <= 46_047_111.5
    assert share_of_saving(sized, sized.designs[0], 46_047_111 - 116_379) >= 0.99
    for summary in (sized, solver.simulate_battery(study).summary):
        assert summary.designs[0].totals[0].load_kwh == pytest.approx(41_550_000, rel=1e-3)


def test_an_ocean_ships_recorded_week(real_data):
    study = solver.read_study(real_data / "ocean-ship.yaml")
    summary = solver.size_battery(study, time_limit_s=600).summary
    assert summary.baseline.lifetime_cost <= 5_059_473.5
    for design, saving in zip(summary.designs, (643_988, 652_663), strict=True):
        assert share_of_saving(summary, design, 5_059_473 - saving) >= 0.99
        assert design.lifetime_cost_bound <= 5_059_473 - saving
