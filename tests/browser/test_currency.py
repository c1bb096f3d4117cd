"""A study in another currency than the library's."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.study_page import SMALL_STUDY, field, saved, take_home, write_log


def test_the_rate_is_asked_for_and_the_report_lists_it(page, open_study, tmp_path):
    study = SMALL_STUDY | {"currency": "NOK", "batteries": [{"chemistry": "LFP"}]}
    open_study(page, study, {"day.csv": write_log(tmp_path / "day.csv")})
    page.click("#run")
    expect(page.locator(".kw-status")).to_contain_text("How many NOK is one euro?")
    rate = field(page, "economics.per_eur")
    if not rate.is_visible():
        page.get_by_role("tab", name="Prices").click()
    rate.fill("11,7")
    rate.blur()
    saved(page)
    page.click("#run")
    expect(page.locator("#results-verdict")).to_be_visible()
    page.get_by_role("link", name="Skip to Take home").press("Enter")
    expect(page.get_by_role("button", name="Take home")).to_be_focused()
    report = Path(take_home(page, "Report").path()).read_text()
    assert "converted at 11.7 NOK per euro" in report
