"""Finding things on the study page."""

import math

SMALL_STUDY = {
    "name": "Launch",
    "profiles": [{"name": "day", "file": "day.csv", "days_per_year": 300}],
    "gensets": [{"name": "G1", "rated_kw": 600}, {"name": "G2", "rated_kw": 600}],
    "batteries": [{"chemistry": "NMC"}],
}


def write_log(path, hours=4, step_s=300):
    """A synthetic log that swings between 60 and 700 kW."""
    rows = (
        f"{t},{60 + 640 * max(0, math.sin(t / 1500)) ** 4:.1f}\n"
        for t in range(0, hours * 3600, step_s)
    )
    path.write_text("time_s,load_kw\n" + "".join(rows))
    return path


def row(page, path):
    return page.locator(f'[data-field="{path}"]')


def field(page, path):
    return row(page, path).locator("input, select").first


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def step(page, title):
    page.get_by_role("tablist", name="Steps").get_by_role("tab", name=title).click()


def saved(page):
    page.wait_for_selector("#study[data-saved=true]")


def drop(page, *paths):
    page.locator(".kw-drop-zone input").set_input_files(paths)


def drop_on_home(page, *paths):
    page.goto("/")
    drop(page, *paths)
    page.wait_for_selector("#study")


def enter(page, values):
    for path, text in values.items():
        field(page, path).fill(text)


def same_gensets(page, rated_kw):
    """Types the first one's rating, and copies its figures to the others."""
    step(page, "Power plant")
    field(page, "gensets.0.rated_kw").fill(rated_kw)
    button(page, "Copy its figures to…").first.click()
    button(page, "All other gensets").click()
    saved(page)


def keep_only_nmc(page):
    step(page, "Batteries")
    for name in ("LTO", "LFP"):
        button(page, f"Remove {name}").click()
        saved(page)


def result_tabs(page):
    return page.get_by_role("tablist", name="Results").get_by_role("tab")


def show_tab(page, name):
    result_tabs(page).filter(has_text=name).click()
    page.wait_for_selector(f"[data-tab={name.lower()}]")


def stats(page, within):
    texts = page.locator(f"{within} .kw-stat").all_inner_texts()
    return dict(text.split("\n")[:2] for text in texts)


def take_home(page, item):
    page.get_by_role("button", name="Take home").click()
    with page.expect_download() as waiting:
        page.get_by_role("menuitem", name=item).first.click()
    return waiting.value
