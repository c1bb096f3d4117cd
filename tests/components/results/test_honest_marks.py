"""Colours, marks and labels that a reader would otherwise take the wrong way."""

import plotly.graph_objects as go

from components.export.report import report_html
from components.plots.controllers import shares_plot
from components.plots.operation import operation_plot
from components.plots.profile import profile_plot
from components.plots.sweep import sweep_plot
from components.results.header import header
from components.results.present import present_page
from components.results.sweep import narrowed
from components.ui import theme
from components.views.names import design_names
from components.views.remarks import remarks
from components.views.schedules import schedules_of
from components.views.view import View
from solver.results.summary import SimulationDetail
from solver.study.strategies import strategies
from tests.components import samples
from tests.components.reading import text

FIRST, SECOND = list(strategies())[:2]


def swept(*changes):
    result = samples.paying()
    simulated = {"sizing": None, "simulation": SimulationDetail(), "strategy": FIRST}
    designs = [result.summary.designs[0].model_copy(update=simulated | c) for c in changes]
    return View(samples.changed(result, designs=designs, method="simulate"), 0)


def markers(view):
    """Each design's colour and shape."""
    figure = sweep_plot(view, range(len(view.summary.designs)), design_names(view.summary))
    assert go.Figure(figure).data
    return {
        place: (trace["marker"]["color"], shape)
        for trace in figure["data"]
        if "hovertext" in trace
        for place, shape in zip(trace["customdata"], trace["marker"]["symbol"], strict=True)
    }


def test_the_scatter_has_a_colour_for_each_strategy_and_a_shape_for_each_battery():
    found = markers(swept({}, {"strategy": SECOND}, {"battery": "C"}))
    assert found[0][0] == found[2][0] != found[1][0]
    assert found[0][1] == found[1][1] != found[2][1]
    assert markers(swept({"strategy": SECOND}))[0] == found[1]


def test_a_design_that_passes_at_a_loss_says_so():
    view = swept({}, {"npv": -50_000}, {"npv": None})
    _, rows, count = narrowed(view, "all", "capex")
    said = [row["why"] for row in rows]
    assert all("criteria" in why for why in said)
    assert ["Loses 50 k EUR" in why for why in said] == [False, True, False]
    assert "3 of 3" in count and "1 loses" in count
    assert said[1] in report_html(view)


def test_a_bar_that_is_cut_off_is_marked_and_gives_its_value():
    layout = shares_plot(["a", "b", "c"], [0.7, -0.5, -2.3], [True, True, False])["layout"]
    saves, loses, cut = (label["text"] for label in layout["annotations"][:3])
    assert saves == "70%"
    assert "no saving" in loses
    assert all(fact in cut for fact in ("−230%", "cut off", "rule"))
    gaps = [shape for shape in layout["shapes"] if shape["line"]["color"] == theme.PAPER]
    assert {round((gap["y0"] + gap["y1"]) / 2) for gap in gaps} == {2}


def test_a_mode_has_one_colour_before_and_after_the_run():
    view = View(samples.two_sections(), 0)
    schedule = schedules_of(view)[0]
    *areas, _ = profile_plot(schedule.load, [], list(view.study.modes))["data"]
    traces = operation_plot(view.study, schedule)["data"]
    bands = next(t for t in traces if t["type"] == "heatmap" and t["name"] == "Mode")
    assert [area["fillcolor"] for area in areas] == [c for _, c in bands["colorscale"][1:3]]


def test_a_failed_run_is_nowhere_called_cancelled():
    view = View(samples.changed(samples.paying(), ended="cancelled"), 0, failed=True)
    for said in (text(header(view)), text(present_page(view, "/")), str(remarks(view))):
        assert "failed" in said.lower()
        assert "cancel" not in said.lower()
