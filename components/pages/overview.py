"""What stands in place of the results before the first run: the loads, and what is assumed."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from dash import html

from components.forms.steps import STEPS
from components.pages.runs import problem_list
from components.ui import theme
from components.ui.cards import graph
from components.ui.icons import icon
from components.ui.parts import Node, button, count, note, own, tag
from components.views.form import Form
from components.views.thinning import POINTS, keep_peaks, packed
from solver.arrays import Floats, Ints
from solver.loads.profile import LoadProfile
from solver.words import duration, figure

_HEIGHT = 250


def before_first(form: Form, valid: bool, lead: bool) -> Node:
    """With no `lead`, something else on the page already says what to do next."""
    if not form.items("profiles"):
        return _no_load() if lead else None
    return loads(_lead(form, valid) if lead else None, _assumed(form))


def loads(above: Node = None, below: Node = None) -> Node:
    """The place that `load_card`s are put in."""
    return html.Div([above, own("Slot", name="overview"), below], className="kw-overview")


def _no_load() -> Node:
    build = button("Build one from activities", {"do": "open", "screen": "activities"}, "primary")
    text = (
        "Drop a log anywhere on this page. With no log yet, say what the ship does and for how "
        "long, and Keelwatt makes a synthetic load."
    )
    body = [icon("chart", 36), html.H2("Begin with the ship's load"), html.P(text), build]
    return html.Div(body, className="kw-empty")


def _lead(form: Form, valid: bool) -> Node:
    if not valid:
        body = [html.H2("A few things are needed first"), problem_list(form.errors)]
        return html.Div(body, className="kw-lead needs")
    words = [
        html.H2("Ready to run"),
        html.P("See whether a battery pays, how large it should be, and how the plant would run."),
    ]
    run = button([icon("play", 14), "Run the study"], {"do": "run"}, "primary")
    return html.Div([html.Div(words), run], className="kw-lead")


def _assumed(form: Form) -> Node:
    assumed = form.effective(("assumed",))
    by_step: dict[str, dict[str, Node]] = {step: {} for step in STEPS}
    for path, sentence in assumed.items() if isinstance(assumed, dict) else ():
        if place := form.field_near(str(path)):
            goto = {"do": "goto", "step": place.step, "path": place.path}
            link = button([html.Span(str(sentence)), icon("edit", 14)], goto, "kw-menu-item")
            by_step[place.step].setdefault(str(sentence), link)
    rows = [
        html.Div([html.H4(STEPS[step]), html.Div(list(links.values()))])
        for step, links in by_step.items()
        if links
    ]
    head = html.H3("Assumed until you enter your own")
    return html.Section([head, *rows], className="kw-card kw-assumed") if rows else None


def unreadable(name: str, place: int, reason: str, screen: str) -> Node:
    actions = [
        button(
            "Choose how to read it", {"do": "open", "screen": screen, "profile": place}, "small"
        ),
        button("Remove it", {"do": "remove", "path": ["profiles", place]}, "quiet small"),
    ]
    head = html.H3([icon("alert", 18), f"“{name}” cannot be read yet"])
    body = [head, html.P(reason), html.Div(actions, className="kw-buttons")]
    return html.Section(body, className="kw-card kw-trouble")


def load_card(
    name: str, load: LoadProfile, ratings_kw: Sequence[float], modes: Sequence[str]
) -> Node:
    """A load under lines that show how many gensets it takes."""
    peak_kw, installed_kw = float(load.held_kw.sum(axis=0).max()), sum(ratings_kw)
    facts = (
        f"{duration(load.duration_h)} at steps of {duration(load.step_h)}, "
        f"mean {figure(load.load_kw.mean())} kW, peak {figure(peak_kw)} kW"
    )
    head = [html.H3(name), tag("Synthetic") if load.synthetic else None, html.P(facts)]
    short = (
        f"The peak is {figure(peak_kw - installed_kw)} kW above the {figure(installed_kw)} kW that "
        "the gensets give together. Check the ratings, and the load's column and unit."
    )
    return html.Section(
        [
            html.Div(head, className="kw-load-head"),
            note(short, tone="warn") if 0 < installed_kw < peak_kw else None,
            graph(load_figure(load, ratings_kw, modes), f"Load of {name}"),
        ],
        className="kw-card kw-load",
    )


def load_figure(
    load: LoadProfile, ratings_kw: Sequence[float], modes: Sequence[str]
) -> theme.Figure:
    time, kw, mode = _outline(load)
    peak_kw, lowest_kw = float(np.nanmax(kw)), float(np.nanmin(kw))
    areas = [
        {
            "name": theme.plain(modes[m - 1]) if m else "No rules",
            "x": packed(time),
            "y": packed(np.where(mode == m, np.nan_to_num(kw), 0)),
            "mode": "lines",
            "line": {"width": 0, "shape": "hv"},
            "fill": "tozeroy",
            "fillcolor": theme.mode_colour(m - 1) if mode.any() else theme.faded(theme.DIESEL, 0.2),
            "hoverinfo": "skip",
        }
        for m in np.unique(mode).tolist()
    ]
    line = {
        "x": packed(time),
        "y": packed(kw),
        "mode": "lines",
        "line": {"color": theme.LOAD if mode.any() else theme.DIESEL, "width": 1, "shape": "hv"},
        "hovertemplate": "%{y:,.0f} kW at %{x:,.2f} h<extra></extra>",
        "showlegend": False,
    }
    levels = _levels(ratings_kw, peak_kw)
    across = {"xref": "paper", "x0": 0, "x1": 1, "type": "line"}
    dashed = {"color": theme.MUTED, "width": 1, "dash": "dot"}
    beside = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 4}
    top_kw = 1.08 * max(1.0, peak_kw, *levels.values())
    return theme.figure(
        [*areas, line],
        _HEIGHT,
        showlegend=bool(mode.any()),
        xaxis=theme.axis("Time from the start (h)"),
        yaxis=theme.axis("Load (kW)", range=[min(0.0, 1.08 * lowest_kw), top_kw]),
        shapes=[across | {"y0": y, "y1": y, "line": dashed} for y in levels.values()],
        annotations=[
            beside | {"y": y, "text": count(n, "genset"), "font": {"color": theme.MUTED}}
            for n, y in levels.items()
        ],
        margin={"r": 76 if levels else 12},
    )


def _outline(load: LoadProfile) -> tuple[Floats, Floats, Ints]:
    """Hours, load and mode at enough points to keep every peak. The load is NaN in a gap."""
    after_s = load.time_s + load.step_s
    gaps = np.flatnonzero(
        load.time_s[1:] - after_s[:-1] > max(load.step_s / 2, after_s[-1] / POINTS)
    )
    # The last sample before a gap, like the last of all, holds for one more step.
    ends = np.append(gaps, load.steps - 1)
    kept = np.union1d(keep_peaks([load.load_kw, load.mode.astype(float)]), np.r_[ends, gaps + 1])
    time_s = np.r_[load.time_s[kept], after_s[ends], after_s[gaps]]
    kw = np.r_[load.load_kw[kept], load.load_kw[ends], np.full(len(gaps), np.nan)]
    order = np.argsort(time_s, kind="stable")
    return time_s[order] / 3600, kw[order], load.mode[np.r_[kept, ends, gaps]][order]


def _levels(ratings_kw: Sequence[float], peak_kw: float) -> dict[int, float]:
    """What the largest one, two, three... give, up to the first that carries the peak."""
    levels: dict[int, float] = {}
    for running, total_kw in enumerate(accumulate(sorted(ratings_kw, reverse=True)), 1):
        # Closer than this, the labels would overlap; far above the load, they would flatten it.
        if total_kw - max(levels.values(), default=0) > 0.1 * peak_kw and total_kw < 4 * peak_kw:
            levels[running] = total_kw
        if total_kw >= peak_kw:
            break
    return levels
