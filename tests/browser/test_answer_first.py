"""The optimiser's answer comes first, then its check under controllers, then its lower bound."""

import numpy as np
from playwright.sync_api import expect
from typer.testing import CliRunner

from app.cli import cli
from app.jobs.cache import ResultCache
from solver.loads.read import read_profiles
from solver.study.parse import read_study
from tests.browser.conftest import RUN_MS
from tests.browser.ship_logs import ocean_ship
from tests.browser.study_page import drop_on_home, result_tabs, show_tab


def test_the_design_can_be_read_during_the_check_and_the_page_stays_still(site, new_page):
    page = new_page(animated=True)

    def places():
        parts = ("#results-verdict", ".kw-results-actions", "#results-tab-list", "#results-body")
        return [(box["x"], box["y"]) for p in parts for box in [page.locator(p).bounding_box()]]

    # If another test has solved this example, its result would come from the cache.
    ResultCache(site.data / "cache").clear()
    page.goto("/")
    page.locator(".kw-example").filter(has_text="LNG supply vessel").first.click()
    tuning, verdict = (
        page.get_by_text("Tuning the controllers", exact=True),
        page.locator("#results-verdict"),
    )
    expect(tuning).to_be_visible(timeout=RUN_MS)
    expect(verdict).not_to_contain_text("pays back")
    before, tabs = places(), result_tabs(page).all_inner_texts()
    show_tab(page, "Size")

    expect(verdict).to_contain_text("pays back", timeout=RUN_MS)
    expect(page.locator("[data-tab=size]")).to_contain_text("under the controller")
    page.wait_for_selector("#study[data-run-state=done]", timeout=RUN_MS)
    expect(page.locator(".kw-results-live")).to_be_hidden()
    expect(page.get_by_role("cell", name="Being checked")).to_have_count(0)
    assert (places(), result_tabs(page).all_inner_texts()) == (before, tabs)


def test_an_ocean_ships_log_gives_plots_and_at_most_12_starts_a_day_with_the_defaults(
    page, run_study, ship_log, kept, tmp_path
):
    drop_on_home(page, log := ship_log("ocean-ship-a.xlsx", ocean_ship))
    expect(page.get_by_text("Ready to run")).to_be_visible()
    run_study(page)
    expect(page.locator("#results-verdict")).to_contain_text("pay")
    expect(page.locator(".kw-results-live")).to_be_hidden()
    expect(page.get_by_text("Stopped at the time limit")).to_have_count(0)
    for tab in ("Operation", "Size"):
        show_tab(page, tab)
        expect(page.locator("#results-body .js-plotly-plot .trace").first).to_be_attached()

    result = kept.runs.result(page.get_attribute("#study", "data-run"))
    best = result.summary.designs[result.summary.best]
    # A battery pays on the recorded log. The synthetic one, in `tmp_path`, has a steadier load.
    assert best.under_controller or log.is_relative_to(tmp_path)
    for outcome in (best, best.headline):
        assert max(outcome.starts_per_year.values()) <= 12 * 365
    # The command line proposes the same study, so this long run is made only once.
    made = CliRunner().invoke(cli, ["new", str(log), "--out", str(tmp_path / "study.yaml")])
    assert made.exit_code == 0, made.output
    proposed = read_study(tmp_path / "study.yaml")
    # Only the command line writes down which column it has read.
    wording = {"assumed": True, "profiles": {0: {"file", "load"}}}
    assert proposed.model_dump(exclude=wording) == result.study.model_dump(exclude=wording)
    assert np.array_equal(read_profiles(proposed)[0].load_kw, result.loads[0].load_kw)
