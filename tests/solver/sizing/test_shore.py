"""Shore connections, tariffs and timetables, against hand calculations."""

import highspy
import numpy as np
import pytest
from pytest import approx

import solver
from solver.api import write_model
from solver.audit.shore import missed_charge_short_kwh
from solver.errors import InputError
from tests.builders import genset
from tests.solver.ferries import (
    CELLS,
    DIESEL,
    QUAY,
    SAILING,
    all_day_at_the_quay,
    best,
    ferry,
    ten_trips,
)

WORN = [CELLS | {"end_of_life_capacity": 0.8}]
ZERO_EMISSION = {"quay": {"shore": "north", "gensets": []}, "sailing": {"gensets": []}}


def an_hour_each(shore, **fields):
    hours = [
        {"duration_min": 60, "load_kw": 100, **QUAY},
        {"duration_min": 60, "load_kw": 200, **SAILING},
    ]
    shore = {"max_kw": 2000, "price_per_kwh": 0.1, **shore}
    return ferry(shore, {"runs_per_year": 1000, "activities": hours}, **fields)


@pytest.mark.parametrize("plant", [{}, DIESEL | {"modes": ZERO_EMISSION}])
def test_the_demand_charge_and_the_connection_are_paid_for_the_peak(plant):
    design = best(an_hour_each({"cost_per_kw": 100, "demand_charge_per_kw_month": 10}, **plant))
    assert design.shore_connections_kw == approx({"north": 300})
    assert design.capacity_kwh == approx(200)
    assert design.lifetime_cost == approx(100_000 + 30_000 + 300_000 + 360_000)
    assert design.capex == approx(130_000)


@pytest.mark.parametrize("plant", [{}, DIESEL | {"modes": ZERO_EMISSION}])
def test_a_battery_moves_the_day_to_the_cheap_hours(plant):
    result = solver.size_battery(all_day_at_the_quay(starts_at="21:00", **plant), proof=False)
    (design,), (schedule,) = result.summary.designs, result.schedules["design-1"]
    assert (design.capacity_kwh, design.npv) == approx((1800, 1_314_000 - 900_000))
    assert design.shore_connections_kw == approx({"north": 400})
    assert result.summary.baseline.shore_connections_kw == approx({"north": 100})
    # Midnight is three hours into the profile.
    assert np.flatnonzero(schedule.shore_kw[0] > 1)[[0, -1]].tolist() == [180, 539]


def test_the_charge_falls_through_the_day_and_recovers_at_night():
    result = solver.size_battery(ten_trips())
    (design,), (schedule,) = result.summary.designs, result.schedules["design-1"]
    assert design.capacity_kwh == approx(9 * 50 + 200)
    assert design.converter_kw == approx(900)
    assert design.lifetime_cost_bound == approx(650 * 500 + 10 * 300 * 2000 * 0.1)
    assert result.summary.baseline is None
    departures = schedule.stored_kwh[0, 359:659:30]
    assert departures == approx(650 - 50 * np.arange(10))


@pytest.mark.parametrize(
    ("lost_min", "kwh"), [(2, 9 * (200 - 120) + 200), (0.5, 9 * (200 - 142.5) + 200)]
)
def test_minutes_lost_to_connecting_give_no_energy(lost_min, kwh):
    design = best(ten_trips({"connect_min": lost_min}))
    assert design.capacity_kwh == approx(kwh)
    assert design.shore_connections_kw == approx({"north": 900})


@pytest.mark.parametrize("missed", [1, 2])
def test_the_worn_battery_survives_missed_charges(missed):
    design = best(ten_trips(batteries=WORN, sizing={"missed_charges": missed}))
    assert design.capacity_kwh == approx((650 + 150 * missed) / 0.8)
    assert min(p.capacity_kwh for p in design.sizing.scan if p.lifetime_cost) >= 999


def test_gensets_that_can_take_over_need_no_margin():
    study = ten_trips(batteries=WORN, sizing={"missed_charges": 2}, modes=ZERO_EMISSION, **DIESEL)
    assert best(study).capacity_kwh == approx(650 / 0.8)


@pytest.mark.parametrize(
    ("per_kw", "kw", "kwh"), [(700, 1200, 200), (800, 2000 / (21 - 1 / 3), None)]
)
def test_a_charger_is_bought_while_it_is_cheaper_than_the_cells_it_saves(per_kw, kw, kwh):
    """A kW saves 9 stays x 1/6 h x 500 = 750 in cells. The smallest one runs 20 h 40 min."""
    design = best(ten_trips({"max_kw": 5000, "cost_per_kw": per_kw}))
    assert design.shore_connections_kw == approx({"north": kw})
    assert design.capacity_kwh == approx(kwh or 2000 - 1.5 * kw)


@pytest.mark.parametrize(("fixed", "south_kw", "kwh"), [(90_000, 1200, 200), (110_000, 0, 400)])
def test_a_second_quay_is_built_only_if_it_saves_its_fixed_cost(fixed, south_kw, kwh):
    """Without it, the battery holds two crossings: 200 kWh or 100,000 more."""
    sail = {"duration_min": 20, "load_kw": 600, **SAILING}
    stay = {"duration_min": 10, "load_kw": 0}
    shore = {"max_kw": 2400, "price_per_kwh": 0.1}
    study = ferry(
        {},
        {"runs_per_year": 3000, "activities": [sail, stay | {"mode": "south"}, sail, stay | QUAY]},
        shores=[{"name": "north", **shore}, {"name": "south", "fixed_cost": fixed, **shore}],
        modes={"quay": {"shore": "north"}, "south": {"shore": "south"}, "sailing": {}},
    )
    design = best(study)
    assert (design.shore_connections_kw["south"], design.capacity_kwh) == approx((south_kw, kwh))


@pytest.mark.parametrize(("per_kw", "kw"), [(1500, 100), (2500, 0)])
def test_the_baseline_builds_a_connection_where_that_pays(per_kw, kw):
    """At the quay the genset burns 40 an hour and shore power costs 20: 200,000 in ten years."""
    study = an_hour_each({"price_per_kwh": 0.2, "cost_per_kw": per_kw}, **DIESEL)
    baseline = solver.size_battery(study, proof=False).summary.baseline
    assert baseline.shore_connections_kw == approx({"north": kw})
    assert baseline.lifetime_cost == approx(1_000_000 - (200_000 - 100 * per_kw) * (kw > 0))


def test_diesel_plug_in_and_all_electric_come_from_one_set_of_inputs():
    """Diesel: 3,000 crossings a year x 140 kg/h x 1/3 h. All-electric: 325,000 + 600,000."""
    modes = {"quay": {"shore": "north"}, "sailing": {"min_gensets": 1}}
    study = ten_trips({"co2_kg_per_kwh": 0.1}, modes=modes, battery_only=True, **DIESEL)
    summary = solver.size_battery(study).summary
    (electric,), plug_in = summary.designs, summary.other_drive.design
    assert summary.baseline.lifetime_cost == approx(1_400_000)
    assert (electric.npv, electric.fuel_t_per_year) == approx((475_000, 0))
    assert electric.co2_t_per_year == electric.grid_co2_t_per_year == approx(60)
    assert electric.shore.break_even_price_per_kwh == approx((1_400_000 - 325_000) / 6e6)
    # The genset idles at 20 kg/h, and gives the 50 kWh that each of nine stays does not.
    assert plug_in.capacity_kwh == approx(150)
    assert plug_in.lifetime_cost == approx(75_000 + 200_000 + 450_000 + 300_000)
    costs = electric.shore.cost_map
    row, column = costs.charger_kw.index(900), costs.capacity_kwh.index(approx(1300))
    assert costs.lifetime_cost[row][column] == approx(650_000 + 600_000, rel=1e-3)
    assert costs.lifetime_cost[row][0] is None


def test_an_all_electric_ship_keeps_its_battery_when_diesel_is_cheaper():
    study = ten_trips({"price_per_kwh": 0.3}, battery_only=True, **DIESEL)
    summary = solver.size_battery(study, proof=False).summary
    assert summary.designs[0].npv == approx(1_400_000 - 325_000 - 1_800_000)
    assert "0.18 EUR/kWh" in summary.verdict


def test_where_no_battery_pays_the_verdict_gives_the_electricity_price_that_would():
    study = ten_trips(
        {"price_per_kwh": 0.3},
        **DIESEL,
        batteries=[CELLS | {"cost_per_kwh": 1500, "min_capacity_kwh": 650}],
    )
    summary = solver.size_battery(study, proof=False).summary
    assert summary.designs[0].capacity_kwh == 0
    # 650 kWh cost 975,000, which leaves 425,000 for 6 GWh.
    assert "0.071 EUR/kWh" in summary.verdict


def test_a_charger_that_cannot_give_the_day_is_refused():
    with pytest.raises(InputError, match=r"2,000 kWh.*1,860 kWh"):
        best(ten_trips({"max_kw": 90}))


def test_a_log_with_dates_meets_the_hourly_prices(tmp_path):
    """From 04:00 to 08:00, two hours are cheap and two are expensive."""
    rows = "".join(f"2026-03-02 {4 + n // 60:02d}:{n % 60:02d},100\n" for n in range(240))
    (tmp_path / "quay.csv").write_text(f"time,load_kw\n{rows}")
    shore = {"max_kw": 400, "price_per_kwh": {"00:00": 0.05, "06:00": 0.25}}
    log = {"file": str(tmp_path / "quay.csv"), "runs_per_year": 1, **QUAY}
    baseline = solver.size_battery(ferry(shore, log), proof=False).summary.baseline
    assert baseline.lifetime_cost == approx(10 * 200 * (0.05 + 0.25))


def test_activities_with_no_clock_pay_the_mean_price_and_say_so():
    study = an_hour_each({"price_per_kwh": {"00:00": 0.05, "06:00": 0.25}})
    summary = solver.size_battery(study, proof=False).summary
    assert summary.designs[0].shore.mean_price_per_kwh == approx(0.2)
    assert any("no clock" in warning for warning in summary.warnings)


def test_a_plug_in_ferry_is_checked_with_its_own_connection():
    study = an_hour_each({"cost_per_kw": 100}, gensets=[genset(min_kw=100)])
    design = best(study, check=True)
    assert design.shore_connections_kw == approx({"north": 300})
    assert design.headline.shore_connections_kw["north"] <= 300.001
    assert design.under_controller.share_of_optimum > 0.9


def test_the_margin_is_not_kept_with_one_percent_less():
    """The LP finds the size backwards in time, and the audit sails the missed charges forwards."""
    lossy = [WORN[0] | {"charge_efficiency": 0.9, "discharge_efficiency": 0.95, "charge_c": 1}]
    shore = {"max_kw": 3000, "cost_per_kw": 300, "connect_min": 1.5}
    study = ten_trips(shore, batteries=lossy, sizing={"missed_charges": 2})
    result = solver.size_battery(study, proof=False)
    (design,), (load,) = result.summary.designs, result.loads
    (pack,), sizes_kw = design.installed, list(design.shore_connections_kw.values())
    smaller = pack.model_copy(update={"capacity_kwh": 0.99 * pack.capacity_kwh})
    assert missed_charge_short_kwh(study, load, [pack], sizes_kw) < 0.01
    assert missed_charge_short_kwh(study, load, [smaller], sizes_kw) > 1


def test_the_written_model_has_the_same_optimum(tmp_path):
    study = an_hour_each({"cost_per_kw": 100, "fixed_cost": 5000, "demand_charge_per_kw_month": 10})
    write_model(solver.size_battery(study, proof=False), tmp_path / "ferry.lp")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "ferry.lp"))
    highs.run()
    assert highs.getObjectiveValue() == approx(795_000)


def test_fuel_eu_gives_an_all_electric_ship_no_credit_for_its_electricity():
    fuel = {"prices": [{"per_t": 1000}], "fuel_eu": {}}
    design = best(ten_trips(fuel=fuel, battery_only=True, **DIESEL), proof=True)
    assert design.lifetime_cost == design.lifetime_cost_bound == approx(925_000)
    larger = [p for p in design.sizing.scan if p.capacity_kwh > 700]
    assert [p.lifetime_cost for p in larger] == approx([500 * p.capacity_kwh + 6e5 for p in larger])


def test_a_battery_that_is_sized_when_new_gets_a_warning_about_its_end_of_life():
    def warnings(**sizing):
        study = ten_trips(batteries=WORN, sizing=sizing)
        return " ".join(solver.size_battery(study, proof=False).summary.warnings)

    assert "520 kWh" in warnings()
    assert "end of its life" not in warnings(end_of_life=True)
