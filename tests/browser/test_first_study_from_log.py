"""A log with each genset's power and fuel, and a mode column, dropped on the home page."""

import re

from playwright.sync_api import expect

from tests.browser.study_page import button, drop_on_home, field, row, saved, step
from tests.metered_log import write_metered_log


def test_the_plant_comes_from_the_log_and_follows_the_ratings(page, tmp_path):
    drop_on_home(page, write_metered_log(tmp_path / "log.csv"))
    expect(page.locator(".kw-assumed")).to_contain_text("Mode “DP” keeps a genset running")
    expect(page.locator(".kw-overview")).to_contain_text("Fuel curves and the fuel meter")
    button(page, "Enter the ratings").click()
    expect(field(page, "gensets.0.name")).to_have_value("DG1")
    expect(row(page, "gensets.0.rated_kw")).to_contain_text("assumed")

    field(page, "gensets.0.rated_kw").fill("600")
    saved(page)
    expect(row(page, "gensets.0.rated_kw")).not_to_contain_text("assumed")
    # 0.0075 EUR/h for each kW
    expect(field(page, "gensets.0.maintenance_per_h")).to_have_value("4.5")
    expect(row(page, "gensets.0.maintenance_per_h")).to_contain_text("assumed")

    step(page, "Loads")
    button(page, "Columns and cleaning").click()
    expect(page.locator('[data-key="fuel_columns:DG2 power (kW)"]')).to_contain_text("DG2 fuel")
    density = page.locator("[data-key=fuel_density_kg_l] input")
    density.fill("0.89")
    density.press("Enter")
    button(page, "Apply").click()
    saved(page)
    # DG2 burns 7.0 kg/h at no load with 0.85 kg/l, so 7.33 with 0.89.
    expect(page.locator(".kw-assumed")).to_contain_text(re.compile(r"The curve is 7\.3\d* kg/h"))
