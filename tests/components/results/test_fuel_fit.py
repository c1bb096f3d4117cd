"""The card that sets the fuel curves beside the meter."""

import pytest

from components.plots.fuel_fit import fuel_plot
from components.results.fuel_fit import fuel_fit_card, study_fuel_fit_card
from components.views.fuel_fit import fuel_fit
from tests.components.samples import paying
from tests.solver.fitting.ship import LINES, fields_of, opened, ship, write


def test_a_result_with_no_meter_has_no_card():
    assert fuel_fit_card(paying()) is None


def test_the_points_lie_on_the_true_curve_and_high_loads_are_shaded(tmp_path):
    made = ship()
    write(tmp_path, made, made.power() | made.each("DG{} fuel (kg/h)", made.kg_h))
    study, loads = opened(tmp_path, fields_of())
    plot = fuel_plot(fuel_fit(study, loads).gensets[1])
    points = plot["data"][0]
    assert points["y"] == pytest.approx([LINES[1](4.5 * x) for x in points["x"]], abs=0.1)
    assert plot["layout"]["shapes"][-1]["x1"] == 100
    assert f"{made.fuel_t:.2f} t" in str(study_fuel_fit_card(study, loads))
