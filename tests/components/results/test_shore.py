"""The Shore tab, and the same ferry in the report and the workbook."""

import io

import openpyxl
import pytest
from pytest import approx

import solver
from components.export.report import report_html
from components.export.workbook import workbook_bytes
from components.plots.shore import cost_map_plot
from components.views.key_figures import key_figures
from components.views.shore import connections, days, drives, price_line
from components.views.view import View
from tests.solver.ferries import CELLS, DIESEL, ten_trips

NAME = "<b>=north"


@pytest.fixture(scope="module")
def view():
    study = ten_trips(
        {"name": NAME, "demand_charge_per_kw_month": 1},
        modes={"quay": {"shore": NAME}, "sailing": {}},
        batteries=[CELLS | {"end_of_life_capacity": 0.8}],
        sizing={"end_of_life": True},
        battery_only=True,
        **DIESEL,
    )
    return View(solver.size_battery(study), 0)


def test_the_worn_battery_ends_the_day_empty_and_the_new_one_with_a_fifth(view):
    (day,) = days(view)
    (charge,) = day.charges
    assert (charge.worn.min(), charge.new.min(), charge.new.max()) == approx((0, 0.2, 1), abs=1e-6)
    assert day.hours[charge.worn.argmin()] == approx(10 + 50 / 60)


def test_the_connection_and_the_price_line_follow_the_hand_calculation(view):
    """Against 1,400,000 for diesel: cells for 406,250, and 108,000 in demand charges."""
    (quay,), line = connections(view), price_line(view)
    assert quay[1:] == approx((900, 900, 0, 10_800, 600_000, 60_000))
    assert line.npv(0.1) == approx(1_400_000 - 406_250 - 108_000 - 600_000)
    assert line.npv(0) == approx(1_400_000 - 406_250 - 108_000)
    assert list(drives(view)) == ["Diesel", "Plug-in hybrid", "All-electric"]
    assert ("Charger", "900 kW") in [figure[:2] for figure in key_figures(view)]


def test_the_optimum_is_marked_on_the_cheapest_square(view):
    cells, mark = cost_map_plot(view)["data"]
    cheapest = min(cost for row in cells["z"] for cost in row if cost)
    assert cells["z"][mark["y"][0]][mark["x"][0]] == cheapest == approx(1.11425)


def test_the_name_of_a_quay_stays_text_in_the_report_and_the_workbook(view):
    page = report_html(view)
    assert "Diesel, plug-in and all-electric" in page
    assert NAME not in page
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes(view)))["Shore"]
    (row,) = (row for row in sheet.iter_rows() if row[0].value == NAME)
    assert (row[0].data_type, row[1].value) == ("s", approx(900))
