import pytest

from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_study, profile


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_small_plant_costs_what_pypsa_proves():
    # Imported here, because PyPSA takes seconds to load even when this test is not selected.
    from benchmarks.with_pypsa import solve_with_pypsa

    cells = {"charge_efficiency": 0.95, "discharge_efficiency": 0.95, "soc_min": 0.1}
    study = make_study(
        gensets=[genset(name, min_kw=200, maintenance_per_h=12) for name in ("G1", "G2")],
        batteries=[
            battery(cost_per_kwh=300, converter="full", discharge_c=2, cycle_life=9000, **cells)
        ],
        profiles=[profile(days_per_year=300)],
        economics={"life_years": 10, "discount_rate": 0.05},
        sizing={"gap": 0},
    )
    load = make_load([250, 300, 1150, 1250, 700, 220, 210, 1100, 900, 260, 240, 230], step_s=1800)
    theirs = solve_with_pypsa(study, load)
    ours = size_once(study, [load]).summary.designs[0]
    assert theirs.proved
    assert ours.capacity_kwh > 0
    assert ours.lifetime_cost == pytest.approx(theirs.cost, rel=1e-6)
