"""Logs made from known fuel curves give those curves back."""

import numpy as np
import pytest

import solver
from solver.fitting.apply import fit_into
from solver.fitting.check import check_fuel
from solver.results.arrays import StoredSchedules, write_arrays
from tests.solver.fitting.ship import (
    BENT,
    IDLE,
    LINES,
    RUNS,
    STARTS,
    fields_of,
    fitted,
    opened,
    ship,
    starts,
    worst_error,
    write,
)

METERS = {
    "l/h": lambda s: s.each("DG{} Fuel (l/h)", s.flow() / 0.85),
    "kg/h": lambda s: s.each("Engine{}_FO_flow_kgh", s.flow()),
    "g/s": lambda s: s.each("Kraftstoff DG{} [g/s]", s.flow() / 3.6),
    "m3/h": lambda s: s.each("DG{} forbruk m³/t", s.flow() / 850),
    "US gal/h": lambda s: s.each("DG{} fuel rate (US gal/h)", s.flow() / 0.85 / 3.7854),
    "litres": lambda s: s.each("DG{} fuel total (l)", s.counted(0.85)),
    "m3": lambda s: s.each("DG{} fuel counter (m3)", s.counted(0.85) / 1000),
    "roll-over": lambda s: s.each("DG{} fuel (kg)", s.counted(0.1) % 2500 / 10),
    "each row": lambda s: s.each("DG{} fuel used (kg)", s.kg_h * s.step_s / 3600),
    "return": lambda s: (
        s.each("DG{} fuel supply (kg/h)", s.flow() + 200)
        | s.each("DG{} fuel return (kg/h)", 200 + 0 * s.kg_h)
    ),
}


def as_operated_t(study):
    simulation = {"capacity_kwh": 10, "strategies": [{"name": "peak_shaving"}]}
    fields = study.model_dump(exclude_unset=True) | {"simulation": simulation}
    summary = solver.simulate_battery(solver.parse_study(fields, study.folder)).summary
    assert summary.fuel_meter.modelled_t_per_year == pytest.approx(
        summary.levels[0].fuel_t_per_year, rel=1e-3
    )
    return summary.levels[0]


@pytest.mark.parametrize("meter", METERS)
def test_each_kind_of_meter_gives_back_the_curves_and_the_starts(tmp_path, meter):
    made = ship()
    study, loads = fitted(tmp_path, made, made.power() | METERS[meter](made))
    assert worst_error(study, made, low_kw=45) < 0.02
    # Whole litres are a coarse measure of a few minutes' idling.
    assert worst_error(study, made) < (0.05 if meter in ("litres", "m3") else 0.02)
    assert starts(loads[0]) == STARTS
    checked = check_fuel(study, loads)
    assert checked.record.metered_t_per_year == pytest.approx(made.fuel_t, rel=0.01)
    assert not checked.warnings


def test_as_operated_burns_what_was_metered_and_the_study_says_how(tmp_path):
    made = ship()
    study, _ = fitted(tmp_path, made, made.power() | METERS["l/h"](made))
    operated = as_operated_t(study)
    assert operated.fuel_t_per_year == pytest.approx(made.fuel_t, rel=0.01)
    assert operated.starts_per_year == STARTS
    assert study.gensets[0].fuel_curve.sfoc_g_kwh is None
    for fact in ("DG1 Fuel (l/h)", "error", "to 100%"):
        assert fact in study.assumed["gensets.0.fuel_curve"]


def test_a_bent_curve_becomes_a_table(tmp_path):
    made = ship(BENT)
    study, _ = fitted(tmp_path, made, made.power() | METERS["kg/h"](made))
    assert all(genset.fuel_curve.sfoc_g_kwh for genset in study.gensets)
    assert worst_error(study, made, low_kw=45) < 0.02
    assert worst_error(study, made) < 0.05


def test_the_extra_fuel_of_a_start_and_a_slow_meter_do_not_bias_the_curve(tmp_path):
    made = ship(step_s=10)
    starting = made.on & ~np.roll(made.on, 12, axis=1)
    flow = made.flow(made.kg_h + 20 * starting, lag_s=90)
    study, _ = fitted(tmp_path, made, made.power() | made.each("DG{} fuel kg/h", flow))
    assert worst_error(study, made) < 0.02


def test_one_meter_for_all_tells_the_gensets_apart_by_who_runs(tmp_path):
    made = ship()
    columns = made.power() | made.each("DG{} rpm", 1500 * made.on)
    columns["Total fuel (kg/h)"] = made.flow(made.kg_h.sum(axis=0))
    study, loads = fitted(tmp_path, made, columns)
    assert worst_error(study, made, low_kw=100) < 0.02
    assert starts(loads[0]) == STARTS


def test_gensets_that_always_share_the_load_share_a_curve(tmp_path):
    made = ship(LINES[:1] * 3, runs=[[(0, 24)]] * 3, idle=[[]] * 3, equal=True)
    total = made.flow(made.kg_h.sum(axis=0))
    study, _ = fitted(tmp_path, made, made.power() | {"Fuel consumption (kg/h)": total})
    assert len({genset.fuel_curve for genset in study.gensets}) == 1
    assert worst_error(study, made, low_kw=50) < 0.02


@pytest.mark.parametrize("third", [[], [(2, 3.5)]], ids=["never ran", "only idled"])
def test_a_genset_that_took_no_load_has_its_sisters_curve(tmp_path, third):
    made = ship(LINES[:1] * 3, runs=(*RUNS[:2], third), idle=(*IDLE[:2], third))
    study, loads = fitted(tmp_path, made, made.power() | METERS["l/h"](made))
    assert worst_error(study, made) < 0.02
    assert starts(loads[0])["DG3"] == len(third)
    assert " of DG1" in study.assumed["gensets.2.fuel_curve"]


@pytest.mark.parametrize("given", ["total", "total and powers", "meter"])
def test_with_only_a_total_the_curves_are_scaled_to_it(tmp_path, given):
    made = ship(runs=[[(0, 24)]] * 3, idle=[[]] * 3)
    columns = made.power() if "powers" in given else {"Load (kW)": made.kw.sum(axis=0)}
    profile = {"fuel_used_t": float(made.fuel_t)} if "total" in given else {}
    if given == "meter":
        columns["Fuel (l/h)"] = made.flow(made.kg_h.sum(axis=0)) / 0.85
    study, _ = fitted(tmp_path, made, columns, **profile)
    assert as_operated_t(study).fuel_t_per_year == pytest.approx(made.fuel_t, rel=0.005)
    assert "scaled" in study.assumed["gensets.0.fuel_curve"]


def test_a_total_load_is_shared_among_the_gensets_that_burn_fuel(tmp_path):
    made = ship(LINES[:1] * 3, idle=[[]] * 3, equal=True)
    study, loads = fitted(tmp_path, made, {"Load (kW)": made.kw.sum(axis=0)} | METERS["l/h"](made))
    assert worst_error(study, made, low_kw=50) < 0.02
    assert starts(loads[0]) == STARTS


def test_a_curve_that_cannot_be_true_is_not_used(tmp_path):
    made, fields = ship(), fields_of()
    write(tmp_path, made, made.power() | made.each("DG{} fuel (kg/h)", 4 * made.kg_h))
    study, loads = opened(tmp_path, fields)
    assert not fit_into(fields, study, loads)
    assert fields == fields_of()
    assert "g/kWh at full load" in " ".join(check_fuel(study, loads).warnings)


def test_a_study_keeps_its_own_curves_and_is_told_of_the_difference(tmp_path):
    made, fields = ship(LINES[:1] * 3), fields_of(read={"fuel_density_kg_l": 0.9})
    for genset in fields["gensets"]:
        genset["fuel_curve"] = {"idle_kg_h": 5.6 * 1.1, "slope_kg_kwh": 0.191 * 1.1}
    write(tmp_path, made, made.power() | made.each("DG{} fuel (l/h)", made.kg_h / 0.9))
    checked = check_fuel(*opened(tmp_path, fields))
    assert checked.record.modelled_t_per_year == pytest.approx(1.1 * made.fuel_t, rel=1e-3)
    assert checked.record.gensets[0].error == pytest.approx(0.1, abs=0.002)
    (warning,) = checked.warnings
    assert "10% more" in warning
    assert "0.191 kg/kWh" in warning
    assert not checked.assumptions


def test_the_rating_of_a_library_engine_stays_when_its_curve_is_replaced(tmp_path):
    made, fields = ship(), fields_of()
    write(tmp_path, made, made.power() | METERS["l/h"](made))
    fields["gensets"][0] = {"name": "DG1", "engine": solver.study.complete.nearest_engine(450)}
    study, loads = opened(tmp_path, fields)
    assert fit_into(fields, study, loads)
    assert "engine" not in fields["gensets"][0]
    assert fields["gensets"][0]["rated_kw"] == study.gensets[0].rated_kw
    assert "0.85 kg/l" in check_fuel(study, loads).assumptions[0]


def test_a_stored_result_keeps_the_meters_and_who_ran(tmp_path):
    made = ship()
    _, loads = fitted(tmp_path, made, made.power() | METERS["litres"](made))
    write_arrays(tmp_path / "arrays.npz", loads, {})
    (stored,) = StoredSchedules(tmp_path / "arrays.npz").loads
    assert starts(stored) == STARTS
    assert stored.meters[1].columns == ("DG2 fuel total (l)",)
    np.testing.assert_array_equal(stored.meters[1].kg_h, loads[0].meters[1].kg_h)
