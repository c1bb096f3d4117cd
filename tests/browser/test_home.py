from playwright.sync_api import expect

from tests.browser.study_page import SMALL_STUDY, button, drop_on_home, field, saved, write_log


def test_studies_are_found_renamed_copied_deleted_and_exported(page, open_study, axe, tmp_path):
    name = "<b>Heron</b>"
    open_study(page, SMALL_STUDY | {"name": name}, {"day.csv": write_log(tmp_path / "day.csv")})
    page.get_by_role("link", name="Keelwatt").click()
    expect(page.locator(".kw-example").first).to_contain_text("Hopper dredger")
    expect(page.locator(".kw-example").first).to_contain_text("Synthetic load")
    listed = page.locator(".kw-studies a strong")

    button(page, f"Rename {name}").click()
    page.get_by_role("dialog").get_by_label("Name").fill("Grey Heron")
    page.keyboard.press("Enter")
    button(page, "Duplicate Grey Heron").click()
    expect(button(page, "Delete Grey Heron (copy)")).to_be_visible()
    page.get_by_label("Search the studies").fill("heron copy")
    expect(listed).to_have_text(["Grey Heron (copy)"])
    button(page, "Delete Grey Heron (copy)").click()
    expect(listed).to_have_count(0)
    button(page, "Undo").click()
    expect(listed).to_have_count(1)
    axe(page)

    with page.expect_download() as download:
        page.get_by_role("link", name="Export Grey Heron (copy)").click()
    download.value.save_as(tmp_path / "heron.zip")
    drop_on_home(page, tmp_path / "heron.zip")
    expect(page.locator("h1")).to_have_text("Grey Heron (copy)")
    expect(page.get_by_text("Ready to run")).to_be_visible()


def test_a_study_can_begin_with_no_log(page):
    page.goto("/")
    button(page, "Start without a log").click()
    button(page, "Build one from activities").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    page.goto("/study/0123456789abcdef")
    expect(page.get_by_text("There is no study at this address")).to_be_visible()


def test_everything_stays_under_a_url_prefix(page, start_site, tmp_path):
    with start_site(URL_PREFIX="/tools/keelwatt") as site:
        home, asked = f"{site.url}/tools/keelwatt/", []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(home)
        page.locator("input[type=file]").set_input_files(write_log(tmp_path / "day.csv"))
        field(page, "name").fill("Petrel")
        page.keyboard.press("Enter")
        saved(page)
        page.reload()
        page.get_by_role("link", name="Keelwatt").click()
        page.get_by_role("link", name="Petrel Not run yet").click()
        expect(page.locator("h1")).to_have_text("Petrel")
        page.close()
    assert [url for url in asked if not url.startswith((home, "data:", "blob:"))] == []
