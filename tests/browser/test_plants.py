"""From the switch on a genset's card to the ranking of the plants."""

from playwright.sync_api import expect

from tests.browser.study_page import button, enter, field, saved, show_tab, step
from tests.solver.optional.ships import IN_MODULES, hand_fields, logged


def test_a_genset_is_made_optional_and_a_smaller_one_is_tried(
    page, open_study, run_study, axe, tmp_path
):
    trip = logged(tmp_path, [500] * 5 + [1100], mode="sea")
    fields = hand_fields(
        profiles=[trip], batteries=[IN_MODULES], fuel={"prices": [{"per_t": 1000}]}
    )
    del fields["gensets"][1]["optional"]
    open_study(page, fields, {"trip.csv": tmp_path / "trip.csv"})
    step(page, "Power plant")
    field(page, "gensets.1.optional").check()
    enter(page, {"gensets.1.optional.cost": "300000"})
    button(page, "Try a smaller genset").click()
    page.get_by_role("button", name="Cat C18").click()
    expect(field(page, "gensets.2.optional.today")).not_to_be_checked()
    enter(page, {"gensets.2.optional.cost": "900000"})
    saved(page)
    run_study(page)
    expect(page.locator("#results-verdict")).to_contain_text("One genset and 25 kWh")
    show_tab(page, "Plants")
    ranking = page.get_by_role("group", name="The plants, from the best to the worst")
    expect(ranking.locator("tbody tr")).to_have_count(4)
    expect(ranking.locator("tbody tr").first).to_contain_text("421 k EUR")
    expect(page.locator(".kw-plant")).to_have_count(4)
    axe(page)
