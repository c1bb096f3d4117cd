"""Logs that others recorded, against figures worked out apart from the reader."""

import pytest

from solver.logfiles.inspect import inspect_file

AUX = ["Aux Power1 (kW)"]


def test_a_cruise_ships_year_with_no_units_and_a_heat_column(real_data):
    found = inspect_file(real_data / "cruise-ship-year.csv")
    assert found.mean_kw == pytest.approx(4743.2, abs=0.05)
    assert found.peak_kw == pytest.approx(23_333, abs=0.5)
    assert found.energy_kwh == pytest.approx(41_550_000, abs=1000)


def test_a_week_in_which_the_clock_goes_back_twice(real_data):
    found = inspect_file(real_data / "ocean-ship-a.xlsx", AUX)
    assert found.detected["Readings"] == "8,788"
    assert (found.mean_kw, found.peak_kw) == (pytest.approx(385.5, abs=0.05), 774)
    assert any("clock" in warning for warning in found.warnings)


def test_a_clock_jump_and_shifted_rows(real_data):
    found = inspect_file(real_data / "ocean-ship-b.xlsx", AUX)
    assert (found.mean_kw, found.peak_kw) == (pytest.approx(408.8, abs=0.05), 856)
    assert any("23 h" in warning for warning in found.warnings)
    assert any("text" in warning for warning in found.warnings)


def test_rows_of_time_signal_and_value_with_no_header(real_data):
    found = inspect_file(real_data / "long-format.csv")
    assert (found.detected["Readings"], found.peak_kw) == ("26", pytest.approx(993, abs=0.5))
