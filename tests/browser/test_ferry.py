"""A ferry on a timetable, from the home page to its answer."""

from playwright.sync_api import expect

from tests.browser.study_page import button, field, keep_only_nmc, row, saved, step

TIMETABLE = "profiles.0.timetable"
COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"


def test_34_crossings_between_two_quays_take_at_most_25_clicks(page, run_study, axe):
    def enter(path, text):
        # Every field is reached with the mouse, although Tab would need fewer clicks.
        field(page, path).click()
        field(page, path).fill(text)

    page.add_init_script(COUNT_CLICKS)
    page.goto("/")
    button(page, "Ferry on a timetable").click()
    enter(f"{TIMETABLE}.trips", "17")
    enter(f"{TIMETABLE}.trip.0.crossing.distance_nm", "4")
    enter(f"{TIMETABLE}.trip.0.crossing.speed_kn", "12")
    enter(f"{TIMETABLE}.trip.0.crossing.power_kw", "530")
    # 34 x (20 min at 600 kW and 10 min at 70 kW), and 7 h at 30 kW.
    expect(page.locator(".kw-day-figure")).to_contain_text("7,407 kWh")
    expect(page.locator(".kw-day-figure")).to_contain_text("23:00")
    axe(page)

    step(page, "Power plant")
    enter("shores.0.name", "Lavik")
    enter("shores.0.max_kw", "100")
    enter("shores.1.name", "Oppedal")
    enter("shores.1.max_kw", "1200")
    expect(row(page, "shores.0.max_kw")).to_contain_text("the connections give")
    enter("shores.0.max_kw", "2500")
    expect(field(page, "modes.at Oppedal.shore")).to_have_value("Oppedal")
    keep_only_nmc(page)
    saved(page)
    run_study(page)
    expect(page.locator("#results-verdict")).to_contain_text("kWh NMC battery")
    assert 14 <= page.evaluate("clicks") <= 25
