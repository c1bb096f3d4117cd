"""The Payback and Compare tabs, Present and the downloads, on results that are made by hand."""

import csv
import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.study_page import button, stats, take_home
from tests.builders import battery, genset, profile
from tests.components import samples
from tests.components.export.readers import by_name

LOG = "time_s,load_kw\n" + "".join(f"{3600 * i},{kw}\n" for i, kw in enumerate(samples.LOAD_KW))


@pytest.fixture
def show(page, kept):
    """Keeps results as the runs of a new study, and opens the last at a tab."""

    def open_tab(tab, *results, name="Test vessel"):
        draft = {
            "name": name,
            "gensets": [genset("G1"), genset("G2")],
            "batteries": [battery()],
            "profiles": [profile(runs_per_year=1000)],
            "fuel": {"prices": [{"per_t": 1000}]},
            "economics": {"life_years": 10},
        }
        study = kept.store.create(draft)
        kept.store.add_file(study.id, "trip.csv", io.BytesIO(LOG.encode()))
        runs = [kept.runs.adopt(study.id, result) for result in results]
        page.goto(f"/study/{study.id}?run={runs[-1].id}")
        page.get_by_role("tab", name=tab).click()
        page.wait_for_selector(f"[data-tab={tab.lower()}]")
        return runs

    return open_tab


def slide(page, name, key, times=1):
    for _ in range(times):
        page.get_by_role("slider", name=name).press(key)


def test_page_report_and_workbook_agree_and_names_stay_text(page, new_page, show, axe, tmp_path):
    result = samples.paying(
        ("=1+1", "<b>x</b>"), economics={"life_years": 10, "discount_rate": 0.1}
    )
    show("Payback", result, name="<b>x</b> =1+1")
    expect(page.locator(".js-plotly-plot .annotation-text").first).to_contain_text("after 5 years")
    on_page = stats(page, ".kw-readings")
    assert on_page["Net present value"] == "22.9 k EUR"
    axe(page)

    workbook = take_home(page, "Workbook")
    assert workbook.suggested_filename == "b-x-b-1-1-workbook.xlsx"
    summary = openpyxl.load_workbook(io.BytesIO(workbook.path().read_bytes()))["Summary"]
    assert summary["A1"].value == "<b>x</b> =1+1"
    assert by_name(summary)["Net present value"][0] == pytest.approx(22_891.34)

    schedule = take_home(page, "trip")
    assert schedule.suggested_filename == "b-x-b-1-1-200-kwh-b-trip.csv"
    rows = list(csv.DictReader(schedule.path().read_text().splitlines()))
    assert [float(row["battery_kw"]) for row in rows] == [-100, 100, 0, 0]
    assert "'=1+1_kw" in rows[0]

    take_home(page, "Report").save_as(tmp_path / "report.html")
    report, asked = new_page(), []
    report.context.set_offline(True)
    report.on("request", lambda request: asked.append(request.url))
    report.goto((tmp_path / "report.html").as_uri())
    report.wait_for_selector("body.drawn")
    assert stats(report, ".kw-readings") == on_page
    expect(report.locator("h1")).to_have_text("<b>x</b> =1+1")
    assert "<b>x</b>" in report.locator(".ytick text").all_text_contents()
    with report.expect_download() as plot:
        cash = report.get_by_role("group", name="Cumulative cash flow")
        cash.get_by_role("button", name="Download as SVG").click()
    assert plot.value.suggested_filename == "cumulative-cash-flow.svg"
    assert "Breaks even" in plot.value.path().read_text()
    assert [url for url in asked if not url.startswith(("data:", "blob:"))] == [report.url]

    report.emulate_media(media="print")
    a4_between_margins_px = 170 / 25.4 * 96
    edges = report.eval_on_selector_all(
        "table, .main-svg", "all => all.map(one => one.getBoundingClientRect().right)"
    )
    assert max(edges) <= a4_between_margins_px


def test_present_follows_its_sliders_with_no_new_run(page, show, kept, axe):
    (run,) = show("Payback", samples.paying())
    page.get_by_role("link", name="Present").click()
    expect(page.locator("h1")).to_have_text("A 200 kWh B battery pays back in 5 years.")
    expect(page.locator(".kw-present .js-plotly-plot")).to_have_count(3)
    axe(page)
    slide(page, "Fuel price", "End")
    expect(page.locator("h1")).to_have_text("A 200 kWh B battery pays back in 2.5 years.")
    expect(page.locator("#present-curve .annotation-text")).to_contain_text("after 2.5 years")
    assert stats(page, ".kw-present")["Net saving"] == "300 k EUR"
    page.get_by_role("button", name="Reset").click()
    expect(page.locator("h1")).to_contain_text("in 5 years")
    page.get_by_role("link", name="Close").click()
    expect(page.locator("#results-verdict")).to_contain_text("in 5 years")
    assert len(kept.runs.of_study(run.study_id)) == 1


CLIPPED = """() => [...document.querySelectorAll(".kw-stage :is(h1, h3, dt, dd, p)")]
    .filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"""
LINES = (
    "all => all.map(e => Math.round(e.offsetHeight / parseFloat(getComputedStyle(e).lineHeight)))"
)


@pytest.mark.parametrize("size", [(1920, 1080), (1024, 768)])
def test_present_shows_its_figures_and_titles_whole(page, show, size):
    dear = {"batteries": [battery("B", cost_per_kwh=25_200)], "fuel": {"prices": [{"per_t": 9e4}]}}
    (run,) = show("Payback", samples.paying(currency="NOK", **dear))
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.goto(f"/present/{run.id}")
    expect(page.locator(".kw-present .js-plotly-plot")).to_have_count(3)
    assert stats(page, ".kw-present")["Investment"] == "5.04 M NOK"
    assert page.evaluate(CLIPPED) == []
    assert page.locator(".kw-stage .kw-stat-value").evaluate_all(LINES) == [1] * 5


def test_a_stored_run_can_be_checked_and_the_check_is_listed(page, show, kept):
    first, _ = show("Payback", samples.paying(), samples.paying())
    page.goto(f"/study/{first.study_id}?run={first.id}")
    button(page, "Check under a real controller").first.click()
    expect(page.locator("#results-verdict")).to_contain_text("controller", timeout=600_000)
    page.wait_for_selector("#study[data-run-state=done]")
    check = kept.runs.latest(first.study_id)
    page.wait_for_selector(f"#study-results [data-run='{check.id}']")
    expect(page.locator("#results-verdict")).to_have_text(check.verdict)
    assert "perfect knowledge" in kept.runs.verdicts()[first.study_id]
    button(page, "3 runs").click()
    listed = page.locator(".kw-run-entry")
    expect(listed.locator("strong")).to_have_text(["Run 3", "Run 2", "Run 1"])
    expect(listed.first).to_contain_text("Controller check of run 1")
    page.keyboard.press("Escape")
    button(page, "Back to run 1").click()
    page.wait_for_selector(f"#study-results [data-run='{first.id}']")


def test_sizing_again_takes_the_chosen_prices_and_pins_the_old_run(page, show, kept):
    (run,) = show("Payback", samples.paying())
    shades = page.locator("#payback-map .nsewdrag")
    box = shades.bounding_box()
    shades.click(position={"x": 0.75 * box["width"], "y": 0.8 * box["height"]}, force=True)
    expect(page.locator("#payback-answer")).to_contain_text("saves 252 k EUR")
    page.get_by_role("button", name="Size again").click()
    page.wait_for_selector(f"#study:not([data-run='{run.id}'])")
    again = kept.runs.latest(run.study_id)
    kept.runs.cancel(again.id)
    assert again.draft["fuel"]["prices"][0]["per_t"] == 1500
    assert again.draft["batteries"][0]["cost_per_kwh"] == 240
    assert kept.runs.status(run.id).pinned


def test_runs_are_pinned_named_and_taken_from_another_study(page, show, kept, axe):
    sister = kept.store.create({"name": "<i>Sister</i> ship"})
    stopped = samples.changed(samples.paying(currency="NOK"), ended="time_limit")
    kept.runs.adopt(sister.id, stopped)
    first, _ = show("Compare", samples.paying(fuel={"prices": [{"per_t": 2000}]}), samples.paying())
    page.get_by_label("Run 1, sized").check()
    differing = page.get_by_role("group", name="Inputs that differ").locator("tbody td")
    expect(differing).to_have_text(["Fuel prices, row 1: fuel price", "1,000 EUR/t", "2,000 EUR/t"])
    payback = page.locator("tr", has=page.get_by_text("Payback", exact=True)).locator("td")
    expect(payback).to_have_text(["Payback", "5 years", "2.5 years", "−2.5 years"])
    expect(page.locator(".kw-compare .legendtext")).to_have_count(2)
    assert kept.runs.status(first.id).pinned

    button(page, "Name Run 1").click()
    name = page.get_by_role("dialog").get_by_label("Name")
    name.fill("x" * 61)
    name.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("61 characters")
    name.fill("<b>Costly</b> fuel")
    name.press("Enter")
    heads = page.locator(".kw-compare-head")
    expect(heads.last).to_contain_text("Run 1: <b>Costly</b> fuel")
    expect(page.locator(".kw-compare .legendtext").last).to_contain_text("<b>Costly</b>")

    page.get_by_label("Compare with another study").first.fill("Sister")
    page.get_by_role("option", name="<i>Sister</i> ship").click()
    page.get_by_label("Its run").first.click()
    page.get_by_role("option", name="Run 1,").click()
    expect(heads.nth(1)).to_contain_text("<i>Sister</i> ship · Run 1")
    expect(heads.nth(1)).to_contain_text("Stopped at the time limit")
    expect(page.locator(".kw-compare .kw-note")).to_contain_text("EUR and NOK")
    axe(page)
    page.get_by_role("checkbox", name="Sister").uncheck()
    expect(heads).to_have_count(2)
    button(page, "2 runs").click()
    expect(page.locator(".kw-run-entry strong").last).to_have_text("Run 1: <b>Costly</b> fuel")


def test_a_download_that_does_not_exist_gets_a_sentence(page, show):
    (run,) = show("Payback", samples.none_pays())
    expect(page.get_by_text("nothing to pay back")).to_be_visible()
    for address in (
        "gone/report.html",
        f"{run.id}/workbook.xlsx?design=2",
        f"{run.id}/schedule.csv?way=x",
    ):
        answer = page.request.get(f"/api/runs/{address}")
        assert answer.status == 404
        assert "run" in answer.json()["error"]
