"""The sizing of two packs on a timetable."""

import pytest
from pytest import approx

import solver
from solver.errors import InputError
from tests.builders import genset
from tests.solver.ferries import CELLS, QUAY, SAILING, best, ferry, ten_trips

ALONE = {"all_electric": {}}


def test_one_pack_has_the_size_of_the_hand_calculation_and_a_converter_for_charging():
    design = best(ten_trips(all_electric={"diesel_plant": [genset()]}))
    assert (design.capacity_kwh, design.converter_kw) == approx((650, 900))
    assert design.npv == approx(1_400_000 - 325_000 - 600_000)


def test_missed_charges_and_the_time_to_connect_count():
    cells = [CELLS | {"end_of_life_capacity": 0.8}]
    study = ten_trips({"connect_min": 2}, batteries=cells, sizing={"missed_charges": 2}, **ALONE)
    # These cells have no cycle life, so they do not fade.
    assert best(study).capacity_kwh == approx(9 * 80 + 200 + 2 * 120)


def test_the_charger_is_sized_with_the_pack():
    design = best(ten_trips({"max_kw": 5000, "cost_per_kw": 100}, **ALONE))
    assert design.shore_connections_kw["north"] == approx(1200, rel=0.02)
    assert design.lifetime_cost == approx(100_000 + 120_000 + 600_000, rel=0.005)


def test_a_power_pack_takes_the_peak_of_each_departure():
    """Ten trips with one minute at 2,000 kW and 59 at 100 kW, charged only at night.

    1 C cells alone need 2,000 kWh for the peak. The day's 1,317 kWh are cheapest with the energy
    pack's power equal to its capacity: T = 983.3 + T / 6, so T = 1,180 kW and 136.7 kWh are left.
    """
    trip = [
        {"duration_min": 1, "load_kw": 2000, **SAILING},
        {"duration_min": 59, "load_kw": 100, **SAILING},
    ]
    timetable = {"first_departure": "06:00", "trips": 10, "trip": trip, "lay_up": QUAY}
    study = ferry(
        {"max_kw": 200, "price_per_kwh": 0.1},
        {"days_per_year": 300, "timetable": timetable},
        batteries=[CELLS | {"discharge_c": 1}, {"name": "P", "cost_per_kwh": 1000}],
        all_electric={"energy_battery": "B", "power_battery": "P"},
    )
    alone, _, parallel, *_ = solver.size_battery(study).summary.designs
    assert alone.capacity_kwh == approx(2000)
    assert parallel.packs == approx({"B": 1180, "P": 820 / 6})


def test_a_charger_that_cannot_give_the_day_is_refused():
    with pytest.raises(InputError, match=r"2,000 kWh.*1,860 kWh"):
        best(ten_trips({"max_kw": 90}, **ALONE))
