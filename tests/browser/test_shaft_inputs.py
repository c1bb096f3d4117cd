"""A fishing boat with one shaft, entered from an empty study. Nothing is solved."""

from playwright.sync_api import expect

from tests.browser.study_page import button, drop, enter, field, row, saved, step


def test_a_boat_with_a_shaft_and_no_gensets(page, axe, tmp_path):
    page.goto("/")
    page.get_by_text("Start without a log").click()
    step(page, "Power plant")
    button(page, "Add a shaft").click()
    field(page, "main_engines.0.rated_kw").fill("800")
    # 0.0075 EUR an hour for each kW.
    expect(field(page, "main_engines.0.maintenance_per_h")).to_have_value("6")
    field(page, "shafts.0.shaft_machine").check()
    enter(page, {"shafts.0.shaft_machine.rated_kw": "200", "shafts.0.name": "centre"})
    field(page, "shafts.0.name").press("Enter")
    diagram = page.get_by_role("img", name="Single-line diagram")
    for label in ("800 kW", "200 kW", "PTO", "PTI", "centre"):
        expect(diagram).to_contain_text(label)
    axe(page)

    step(page, "Loads")
    button(page, "No log yet").click()
    page.get_by_label("Propeller (kW), row 2").fill("500")
    # 3 h at 500 kW and 5 h at 300.
    expect(page.locator(".kw-screen")).to_contain_text("3,000 kWh")
    button(page, "Add this load").click()
    expect(page.locator(".kw-glance-shaft")).to_contain_text("mean 250 kW")
    expect(page.get_by_role("heading", name="Ready to run")).to_be_visible()

    rows = "".join(f"{60 * i},{50 + i % 7},{20 + i % 5},150\n" for i in range(60))
    log = tmp_path / "trip.csv"
    log.write_text(f"time_s,Hotel load (kW),Shaft torque (kNm),Shaft rpm\n{rows}")
    drop(page, log)
    expect(row(page, "profiles.1.shaft_load.centre")).to_contain_text("with Shaft rpm")
    # 22 kNm at 150 rpm.
    expect(page.locator(".kw-glance-shaft").last).to_contain_text("mean 346 kW")
    button(page, "Columns and cleaning").click()
    question = page.locator(".kw-import-question", has_text="centre")
    question.get_by_role("button").click()
    expect(question).to_be_hidden()
    button(page, "Apply").click()
    expect(field(page, "profiles.1.shaft_load.centre")).to_have_value(
        '["Shaft torque (kNm)", "Shaft rpm"]'
    )
    saved(page)
    step(page, "Power plant")
    expect(row(page, "gensets.0.rated_kw")).to_have_count(0)
