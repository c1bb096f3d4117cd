"""The simulator obeys the shore connections and their tariffs."""

import pytest
from pytest import approx

import solver
from solver.errors import InputError
from tests.solver.ferries import DIESEL, all_day_at_the_quay, ten_trips

RULE = {"strategies": ["peak_shaving"]}


def simulated(study):
    return solver.simulate_battery(study).summary


def test_a_ferry_with_no_gensets_is_short_of_what_the_hand_calculation_says():
    small, enough = simulated(ten_trips(simulation=RULE | {"capacity_kwh": [600, 650]})).designs
    assert small.unserved_kwh_per_year == approx(300 * 50)
    assert enough.unserved_kwh_per_year == 0
    assert enough.lifetime_cost == approx(325_000 + 600_000)


def test_the_connection_and_the_time_to_connect_limit_the_charging():
    """Eight minutes at 600 kW give 80 kWh, so the day needs 9 x 120 + 200 = 1,280 kWh."""
    simulation = RULE | {"capacity_kwh": 1200, "shore_connections_kw": {"north": 600}}
    study = ten_trips({"connect_min": 2, "cost_per_kw": 100}, simulation=simulation)
    (design,) = simulated(study).designs
    assert design.unserved_kwh_per_year == approx(300 * 80)
    assert design.capex == approx(600_000 + 60_000)


def test_the_gensets_of_an_all_electric_ship_serve_only_the_baseline():
    summary = simulated(
        ten_trips(battery_only=True, simulation=RULE | {"capacity_kwh": 650}, **DIESEL)
    )
    assert summary.baseline.fuel_t_per_year == approx(140)
    assert (summary.designs[0].fuel_t_per_year, summary.designs[0].npv) == approx((0, 475_000))


def test_a_controller_waits_for_the_cheap_hours():
    (design,) = simulated(all_day_at_the_quay(simulation=RULE | {"capacity_kwh": 1800})).designs
    assert design.npv == approx(414_000)


def test_no_size_is_assumed_for_a_ship_with_no_engines():
    with pytest.raises(InputError, match="capacity"):
        simulated(ten_trips())
