"""The Method step: the optimiser and its limits, or the simulator and its strategies."""

import json

from dash import html

from components.forms import blocks, mode_settings, propulsion, shores
from components.plots.sketches import strategy_sketch
from components.ui.icons import icon
from components.ui.parts import Node, attributes, count, note
from components.views.form import Form, Path
from components.views.optional import optional_names
from solver.study.simulation import PROPULSION_FIELDS, Criteria, Simulation, StartStop
from solver.study.sizing import Cases, Sizing
from solver.study.strategies import Strategy, strategies

METHODS = {"size": "Optimiser", "simulate": "Simulator"}
ABOUT = {
    "size": ("search", "Finds the size that saves most, and checks it under real controllers."),
    "simulate": ("sliders", "Simulates the sizes that you enter, with a rule-based controller."),
}
_SEARCH = ("time_limit_s", "gap", "mix_batteries")
# With whether the units that each one names are fitted today.
_PLANT = {"fitted": False, "removed": True}


def step(form: Form, method: str, designs: int | None) -> list[Node]:
    electric = form.given(("all_electric",)) is not None
    faulty = {problem.path[0] for problem in form.unclaimed if problem.path}
    # A mistake in the other method's settings stops a run too, so it must be shown.
    return [
        None if electric else _choice(method),
        _sizing(form, electric) if method == "size" or "sizing" in faulty else None,
        _simulation(form, designs) if method == "simulate" or "simulation" in faulty else None,
    ]


def _choice(method: str) -> Node:
    cards = [
        html.Button(
            [icon(ABOUT[key][0], 20), html.Strong(title), html.Span(ABOUT[key][1])],
            className="kw-method",
            **attributes(
                {
                    "aria-pressed": str(key == method).lower(),
                    "data-method-card": key,
                    "data-do": json.dumps({"do": "method", "method": key}),
                }
            ),
        )
        for key, title in METHODS.items()
    ]
    return html.Div(
        cards, className="kw-methods", role="group", **attributes({"aria-label": "Method"})
    )


def _sizing(form: Form, electric: bool) -> Node:
    path = ("sizing",)
    limits = [name for name in Sizing.model_fields if name.startswith("max_")]
    # All-electric sizing does not use the search settings.
    unused = [n for n in _SEARCH if electric and form.given((*path, n)) is None]
    # Shore connections have this field beside them. Without them, a mode may have shore power.
    plugged = any(form.effective(("modes", m, "shore_kw")) for m in form.names("modes"))
    if form.items("shores") or not (plugged or form.given(shores.MARGIN) is not None):
        unused.append("missed_charges")
    cases = (*path, "cases")
    return [
        blocks.section(
            "Sizing",
            "Every battery alone, and the pair of packs in each topology."
            if electric
            else "One size for each battery, across all profiles and prices.",
            blocks.error_of(form, path, "Sizing"),
            blocks.panel(
                *blocks.fields(form, path, Sizing, skip=["cases", *unused], common=limits)
            ),
        ),
        blocks.section(
            "Matrix of cases",
            "Finds the best size for each combination of year and price set, and shows what is "
            "lost by keeping one size.",
            blocks.error_of(form, cases, "Matrix of cases"),
            blocks.panel(*blocks.fields(form, cases, Cases)),
        )
        if not electric or form.given(cases)
        else None,
    ]


def _simulation(form: Form, designs: int | None) -> Node:
    path = ("simulation",)
    criteria = Criteria.model_fields
    total = [html.Strong(count(designs, "design")), " will be simulated. "] if designs else []
    how = "Any setting takes a list (500; 1000) or a range (500 to 2000 step 250)."
    start_stop = Simulation.model_fields["start_stop"]
    return [
        note(*total, how),
        blocks.error_of(form, path, "Simulator"),
        blocks.section(
            "Battery size",
            "",
            blocks.panel(
                *blocks.fields(
                    form,
                    path,
                    Simulation,
                    skip=[*criteria, "strategies", "start_stop", *PROPULSION_FIELDS, *_PLANT],
                    common=[
                        "power_kw",
                        *(n for n in ("battery", "packs") if form.given((*path, n))),
                        "shore_connections_kw",
                    ],
                    custom={"battery": lambda: _battery(form)},
                )
            ),
        ),
        _plant(form),
        _strategies(form),
        propulsion.section(form),
        blocks.section(
            start_stop.title or "",
            start_stop.description or "",
            blocks.error_of(form, (*path, "start_stop"), start_stop.title or ""),
            blocks.panel(*blocks.fields(form, (*path, "start_stop"), StartStop)),
        ),
        blocks.section(
            "Criteria",
            "A design that fails a criterion is rejected, and the results say why.",
            blocks.panel(*blocks.fields(form, path, Criteria)),
        ),
    ]


def _plant(form: Form) -> Node:
    fields = [
        blocks.field(
            form, ("simulation", key), Simulation.model_fields[key], options=[(n, n) for n in names]
        )
        for key, today in _PLANT.items()
        for names in [optional_names(form, today) or list(map(str, form.items("simulation", key)))]
        if names
    ]
    text = "Savings are counted from today's plant with no battery."
    return blocks.section("Plant", text, blocks.panel(*fields)) if fields else None


def _battery(form: Form) -> Node:
    options = [("", "Each in turn"), *((name, name) for name in form.names("batteries"))]
    info = Simulation.model_fields["battery"]
    return blocks.field(form, ("simulation", "battery"), info, options=options)


def _strategies(form: Form) -> Node:
    path = ("simulation", "strategies")
    chosen = [item.get("name") if isinstance(item, dict) else item for item in form.items(*path)]
    cards = [
        _strategy(form, name, strategy, [i for i, one in enumerate(chosen) if one == name])
        for name, strategy in strategies().items()
    ]
    return blocks.section(
        "Control strategies",
        "If you tick none, all are tried that need no settings for each mode. "
        "In each picture the line is the load, the shaded area "
        "is the engine power, and the battery covers the difference.",
        html.Div(cards, className="kw-stack"),
        blocks.error_of(form, path, "Control strategies"),
    )


def _settings(form: Form, path: Path, strategy: Strategy) -> list[Node]:
    custom = mode_settings.custom(form, path) if strategy.by_mode else None
    return blocks.fields(form, path, strategy.settings, skip=["name"], custom=custom)


def _strategy(form: Form, name: str, strategy: Strategy, places: list[int]) -> Node:
    head = html.Button(
        [
            html.Span(icon("check", 12), className="kw-check"),
            html.Span([html.Strong(strategy.title), html.Span(strategy.text)]),
            strategy_sketch(strategy),
        ],
        className="kw-strategy",
        role="checkbox",
        **attributes(
            {
                "aria-checked": str(bool(places)).lower(),
                "data-do": json.dumps({"do": "strategy", "name": name, "on": not places}),
            }
        ),
    )
    with form.within(strategy.title):
        settings = [
            html.Div(
                _settings(form, ("simulation", "strategies", i), strategy), className="kw-fields"
            )
            for i in places
        ]
    return html.Div([head, *settings], className="kw-item chosen" if places else "kw-item")
