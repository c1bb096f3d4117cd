"""Hand-worked cases, on logs so long that the dynamic program must find them."""

import numpy as np
import pytest

from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_study, profile

QUAY = {"gensets": [], "shore_kw": 1000, "shore_price_per_kwh": 0.05}
# An hour at the quay at 100 kW and an hour at sea at 200 kW, 1,000 times a year for ten years.
TRIPS = {1: 60, 20: 1, 60: 1, 3500: 60}
COUNTS = [pytest.param(count, marks=pytest.mark.slow if count > 20 else ()) for count in TRIPS]


def trips(count, engine, cells):
    steps = 60 // TRIPS[count]
    study = make_study(
        gensets=[genset(fuel_curve=engine)],
        modes={"quay": QUAY, "sea": {}},
        batteries=[{"name": "Pack", "cost_per_kwh": 500} | cells],
        profiles=[profile(runs_per_year=1000 / count)],
        economics={"life_years": 10},
    )
    kw, mode = (np.tile(np.repeat(pair, steps), count) for pair in ([100, 200], [1, 2]))
    load = make_load(kw, 60 * TRIPS[count], mode=mode)
    return size_once(study, [load], proof=False).summary.designs[0]


@pytest.mark.parametrize("count", COUNTS)
def test_a_converter_with_no_price_is_the_smallest_that_serves(count):
    # The sea hour's 60 kg of fuel become 200 kWh from the shore: 50 a trip, less the cells.
    design = trips(count, {"idle_kg_h": 20, "slope_kg_kwh": 0.2}, {})
    close = 1e-6 if count == 1 else 0.01
    assert design.npv == pytest.approx(500_000 - 100_000, rel=close)
    assert design.converter_kw == pytest.approx(200, rel=2 * close)


@pytest.mark.parametrize("count", COUNTS)
def test_cycle_life_limits_a_fixed_pack(count):
    # 7,000 cycles of 200 kWh, each kWh saving 0.20 - 0.05.
    cells = {"cycle_life": 7000, "fixed_capacity_kwh": 200, "fixed_converter_kw": 200}
    design = trips(count, {"idle_kg_h": 0, "slope_kg_kwh": 0.2}, cells)
    assert design.npv == pytest.approx(210_000 - 100_000, rel=1e-6 if count == 1 else 0.005)


def test_a_zero_emission_hour_sets_the_size():
    # 60 minutes at 300 kW. The cells cost more than any fuel that more of them could save.
    cells = battery(charge_c=9, discharge_c=9)
    study = make_study(modes={"sea": {}, "fjord": {"gensets": []}}, batteries=[cells])
    mode = np.r_[np.full(1440, 1), np.full(60, 2)]
    design = size_once(
        study, [make_load([300] * 1500, 60, mode=mode)], proof=False
    ).summary.designs[0]
    assert design.capacity_kwh == pytest.approx(300, rel=0.005)
    assert design.sizing.limited_by == "stored energy"


@pytest.mark.slow
def test_with_the_tie_open_each_side_gets_the_reserve_that_it_needs():
    # Two gensets idle at 20 kg/h each, for 25 hours, unless each side's pack can carry its load.
    sides = [genset(f"G{i}", section="ps"[i % 2]) for i in range(4)]
    rule = {"bus_tie": "open", "reserve": {"loss_of": "any_source", "battery": True}}
    cells = battery(cost_per_kwh=0.5, converter="full")
    study = make_study(gensets=sides, modes={"dp": rule}, batteries=[cells])
    load = make_load([[600] * 1500, [200] * 1500], 60, mode=1)
    design = size_once(study, [load], proof=False).summary.designs[0]
    assert [pack.capacity_kwh for pack in design.installed] == pytest.approx([600, 200], rel=0.01)
    assert design.npv == pytest.approx(2 * 20 * 25 - 400, rel=0.01)


def test_of_many_different_gensets_the_best_one_runs():
    # Idle fuel is 2% of the rating, so the smallest genset that carries the load is the cheapest.
    gensets = [
        genset(f"G{kw}", kw, fuel_curve={"idle_kg_h": 0.02 * kw, "slope_kg_kwh": 0.2})
        for kw in (130, 210, 340, 550, 890, 1440, 2330, 3770)
    ]
    load = make_load([340] * 700 + [1440] * 800, 60)
    baseline = size_once(make_study(gensets=gensets), [load], proof=False).summary.baseline
    assert baseline.lifetime_cost == pytest.approx(0.22 * (340 * 700 + 1440 * 800) / 60)
