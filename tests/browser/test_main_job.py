"""A load file in, plots out, by each method."""

import json

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from app.cli import cli
from tests.browser import ship_logs
from tests.browser.study_page import (
    button,
    drop_on_home,
    enter,
    keep_only_nmc,
    same_gensets,
    step,
    write_log,
)

# What Plotly has drawn in a tab: each trace's name with its two series, plot by plot.
DRAWN = """tab => {
  const plots = [...document.querySelectorAll(`[data-tab=${tab}] .js-plotly-plot`)];
  const series = (values) => (values?.length ? Array.from(values) : []);
  const traces = plots[0]?._fullData;
  return traces?.length && traces.map(t => [t.name, series(t.x), series(t.y)]);
}"""


def first_plot(page, tab):
    page.get_by_role("tablist", name="Results").get_by_role("tab", name=tab).click()
    return page.wait_for_function(DRAWN, arg=tab.lower()).json_value()


def by_command_line(page, command, folder):
    """The page's own study, exported and run again."""
    button(page, "This study").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Export with its load files").click()
    archive, out = folder / f"{command}.zip", folder / command
    download.value.save_as(archive)
    more = ["--check"] * (command == "size")
    ran = CliRunner().invoke(cli, [command, str(archive), "--out", str(out), *more])
    assert ran.exit_code == 0, ran.output
    summary = json.loads((out / "summary.json").read_text())
    (design,) = summary["designs"]
    if check := design["check"]:
        design = check["runs"][check["headline"]]
    return summary, design, pd.read_csv(out / design["schedules"][0]["file"])


def assert_plots_show(page, summary, design, schedule):
    assert design["capacity_kwh"] > 0
    expect(page.locator("#results-verdict")).to_have_text(summary["verdict"])

    steps = len(schedule)
    drawn = {name: np.array(y, float) for name, _, y in first_plot(page, "Operation")}
    wanted = {"Load": schedule.load_kw, "Battery": schedule.battery_kw.clip(lower=0)}
    wanted |= {name: schedule[f"{name}_kw"] for name in ("G1", "G2", "G3")}
    for name, kw in wanted.items():
        assert drawn.get(name, np.zeros(steps))[:steps] == pytest.approx(kw, abs=0.1), name
    # The plot also has the charge before the first step.
    assert drawn["State of charge"][1:] == pytest.approx(schedule.soc, abs=1e-3)

    bars = {name: x for name, x, _ in first_plot(page, "Engines")}
    before, after = (
        bars[summary["baseline"]["label"]],
        bars.get("With battery") or bars["Under the controller"],
    )
    for hours, outcome in ((before, summary["baseline"]), (after, design)):
        assert hours == pytest.approx(list(outcome["running_h_per_year"].values()), abs=0.5)

    cash = {name: y for name, _, y in first_plot(page, "Payback")}["Discounted"]
    # The axis is in thousands or millions, and the curve starts at the investment.
    assert cash[-1] / -cash[0] == pytest.approx(design["npv"] / design["capex"], rel=1e-4)
    assert np.log10(design["capex"] / -cash[0]) % 3 == pytest.approx(0, abs=1e-6)


def test_both_methods_plot_what_the_command_line_writes(page, run_study, tmp_path):
    drop_on_home(page, write_log(tmp_path / "day.csv", hours=3, step_s=600))
    expect(page.locator(".kw-load .js-plotly-plot")).to_be_visible()
    same_gensets(page, "450")
    # High enough that a battery pays for its assumed installation.
    enter(page, {f"gensets.{i}.maintenance_per_h": "40" for i in range(3)})
    keep_only_nmc(page)

    run_study(page, "size")
    assert_plots_show(page, *by_command_line(page, "size", tmp_path))

    step(page, "Method")
    page.click("[data-method-card=simulate]")
    page.get_by_role("checkbox", name="Optimal range").click()
    enter(page, {"simulation.capacity_kwh": "200"})
    run_study(page, "simulate")
    assert_plots_show(page, *by_command_line(page, "simulate", tmp_path))

    button(page, "2 runs").click()
    page.get_by_role("button", name="Run 1 Optimiser").click()
    expect(button(page, "Back to run 2")).to_be_visible()


def test_a_year_of_a_cruise_ship_runs_through_both_methods(page, run_study, ship_log):
    drop_on_home(page, ship_log("cruise-ship-year.csv", ship_logs.cruise_ship))
    expect(page.locator(".kw-load")).to_contain_text("peak 23,333 kW")
    same_gensets(page, "9750")
    keep_only_nmc(page)
    step(page, "Method")
    enter(page, {"sizing.time_limit_s": "3"})
    page.click("[data-method-card=simulate]")
    page.get_by_role("checkbox", name="Optimal range").click()
    enter(page, {"simulation.capacity_kwh": "2000"})

    for method in ("simulate", "size"):
        run_study(page, method)
        expect(page.locator("#results-verdict")).to_contain_text("battery")
        load_kw = {name: y for name, _, y in first_plot(page, "Operation")}["Load"]
        assert np.nanmax(np.array(load_kw, float)) == pytest.approx(23_333, abs=1)
