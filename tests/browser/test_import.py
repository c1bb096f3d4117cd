"""The import screen, from a dropped export to choices that the command line reads the same."""

import zipfile
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from solver.loads.read import read_profiles
from solver.logfiles.inspect import inspect_file
from solver.study.parse import read_study
from tests.browser.study_page import button, drop_on_home, saved


def write_export(path):
    """Six hours of 400 + 200 kW, with an error code, and no rows from the third to the fourth."""
    lines = ["Maschinenbericht", "Zeit;DG1 [kW];DG2 [kW];Propulsion [kW]"]
    for minute in (*range(120), *range(180, 360)):
        time = datetime(2024, 3, 14) + timedelta(minutes=minute)
        lines.append(f"{time:%d.%m.%Y %H:%M};{'-9999' if minute == 30 else '400,0'};200,0;350,0")
    path.write_text("\n".join(lines), "cp1252")
    return path


def stat(page, label):
    return page.locator(".kw-screen .kw-stat", has_text=label).locator(".kw-stat-value")


def control(page, key):
    return page.locator(f'[data-key="{key}"] input:not([type=hidden])').first


def open_screen(page):
    page.locator(".kw-inputs").get_by_role("button", name="Columns and cleaning").click()
    page.wait_for_selector(".kw-import")


def saved_load(page, folder):
    saved(page)
    study_id = page.url.split("/study/")[1].split("?")[0]
    (folder / "study.zip").write_bytes(page.request.get(f"/api/studies/{study_id}/archive").body())
    zipfile.ZipFile(folder / "study.zip").extractall(folder / "study")
    study = read_study(folder / "study" / "study.yaml")
    return study, read_profiles(study)[0]


def test_questions_and_a_dragged_crop_are_saved_in_the_study(page, tmp_path, axe):
    export = write_export(tmp_path / "export.csv")
    drop_on_home(page, export)
    expect(page.locator(".kw-glance")).to_contain_text("3,000 kWh")
    open_screen(page)
    expect(page.locator(".kw-import-found")).to_contain_text("error code -9999 in row 33")
    expect(page.locator("#import-plot .legend")).to_contain_text("Long gap")
    axe(page)

    button(page, "Hold the last reading").click()
    expect(stat(page, "Energy")).to_have_text("3,600 kWh")
    button(page, "That is right").click()
    expect(page.locator(".kw-import-question")).to_have_count(0)

    box = page.locator("#import-plot .nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 6, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 5 / 6, box["y"] + 80, steps=4)
    page.mouse.up()
    expect(button(page, "Use the whole log")).to_be_visible()
    assert float(control(page, "crop_from_h").input_value()) == pytest.approx(1, abs=0.03)
    control(page, "crop_from_h").fill("1")
    control(page, "crop_from_h").press("Enter")
    expect(page.locator(".kw-screen .kw-stats")).to_contain_text("from 2024-03-14 01:00")
    control(page, "crop_to_h").fill("4,5")
    button(page, "Apply").click()
    expect(page.locator(".kw-glance")).to_contain_text("2,100 kWh")

    study, load = saved_load(page, tmp_path)
    assert load.load_kw.sum() * load.step_h == pytest.approx(3.5 * 600)
    assert (study.folder / study.profiles[0].file).read_bytes() == export.read_bytes()


def test_a_file_with_no_times_asks_for_its_step(page, tmp_path):
    (tmp_path / "bare.txt").write_text("Last\n1,5\n2,5\n0,5\n1,5\n")
    drop_on_home(page, tmp_path / "bare.txt")
    open_screen(page)
    expect(page.locator(".kw-screen .bad")).to_contain_text("Give its time step")
    control(page, "step_s").fill("soon")
    control(page, "step_s").press("Enter")
    expect(page.locator(".kw-screen .bad")).to_contain_text("Time step: Must be a number")
    control(page, "step_s").fill("900")
    control(page, "step_s").press("Enter")
    expect(stat(page, "Mean")).to_have_text("1.5 kW")
    control(page, "unit").click()
    page.get_by_role("option", name="MW", exact=True).click()
    expect(stat(page, "Peak")).to_have_text("2,500 kW")
    button(page, "Apply").click()
    expect(page.locator(".kw-glance")).to_contain_text("1,500 kWh")
    assert saved_load(page, tmp_path)[1].load_kw.tolist() == [1500, 2500, 500, 1500]

    with page.expect_download() as download:
        page.get_by_role("link", name="Template CSV").click()
    template = inspect_file(download.value.path())
    assert (template.step_s, template.warnings) == (900, [])


def test_a_file_of_two_ships_asks_which(page, tmp_path):
    lines = ["time,unit,power_kw"]
    for hour, ship, kw in ((0, "ship1", 500), (1, "ship2", 3000)):
        lines += [f"2025-05-05 0{hour}:{minute:02}:00,{ship},{kw}" for minute in range(60)]
    (tmp_path / "fleet.csv").write_text("\n".join(lines))
    drop_on_home(page, tmp_path / "fleet.csv")
    open_screen(page)
    expect(page.locator(".kw-screen .bad")).to_contain_text("“unit” splits the rows")
    button(page, "Only ship1").click()
    expect(stat(page, "Energy")).to_have_text("500 kWh")
    button(page, "Choose other rows").click()
    button(page, "Only ship2").click()
    expect(stat(page, "Energy")).to_have_text("3,000 kWh")
    button(page, "Apply").click()
    expect(page.locator(".kw-glance")).to_contain_text("3,000 kWh")
    assert set(saved_load(page, tmp_path)[1].load_kw) == {3000}
