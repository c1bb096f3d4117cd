"""Each example from the home page, and the supply vessel all the way to a report."""

import re

import pytest
import yaml
from playwright.sync_api import expect

from tests.browser.conftest import RUN_MS
from tests.browser.study_page import (
    SMALL_STUDY,
    button,
    result_tabs,
    saved,
    show_tab,
    stats,
    step,
    take_home,
    write_log,
)

PAYS = re.compile(
    r"^An? [\d,.]+ kWh .*battery.* pays back in [\d.]+ years under a real controller\.$"
)
RAW = re.compile(r"\b[a-z]+_[a-z_]+\b|\b(nan|None|null|undefined)\b|\d\.\d{5}|could not be drawn")


def open_until_it_pays(page, name):
    """The solver's own tests wait for the optimum. Here, Cancel keeps the first checked one."""
    page.goto("/")
    page.locator(".kw-example").filter(has=page.get_by_text(name, exact=True)).click()
    expect(page.locator("#results-verdict")).to_have_text(PAYS, timeout=RUN_MS)
    page.evaluate("document.querySelector('.kw-running button')?.click()")
    page.wait_for_selector("#study:is([data-run-state=cancelled], [data-run-state=done])")
    expect(page.locator(".kw-results-live")).to_be_hidden()


def look_at_every_tab(page):
    for name in result_tabs(page).all_inner_texts():
        show_tab(page, name)
        assert not RAW.search(page.inner_text("#study-results")), name
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name


@pytest.mark.parametrize(
    ("name", "screen"),
    [
        ("Hybrid harbour tug", (1440, 900, False)),
        ("Road ferry", (1024, 768, True)),
        ("Offshore vessel at the quay", (1920, 1080, False)),
    ],
)
def test_one_click_gives_a_verdict_and_its_plots(new_page, axe, name, screen):
    page = new_page(*screen)
    open_until_it_pays(page, name)
    expect(page.locator("[data-tab=operation] .js-plotly-plot .trace").first).to_be_attached()
    assert {"Net saving", "Investment", "Payback"} <= stats(page, "#results-head").keys()
    axe(page)
    look_at_every_tab(page)


def test_the_tug_of_akbarzadeh_et_al(page, open_example, axe):
    open_example(page, "All-electric harbour tug")
    verdict = page.inner_text("#results-verdict")
    sizes = re.search(r"([\d,]+) kWh NMC and (\d+) kWh LTO in parallel: 619.k.EUR", verdict)
    assert [int(kwh.replace(",", "")) for kwh in sizes.groups()] == pytest.approx(
        [1442, 389], abs=2
    )
    assert "Payback" not in stats(page, "#results-head")

    show_tab(page, "Packs")
    lines = page.locator("[data-tab=packs] table").first.locator("tbody tr").all_inner_texts()
    rows = {cells[0]: cells[1:] for line in lines for cells in [line.split("\t")]}
    assert (rows["NMC alone"][0], rows["NMC alone"][-1]) == ("3,000", "705 k EUR")
    assert (rows["LTO alone"][1], rows["LTO alone"][-1]) == ("1,415", "793 k EUR")
    assert rows["Energy cascade"][2] == "433"
    axe(page)
    look_at_every_tab(page)


def test_a_sweep_is_narrowed_and_one_design_is_zoomed_to_single_samples(
    page, open_study, run_study, examples, axe
):
    # The large dredger, with a part of its sweep. `benchmarks/simulator.py` runs the whole.
    folder = examples / "large-dredger"
    fields = yaml.safe_load((folder / "study.yaml").read_text("utf-8"))
    fields["simulation"] |= {"power_kw": [1800], "start_stop": {"start_stop_load": [0.8, 0.5]}}
    open_study(page, fields, {path.name: path for path in folder.glob("*.csv.gz")})
    run_study(page, "simulate")
    step(page, "Loads")
    look_at_every_tab(page)
    show_tab(page, "Designs")
    count = page.locator("#designs-count")
    expect(count).to_contain_text("of 24 designs meet")
    axe(page)
    page.locator("#designs-grid .ag-row[row-index='3'] .ag-cell").first.click()
    place = page.get_attribute("#designs-grid .ag-row[row-index='3']", "row-id")
    expect(page.locator("#designs-chosen")).to_contain_text(f"No. {int(place) + 1}:")

    show_tab(page, "Operation")
    note = page.locator("#operation-note")
    expect(note).to_contain_text("345,600 steps of 3 s")
    plot = page.locator("[data-tab=operation] .js-plotly-plot")
    peak = "plot => Math.max(...plot._fullData.find(t => t.name == 'Load').y.filter(isFinite))"
    assert f"{plot.evaluate(peak):,.0f} kW" in page.locator(".kw-steps, #study").first.inner_text()
    for _ in range(2):
        before, box = note.inner_text(), plot.locator(".nsewdrag").first.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + box["width"] / 30, y, steps=4)
        page.mouse.up()
        expect(note).not_to_have_text(before)
    expect(note).to_contain_text("Every step of 3 s is drawn")

    show_tab(page, "Designs")
    page.get_by_label("Shortest battery life").fill("100")
    expect(count).to_contain_text(re.compile("^(0|None) of"))


def test_a_second_battery_is_sized_beside_the_first(page, open_study, run_study, tmp_path):
    # High enough that both batteries pay.
    gensets = [genset | {"maintenance_per_h": 20} for genset in SMALL_STUDY["gensets"]]
    log = write_log(tmp_path / "day.csv", hours=3, step_s=600)
    open_study(page, SMALL_STUDY | {"gensets": gensets}, {"day.csv": log})
    step(page, "Batteries")
    button(page, "Add a battery").click()
    page.get_by_role("button", name=re.compile("^LFP")).click()
    saved(page)
    run_study(page)
    show_tab(page, "Size")
    best = page.get_by_role("group", name="The best size of each battery")
    expect(best.locator("tbody tr")).to_have_text([re.compile("NMC"), re.compile("LFP")])
    look_at_every_tab(page)
    assert "Difference" in page.get_by_role("group", name="Side by side").inner_text()


def test_the_supply_vessel_from_best_battery_to_report(new_page, axe, tmp_path):
    page = new_page(1920, 1080, dark=True)
    open_until_it_pays(page, "Platform supply vessel")

    show_tab(page, "Controller")
    strategies = page.get_by_role("group", name="Each strategy").locator("tbody tr")
    expect(strategies).to_have_count(8)
    axe(page)
    look_at_every_tab(page)

    verdict, shown = page.inner_text("#results-verdict"), stats(page, "#results-head")
    take_home(page, "Report").save_as(tmp_path / "report.html")
    page.get_by_role("link", name="Present").click()
    expect(page.locator(".kw-present h1")).to_have_text(verdict)
    assert stats(page, ".kw-present")["Investment"] == shown["Investment"]
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body.drawn")
    expect(page.locator(".kw-verdict")).to_have_text(verdict)
    assert stats(page, ".kw-readings")["Net present value"] == shown["Net saving"]
