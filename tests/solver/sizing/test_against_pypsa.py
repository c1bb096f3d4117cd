import numpy as np
import pytest

from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_study, profile
from tests.solver.ferries import CELLS, best, ferry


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


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_ferry_with_two_quays_costs_what_pypsa_finds():
    import pypsa

    sail = {"duration_min": 20, "load_kw": 700}
    a, b = ({"duration_min": 10, "load_kw": 80, "mode": quay} for quay in "AB")
    timetable = {"first_departure": "06:00", "trips": 14, "trip": [sail, b, sail, a]}
    timetable["lay_up"] = {"load_kw": 40, "mode": "A"}
    tariff = {"07:00": 0.22, "21:00": 0.04}
    study = ferry(
        {},
        {"days_per_year": 300, "timetable": timetable},
        shores=[
            {"name": "A", "max_kw": 3000, "price_per_kwh": tariff, "demand_charge_per_kw_month": 4},
            {"name": "B", "max_kw": 900, "price_per_kwh": 0.15, "cost_per_kw": 200},
        ],
        modes={quay: {"shore": quay} for quay in "AB"},
        batteries=[CELLS | {"charge_efficiency": 0.94, "discharge_efficiency": 0.97}],
    )

    # The same day in steps of 10 minutes, from midnight.
    quay = np.array([*"A" * 36, *"--B--A" * 14, *"A" * 24])
    hour = np.arange(144) / 6
    load_kw = np.where(quay == "-", 700, np.where((hour >= 6) & (hour < 20), 80, 40))
    network = pypsa.Network()
    network.set_snapshots(range(144))
    network.snapshot_weightings["objective"] = 10 * 300 / 6
    network.snapshot_weightings["stores"] = 1 / 6
    network.add("Bus", ["ship", "cells"])
    network.add("Load", "load", bus="ship", p_set=load_kw)
    price_a = np.where((hour >= 7) & (hour < 21), 0.22, 0.04)
    for name, max_kw, per_kw, price in (("A", 3000, 480, price_a), ("B", 900, 200, 0.15)):
        size = {"p_nom_extendable": True, "p_nom_max": max_kw, "capital_cost": per_kw}
        there = (quay == name) * 1.0
        network.add("Generator", name, bus="ship", p_max_pu=there, marginal_cost=price, **size)
    network.add("Store", "B", bus="cells", e_nom_extendable=True, e_cyclic=True, capital_cost=500)
    network.add("Link", "in", bus0="ship", bus1="cells", efficiency=0.94, p_nom=1e5)
    network.add("Link", "out", bus0="cells", bus1="ship", efficiency=0.97, p_nom=1e5)
    network.optimize(solver_options={"output_flag": False, "threads": 1})

    assert best(study).lifetime_cost == pytest.approx(network.objective, rel=1e-6)
