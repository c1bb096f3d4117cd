"""Fuel and running signals are found by name, and tell when each genset ran."""

import numpy as np
import pandas as pd
import pytest

from solver.errors import InputError
from solver.logfiles.engines.roles import fuel_unit, role_of
from tests.solver.fitting.ship import STARTS, fields_of, opened, ship, starts, write

FUEL = "DG{} fuel (kg/h)"


def load_of(folder, made, columns, **read):
    write(folder, made, columns)
    return opened(folder, fields_of(read=read))[1][0]


@pytest.mark.parametrize(
    ("name", "kind", "number"),
    [
        ("DG1_fuel_lph", "fuel", "1"),
        ("Gen 2 FuelRate [L/hr]", "fuel", "2"),
        ("Aux fuel (m3/h)", "fuel", None),
        ("Verbrauch gesamt l/h", "fuel", None),
        ("Diesel flow DG3 (g/s)", "fuel", "3"),
        ("Groupe 2 consommation (litres)", "fuel", "2"),
        ("ДГ1 расход топлива, л/ч", "fuel", "1"),
        ("AE2 Speed (1/min)", "rpm", "2"),
        ("Aggregat 1 turtall", "rpm", "1"),
        ("DG3 CB closed", "breaker", "3"),
        ("G1_on", "running", "1"),
    ],
)
def test_a_name_tells_the_signal_and_its_genset(name, kind, number):
    role = role_of(name)
    assert (role.kind, role.engine and role.engine[-1]) == (kind, number)


@pytest.mark.parametrize(
    "name",
    [
        *("Consumption", "Diesel 1", "DG1 running load", "Fuel cell power (kW)", "Load t"),
        *("DG1 running hours", "DG1 cooling water flow (m3/h)", "Fuel tank level (m3)"),
        *("Boiler fuel (kg/h)", "DG1 SFOC (g/kWh)", "Fuel (kg/nm)", "Speed 1 (rpm)"),
    ],
)
def test_other_columns_are_neither_fuel_nor_running(name):
    assert role_of(name) is None


def test_units_of_fuel():
    sizes = {"t/day": 1000 / 24, "l/min": 60, "imp gal/h": 4.54609, "kg/s": 3600, "m3": 1000}
    assert {unit: fuel_unit(unit).size for unit in sizes} == pytest.approx(sizes)


@pytest.mark.parametrize(
    "signal",
    [
        lambda s: s.each("DG{} speed (rpm)", 1500 * s.on + s.random.normal(3, 2, s.on.shape)),
        lambda s: s.each("DG{} breaker", np.where(s.on, "Closed", "Open")),
        lambda s: s.each("DG{} breaker open", 1 - s.on),
        lambda s: s.each("DG{} running", s.on ^ (s.random.random(s.on.shape) < 0.005)),
        lambda s: s.each("DG{} status", 1 + 2 * s.on),
    ],
    ids=["rpm", "breaker", "inverted", "flag with faults", "codes"],
)
def test_an_idling_engine_runs(tmp_path, signal):
    made = ship()
    load = load_of(tmp_path, made, made.power() | signal(made))
    assert starts(load) == STARTS
    assert load.logged_on["DG3"].sum() == pytest.approx(made.on[2].sum(), abs=3)
    assert load.load_kw.sum() == pytest.approx(made.kw.sum(), rel=1e-4)


def test_with_power_alone_an_idling_engine_does_not_flicker_and_noise_is_no_start(tmp_path):
    made = ship(step_s=10)
    made.kw += ~made.on * made.random.normal(0, 2.5, made.on.shape)
    load = load_of(tmp_path, made, made.power())
    assert starts(load) == STARTS
    assert "too short" in " ".join(load.warnings)


def test_fuel_is_never_the_load_and_the_main_engines_is_not_the_gensets(tmp_path):
    made = ship()
    columns = {"Verbrauch gesamt l/h": made.kg_h[0], "Last": made.kw[0]}
    assert load_of(tmp_path, made, columns).load_kw == pytest.approx(made.kw[0], abs=1e-3)
    columns = made.power() | {
        "ME1 fuel (kg/h)": made.kg_h[0],
        "Main engine 2 rpm": 80 + 0 * made.kw[0],
    }
    load = load_of(tmp_path, made, columns)
    assert not load.meters
    assert starts(load)["DG2"] == 2


def test_columns_can_be_named_or_switched_off(tmp_path):
    made = ship()
    columns = made.power() | made.each(FUEL, made.kg_h) | made.each("FT10{}", made.kg_h / 800)
    assert not load_of(tmp_path, made, columns, fuel_columns=False).meters
    named = {"fuel_columns": {"DG2": "FT102"}, "fuel_density_kg_l": 0.8}
    (meter,) = load_of(tmp_path, made, columns, fuel_unit="m3/h", **named).meters
    assert (meter.genset, meter.kg_h) == ("DG2", pytest.approx(made.kg_h[1], abs=0.05))
    with pytest.raises(InputError, match="unit"):
        load_of(tmp_path, made, columns, **named)
    with pytest.raises(InputError, match="FT109"):
        load_of(tmp_path, made, columns, fuel_columns="FT109")


def test_a_crop_and_a_gap_keep_fuel_and_power_together(tmp_path):
    made = ship()
    write(tmp_path, made, made.power() | made.each("DG{} fuel (kg)", made.counted(0.001) / 1000))
    table = pd.read_csv(tmp_path / "log.csv")
    table.drop(range(1200, 1440)).to_csv(tmp_path / "log.csv", index=False)
    (load,) = opened(tmp_path, fields_of(read={"crop_from_h": 6}))[1]
    kept_kg_h = np.r_[made.kg_h[2, 720:1200], made.kg_h[2, 1440:]]
    assert np.nansum(load.meters[2].kg_h) == pytest.approx(kept_kg_h.sum(), rel=0.01)


def test_rows_of_time_signal_value_and_unit(tmp_path):
    made = ship(step_s=120)
    write(tmp_path, made, made.each("DG{} power", made.kw) | made.each("DG{} fuel", made.kg_h))
    rows = pd.read_csv(tmp_path / "log.csv").melt("time", var_name="signal").sort_values("time")
    rows["unit"] = np.where(rows["signal"].str.endswith("fuel"), "kg/h", "kW")
    rows.to_csv(tmp_path / "log.csv", index=False)
    (load,) = opened(tmp_path, fields_of())[1]
    assert load.meters[2].kg_h == pytest.approx(made.kg_h[2], abs=0.01)
    assert starts(load) == STARTS
