"""Editing a study. None of these needs the solver."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.study_page import SMALL_STUDY, button, drop, field, row, saved, step, write_log


@pytest.fixture
def page(page, open_study, tmp_path):
    open_study(page, SMALL_STUDY, {"day.csv": write_log(tmp_path / "day.csv")})
    return page


def test_slow_answers_take_neither_keys_nor_focus(page):
    step(page, "Power plant")
    # Requests wait here, unanswered, until the route is lifted.
    page.route("**/page", lambda route: None)
    rating = field(page, "gensets.0.rated_kw")
    with page.expect_request("**/page"):
        rating.fill("7")
        rating.press("Enter")
    page.keyboard.type("50,5")
    page.unroute("**/page")
    saved(page)
    expect(rating).to_be_focused()
    expect(rating).to_have_value("750,5")
    rating.blur()
    expect(rating).to_have_value("750.5")


def test_lists_can_be_added_to_and_a_removal_undone(page, tmp_path):
    drop(page, write_log(tmp_path / "winter.csv", 2), write_log(tmp_path / "summer.csv", 3))
    expect(field(page, "profiles.2.name")).to_have_value("summer")
    expect(page.locator(".kw-load .js-plotly-plot")).to_have_count(3)

    step(page, "Power plant")
    field(page, "gensets.1.engine").select_option("own:table")
    row(page, "gensets.1.fuel_curve.sfoc_g_kwh").get_by_label("SFOC (g/kWh), row 1").fill("340")
    button(page, "Duplicate G2").click()
    button(page, "Remove G3").click()
    button(page, "Undo").click()
    copied = row(page, "gensets.2.fuel_curve.sfoc_g_kwh").get_by_label("SFOC (g/kWh), row 1")
    figures = button(page.get_by_role("group", name="G3"), "Its figures")
    if figures.get_attribute("aria-expanded") == "false":
        figures.click()
    expect(copied).to_have_value("340")

    step(page, "Batteries")
    button(page, "Add a battery").click()
    page.get_by_role("button", name="LTO 700 EUR/kWh").click()
    expect(field(page, "batteries.1.cost_per_kwh")).to_have_attribute("placeholder", "700")

    step(page, "Method")
    page.click("[data-method-card=simulate]")
    page.get_by_role("checkbox", name="Optimal range").click()
    field(page, "simulation.capacity_kwh").fill("100 to 500 step 100")
    field(page, "simulation.strategies.0.load_range").fill("60/95; 70/90")
    # Two batteries, five sizes and two ranges.
    expect(page.locator("header")).to_contain_text("Simulator, 20 designs")


def test_two_people_never_overwrite_each_other_unawares(page, new_page):
    page.allowed_errors.append("ERR_FAILED")
    other = new_page()
    other.goto(page.url)
    page.route("**/page", lambda route: route.abort())
    field(page, "profiles.0.days_per_year").fill("100")
    expect(page.get_by_text("The server does not answer")).to_be_visible()
    field(other, "profiles.0.days_per_year").fill("200")
    saved(other)
    page.unroute("**/page")

    expect(page.get_by_text("Someone else changed this study")).to_be_visible()
    expect(page.locator(".kw-saved")).to_have_text("Not saved")
    button(page, "Save mine as a copy").click()
    expect(page.locator("h1")).to_have_text("Launch (copy)")
    expect(field(page, "profiles.0.days_per_year")).to_have_value("100")
    other.reload()
    expect(field(other, "profiles.0.days_per_year")).to_have_value("200")


def test_every_step_fits_a_small_screen_and_works_by_keyboard(page, axe):
    page.set_viewport_size({"width": 1024, "height": 768})
    for at, title in enumerate(["Loads", "Power plant", "Batteries", "Prices", "Method"]):
        page.emulate_media(color_scheme="dark" if at % 2 else "light", reduced_motion="reduce")
        expect(page.get_by_role("tabpanel", name=title)).to_be_visible()
        page.locator(".kw-fold > .kw-fold-head").first.press("Enter")
        expect(page.locator("#run")).to_be_in_viewport(ratio=1)
        assert page.locator(".kw-step").evaluate("e => e.scrollWidth <= e.clientWidth")
        axe(page)
        page.get_by_role("tab", name=title).press("ArrowRight")


def paste(cell, text):
    cell.focus()
    cell.evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            const how = {clipboardData, bubbles: true, cancelable: true};
            input.dispatchEvent(new ClipboardEvent("paste", how));
        }""",
        text,
    )
    saved(cell.page)


def test_a_pasted_table_replaces_the_old_one_and_is_asked_about(page):
    step(page, "Power plant")
    field(page, "gensets.0.rated_kw").fill("0,6 MW")
    field(page, "gensets.0.rated_kw").blur()
    field(page, "gensets.0.engine").select_option("own:table")
    expect(field(page, "gensets.0.rated_kw")).to_have_value("600")
    cells = row(page, "gensets.0.fuel_curve.sfoc_g_kwh").locator("input")

    def table():
        return " ".join(cells.evaluate_all("all => all.map(cell => cell.value)")).strip()

    for text in (
        "Load\tSFOC\r\n%\tg/kWh\r\n25\t240\r\n50\t215\r\n100\t205\r\n",
        "Load\t25\t50\t100\nSFOC\t240\t215\t205",
        "load,sfoc\n25,240\n50,215\n100,205",
        "25 % 240\n50 % 215\n100 % 205",
    ):
        paste(cells.first, text)
        assert table() == "25 240 50 215 100 205"
    paste(cells.first, "25\t150\t240\n50\t300\t215\n100\t600\t205")
    expect(page.get_by_text("Copy just two columns")).to_be_visible()
    button(page, "Remove row 2").click()
    saved(page)
    assert table() == "25 240 100 205"
    page.keyboard.press("Control+z")
    expect(cells).to_have_count(8)

    page.click("#run")
    expect(page.locator(".kw-status")).to_contain_text("at the shaft or electrical")
    button(page, "Electrical").click()
    expect(field(page, "gensets.0.generator_efficiency")).to_have_attribute("placeholder", "100")
    expect(page.locator(".kw-status")).not_to_contain_text("at the shaft or electrical")


def test_the_keyboard_skips_ahead_keeps_its_place_and_undoes(page):
    page.reload()
    saved(page)
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the results")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator(".kw-output")).to_be_focused()

    step(page, "Power plant")
    button(page, "Remove G2").press("Enter")
    expect(button(page, "Details of G1")).to_be_focused()
    button(page, "Remove G1").press("Enter")
    expect(page.locator(".kw-step button:focus")).to_contain_text(re.compile("Propose|Add"))
    for name in ("G1", "G2"):
        page.keyboard.press("Control+z")
        expect(button(page, f"Remove {name}")).to_be_visible()
