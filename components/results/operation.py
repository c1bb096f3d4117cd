"""The Operation tab."""

from dash import dcc, html

from components.plots.operation import operation_plot
from components.ui import format as fmt
from components.ui.cards import card, cards, empty, graph, picker
from components.ui.theme import Plot
from components.views.ceiling import FORESIGHT
from components.views.fuels import scenario_words
from components.views.names import strategy_title
from components.views.propulsion import STATE_KEY
from components.views.reasons import running_reasons
from components.views.schedules import (
    CEILING,
    WITH_BATTERY,
    is_optimised,
    other_strategies,
    schedule_for,
    schedules_of,
    shown_first,
    ways,
)
from components.views.timeline import grid, window_of, within
from components.views.view import View
from solver.results.summary import Design
from solver.study.model import Study

KEY = "operation"
PLOT, NOTE, PICK, CHOICE = (f"{KEY}-{part}" for part in ("plot", "note", "pick", "choice"))
_LABELS = {
    "profile": "Load profile",
    "way": "With or without the battery",
    "price": "Fuel price",
    "section": "Switchboard section",
}


def operation_tab(view: View) -> html.Div:
    if (found := drawn(view)) is None:
        return empty("There is no schedule to show")
    plot, note = found
    options, chosen = _options(view), _chosen(view)
    pickers = [
        picker({"type": PICK, "name": name}, label, options[name], chosen[name])
        for name, label in _LABELS.items()
        if len(options[name]) > 1
    ]
    window = view.choices.get(KEY, {}).get("window")
    return cards(
        card(
            "Power split",
            html.Div(pickers, className="kw-results-pickers") if pickers else None,
            graph(plot, "Power split", id=PLOT, zoom=True),
            html.P(note, id=NOTE, className="kw-tile-foot"),
            dcc.Store(id=CHOICE, data=chosen | {"window": window}),
            wide=True,
        )
    )


def drawn(view: View) -> tuple[Plot, str] | None:
    """The plot that the user has chosen, and a line on its resolution."""
    study, chosen = view.study, _chosen(view)
    profile = study.profiles[int(chosen["profile"])].name
    schedule = schedule_for(schedules_of(view, chosen["way"]), profile, int(chosen["price"]))
    if schedule is None:
        return None
    load = schedule.load
    window_s = within(load, window_of(load, view.choices.get(KEY, {}).get("window")))
    section = None if chosen["section"] == "all" else int(chosen["section"])
    reasons = (
        running_reasons(view.result, view.place, chosen["way"], profile, int(chosen["price"]))
        if study.engines
        else None
    )
    plot = operation_plot(study, schedule, window_s, section=section, reasons=reasons)

    step, cells = fmt.duration(load.step_s), grid(load, window_s)
    steps = cells.steps.stop - cells.steps.start
    if cells.single:
        note = f"Every step of {step} is drawn."
    else:
        note = (
            f"{steps:,} steps of {step}. Solid areas are averages over "
            f"{fmt.duration(cells.width_s)}; the line and the pale areas show every peak."
        )
    logged_s = next(log.step_s for log in view.result.loads if log.name == profile)
    if logged_s < load.step_s:
        note += f" Each step is the mean of a log at {fmt.duration(logged_s)}."
    about = [about_schedule(view, chosen["way"]), about_shafts(study), note]
    return plot, " ".join([*filter(None, about), "Drag across the plot to zoom in."])


def about_shafts(study: Study) -> str:
    if not any(shaft.shaft_machine for shaft in study.shafts):
        return ""
    return (
        "Yellow is power between a shaft and the switchboard: it leaves one panel below zero, and "
        f"enters the other above zero. {STATE_KEY} In the drive strips, boost is violet, and "
        "mechanical drive is blue."
    )


def about_schedule(view: View, way: str = WITH_BATTERY) -> str:
    """How a schedule with a battery was made."""
    other = other_strategies(view).get(way)
    shown = other or ways(view).get(way)
    if not isinstance(shown, Design) or not shown.capacity_kwh:
        return ""
    if is_optimised(view, way):
        return f"This is the optimiser’s schedule, {FORESIGHT}."
    if not shown.simulation:
        return ""
    said = f"This is one simulated run under {strategy_title(shown).lower()}"
    said += ", not the strategy of the verdict." if other else "."
    return f"{said} The yearly figures are the mean of repeated runs, and may differ from it."


def _options(view: View) -> dict[str, dict[str, str]]:
    study = view.study
    kept = {
        key: way.label
        for key, way in shown_first(ways(view)).items()
        if key in (WITH_BATTERY, CEILING) or key in view.result.schedules
    }
    wanted = view.choices.get(KEY, {}).get("way")
    kept |= {
        key: strategy_title(run) for key, run in other_strategies(view).items() if key == wanted
    }
    by_price = any(s.price is not None for key in kept for s in schedules_of(view, key))
    prices = study.fuel.prices if by_price else study.fuel.prices[:1]
    sections = study.sections if len(study.sections) > 1 else ()
    return {
        "profile": {str(i): profile.name for i, profile in enumerate(study.profiles)},
        "way": kept or {WITH_BATTERY: ""},
        "price": {
            str(i): scenario_words(study, p)
            if study.fuels
            else fmt.quantity(p.per_t, f"{view.currency}/t")
            for i, p in enumerate(prices)
        },
        "section": {"all": "Whole ship"} | {str(i): name for i, name in enumerate(sections)},
    }


def _chosen(view: View) -> dict[str, str]:
    """The user's choices where this design still has them, otherwise the first option."""
    wanted = view.choices.get(KEY, {})
    return {
        name: wanted[name] if wanted.get(name) in offered else next(iter(offered))
        for name, offered in _options(view).items()
    }
