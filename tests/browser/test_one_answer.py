"""One run has one saving, wherever it is shown."""

import re

from playwright.sync_api import expect

from tests.browser.study_page import (
    SMALL_STUDY,
    button,
    field,
    result_tabs,
    saved,
    show_tab,
    stats,
    take_home,
    write_log,
)

STUDY = SMALL_STUDY | {
    "profiles": [SMALL_STUDY["profiles"][0] | {"mode": "work"}],
    "modes": {"work": {}},
    "gensets": [genset | {"maintenance_per_h": 20} for genset in SMALL_STUDY["gensets"]],
    "simulation": {"capacity_kwh": 77},
}


def cells(page, table, row):
    found = page.get_by_role("group", name=table).get_by_role("row").filter(has_text=row)
    return found.first.get_by_role("cell").all_inner_texts()


def test_every_tab_present_the_report_and_the_simulator_give_one_saving(
    page, open_study, run_study, axe, tmp_path
):
    open_study(page, STUDY, {"day.csv": write_log(tmp_path / "day.csv", hours=3, step_s=600)})
    run_study(page)
    expect(page.locator("#results-verdict")).to_contain_text("under a real controller")
    head, address = stats(page, "#results-head"), page.url
    saving = head["Net saving"]
    assert saving != head["Ceiling"]

    for name in result_tabs(page).all_inner_texts():
        show_tab(page, name)
        assert stats(page, "#results-head") == head
        if name == "Payback":
            assert stats(page, ".kw-readings")["Net present value"] == saving
        elif name == "Engines":
            assert cells(page, "A year, side by side", "Net saving")[2] == saving
        elif name == "Size":
            assert cells(page, "The best size of each battery", "NMC")[5] == saving
        elif name == "Controller":
            assert cells(page, "Each strategy", "(chosen)")[1] == saving
            axe(page)
        elif name == "Compare":
            assert cells(page, "Side by side", "Net present value")[1] == saving
    take_home(page, "Report").save_as(tmp_path / "report.html")

    show_tab(page, "Controller")
    page.get_by_title("Plots: Peak shaving").click()
    expect(page.locator("#operation-note")).to_contain_text("under peak shaving")

    show_tab(page, "Controller")
    by_settings = stats(page, "[data-tab=controller]")
    carry_over = page.get_by_title("Open in the simulator: Power management settings")
    capacity = field(page, "simulation.capacity_kwh")
    carry_over.click()
    expect(page.get_by_text("replaces its earlier settings")).to_be_visible()
    button(page, "Undo").click()
    expect(capacity).to_have_value("77")
    carry_over.click()
    expect(capacity).not_to_have_value("77")
    saved(page)
    button(page, re.compile("^Mode “work”")).click()
    expect(field(page, "simulation.strategies.0.modes.work.sequence")).to_have_value(
        re.compile("G1")
    )
    run_study(page, "simulate")
    expect(page.locator(".kw-verdict-basis")).to_contain_text("Simulated under power management")
    assert stats(page, "#results-head")["Net saving"] == by_settings["Net saving"]

    page.goto(address)
    button(page, "2 runs").click()
    page.get_by_role("button", name="Run 1 Optimiser").click()
    expect(page.locator("#results-verdict")).to_contain_text("under a real controller")
    page.get_by_role("link", name="Present").click()
    page.wait_for_selector(".kw-present-figures")
    assert stats(page, ".kw-present")["Net saving"] == saving

    page.goto((tmp_path / "report.html").as_uri())
    assert stats(page, ".opening >  .kw-stats")["Net saving"] == saving
    assert stats(page, ".kw-readings")["Net present value"] == saving
