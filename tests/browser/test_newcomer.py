"""What somebody does on their first day: ask whether a battery pays, and make mistakes."""

import re

from playwright.sync_api import expect

from tests.browser import ship_logs
from tests.browser.study_page import (
    button,
    drop,
    drop_on_home,
    enter,
    field,
    row,
    same_gensets,
    saved,
    step,
    write_log,
)


def test_a_workbook_and_three_ratings_say_whether_a_battery_pays(page, run_study, ship_log, axe):
    drop_on_home(page, ship_log("ocean-ship-b.xlsx", ship_logs.ocean_ship))
    # The auxiliary load, and not the shaft's 4,700 kW.
    expect(page.locator(".kw-load")).to_contain_text("peak 856 kW")
    axe(page)

    button(page, "Enter the ratings").click()
    expect(field(page, "gensets.0.rated_kw")).to_be_focused()
    expect(row(page, "gensets.0.rated_kw")).to_contain_text("assumed")
    enter(page, {f"gensets.{i}.rated_kw": "600" for i in range(3)})
    expect(page.get_by_text("1,800 kW installed")).to_be_visible()
    expect(row(page, "gensets.2.rated_kw")).not_to_contain_text("assumed")
    step(page, "Method")
    enter(page, {"sizing.time_limit_s": "3"})

    run_study(page)
    # One genset at two thirds of its rating leaves a battery almost nothing to save.
    # The wording says whether every size was tried in the time.
    expect(page.locator("#results-verdict")).to_contain_text(re.compile("No battery (that )?pays"))
    page.locator(".kw-verdict").get_by_text(re.compile(r"\d+ assumptions")).click()
    expect(page.locator(".kw-verdict").get_by_text("Fuel costs 750 EUR")).to_be_visible()


def test_mistakes_are_explained_and_lose_nothing(page, tmp_path, axe):
    (photo := tmp_path / "photo.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    page.goto("/")
    drop(page, photo)
    expect(page.get_by_role("alert")).to_contain_text("photo.png")
    (crew := tmp_path / "crew.csv").write_text("name,rank\nAnna,master\nBo,cook\n")
    drop(page, crew)
    expect(page.get_by_text("“crew” cannot be read yet")).to_be_visible()
    button(page, "Remove it").click()
    saved(page)
    drop(page, write_log(tmp_path / "day.csv", hours=24, step_s=60))
    expect(page.get_by_text("Ready to run")).to_be_visible()

    step(page, "Power plant")
    field(page, "gensets.0.rated_kw").fill("")
    step(page, "Prices")
    enter(page, {"economics.discount_rate": "7,5", "fuel.prices.0.per_t": "1,050"})
    page.click("#run")
    expect(page.get_by_text("2 things to fix before the run")).to_be_visible()
    expect(field(page, "economics.discount_rate")).to_have_value("7.5")
    expect(field(page, "fuel.prices.0.per_t")).to_have_value("1,050")
    expect(row(page, "fuel.prices.0.per_t")).to_contain_text("could be 1.05 or 1050")
    axe(page)
    enter(page, {"fuel.prices.0.per_t": "1050"})
    button(page, "Power plant: G1, Rating").click()
    expect(field(page, "gensets.0.rated_kw")).to_be_focused()

    same_gensets(page, "20")
    expect(page.locator(".kw-load")).to_contain_text("640 kW above the 60 kW")
    page.click("#run")
    failure = page.get_by_role("alert").filter(has_text="Run 1 failed")
    expect(failure).to_contain_text(re.compile(r"into “day”.*\d kW|\d kW.*into “day”"))

    same_gensets(page, "400")
    address = page.url
    page.go_back()
    expect(page.locator("h1")).to_have_text("Will a battery pay on this ship?")
    page.go_forward()
    expect(field(page, "gensets.2.rated_kw")).to_have_value("400")
    assert page.url == address

    # At this price a battery pays. Its lower bound outlasts any test, so only Cancel ends the run.
    step(page, "Prices")
    enter(page, {"fuel.prices.0.per_t": "6000"})
    step(page, "Method")
    enter(page, {"sizing.gap": "0", "sizing.time_limit_s": "3000"})
    button(page, "Run with the current inputs").click()
    expect(page.locator(".kw-running")).to_be_visible()
    page.reload()
    expect(page.locator("#results-verdict")).to_be_visible()
    button(page, "Cancel").click()
    expect(page.get_by_text("This is the best design found so far.")).to_be_visible()
    expect(page.locator("#results-verdict")).to_be_visible()

    enter(page, {"sizing.max_capacity_kwh": "50"})
    expect(page.get_by_text("Out of date.")).to_be_visible()
    button(page, "Undo the changes").click()
    expect(page.get_by_text("Out of date.")).to_be_hidden()
