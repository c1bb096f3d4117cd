"""What is shown instead of results before the first run: the loads and the assumptions."""

from collections.abc import Sequence

from dash import html

from components.forms.ratings import question
from components.forms.steps import STEPS
from components.pages.runs import problem_list
from components.plots.profile import profile_plot, shafts_plot
from components.ui.cards import graph
from components.ui.icons import icon
from components.ui.parts import Node, button, note, own, tag
from components.views.form import Form
from solver.loads.profile import LoadProfile
from solver.words import duration, figure


def before_first(form: Form, valid: bool, lead: bool) -> Node:
    """With no `lead`, something else on the page already says what to do next."""
    if not form.items("profiles"):
        return _no_load() if lead else None
    above = [_lead(form, valid) if lead else None, question(form, link=True)]
    return loads(above, _assumed(form))


def loads(above: Sequence[Node] = (), below: Node = None) -> Node:
    """The place that `load_card`s are put in."""
    return html.Div([*above, own("Slot", name="overview"), below], className="kw-overview")


def _no_load() -> Node:
    build = button("Build one from activities", {"do": "open", "screen": "activities"}, "primary")
    ferry = button([icon("clock", 14), "Ferry on a timetable"], {"do": "timetable"})
    text = (
        "Drop a log anywhere on this page. If you have no log, enter what the ship does and for "
        "how long, and Keelwatt makes a synthetic load."
    )
    body = [icon("chart", 36), html.H2("Begin with the ship's load"), html.P(text)]
    body.append(html.Div([build, ferry], className="kw-buttons"))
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
    name: str,
    load: LoadProfile,
    ratings_kw: Sequence[float],
    modes: Sequence[str],
    shafts: Sequence[str] = (),
    pto_kw: float = 0,
) -> Node:
    """A load, with lines that show how many gensets it needs, and each shaft's power."""
    peak_kw, installed_kw = float(load.held_kw.sum(axis=0).max()), sum(ratings_kw) + pto_kw
    sources = "gensets and shaft machines" if pto_kw else "gensets"
    plot = profile_plot(load, ratings_kw, modes)
    facts = (
        f"{duration(load.duration_h)} at steps of {duration(load.step_h)}, "
        f"mean {figure(load.load_kw.mean())} kW, peak {figure(peak_kw)} kW"
    )
    if shafts:
        total_kw = load.propeller_kw.sum(axis=0)
        facts += (
            f" at the switchboard; mean {figure(total_kw.mean())} kW, "
            f"peak {figure(total_kw.max())} kW of propeller power"
        )
    head = [html.H3(name), tag("Synthetic") if load.synthetic else None, html.P(facts)]
    short = (
        f"The peak is {figure(peak_kw - installed_kw)} kW above the {figure(installed_kw)} kW that "
        f"the {sources} can supply together. Check the ratings, and the load's column and unit."
    )
    return html.Section(
        [
            html.Div(head, className="kw-load-head"),
            note(short, tone="warn") if 0 < installed_kw < peak_kw else None,
            graph(plot, f"Load of {name}"),
            graph(shafts_plot(load, shafts, plot), f"Propeller power of {name}")
            if shafts
            else None,
        ],
        className="kw-card kw-load",
    )
