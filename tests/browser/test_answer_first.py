"""The optimiser's answer comes first, then its check under controllers, then its lower bound."""

from playwright.sync_api import expect

from tests.browser.conftest import RUN_MS
from tests.browser.study_page import drop_on_home, result_tabs, show_tab


def test_the_design_can_be_read_during_the_check_and_the_page_stays_still(start_site, new_page):
    page = new_page(animated=True)

    def places():
        parts = ("#results-verdict", ".kw-results-actions", "#results-tab-list", "#results-body")
        return [(box["x"], box["y"]) for p in parts for box in [page.locator(p).bounding_box()]]

    # A site of its own, since another test's result would come from the cache.
    with start_site() as site:
        page.goto(site.url)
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
        page.goto("about:blank")


def test_an_ocean_ships_log_reaches_its_plots_with_the_defaults(page, run_study, real_data):
    drop_on_home(page, real_data / "ocean-ship-a.xlsx")
    expect(page.get_by_text("Ready to run")).to_be_visible()
    run_study(page)
    expect(page.locator("#results-verdict")).to_contain_text("pay")
    expect(page.locator(".kw-results-live")).to_be_hidden()
    expect(page.get_by_text("Stopped at the time limit")).to_have_count(0)
    for tab in ("Operation", "Size"):
        show_tab(page, tab)
        expect(page.locator("#results-body .js-plotly-plot .trace").first).to_be_attached()
