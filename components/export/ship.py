"""The report's description of the ship: its plant, and the work that it does in a year."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from components.export.document import Figure
from components.plots.load_duration import load_duration_plot
from components.plots.profile import profile_plot, shafts_plot
from components.plots.single_line import single_line_plot
from components.ui import format as fmt
from components.ui.cards import card, table
from components.ui.parts import count
from components.views.fuel_curves import sfoc_by_load
from components.views.view import View
from solver.study.gensets import Genset
from solver.study.modes import Mode
from solver.study.plants import with_plant
from solver.study.profiles import Profile

_SFOC_LOADS = (25, 50, 75, 100)
# A study with more profiles than this shows those that fill most of the year.
_PLOTTED_PROFILES = 6


def ship(view: View) -> list[Any]:
    note = "Simplified: breakers and transformers are not shown."
    note += " Batteries and their converters are green." * bool(view.design.capacity_kwh)
    return [
        html.P(" ".join(_plant_sentences(view))),
        Figure("Single-line diagram", single_line_plot(view.study, view.design), note),
        _engines(view),
    ]


def _rated(engines: Sequence[Genset], noun: str) -> str:
    ratings = {engine.rated_kw for engine in engines}
    if len(ratings) == 1:
        return f"{count(len(engines), noun)} of {ratings.pop():,.0f} kW"
    return f"{count(len(engines), noun)} of {sum(e.rated_kw for e in engines):,.0f} kW in total"


def _plant_sentences(view: View) -> list[str]:
    study, design, said = with_plant(view.study), view.design, []
    if study.battery_only or not view.study.engines:
        said.append("The ship is all-electric, and has no engines.")
    if study.gensets and study.battery_only:
        said.append(
            f"It is compared with a diesel ship that has {_rated(study.gensets, 'genset')}."
        )
    elif study.gensets:
        split = " in two sections, with a bus tie" * (len(study.sections) > 1)
        said.append(f"The ship has {_rated(study.gensets, 'genset')}, on one switchboard{split}.")
    if study.main_engines:
        shafts = count(len(study.shafts), "propeller shaft")
        said.append(f"It has {_rated(study.main_engines, 'main engine')}, on {shafts}.")
    for verb, names in (("adds", design.fitted), ("removes", design.removed)):
        said += [f"The design {verb} {', '.join(names)}."] * bool(names)
    if design.capacity_kwh:
        packs = (
            f"{fmt.quantity(kwh, 'kWh')} ({name})" for name, kwh in design.packs.items() if kwh
        )
        power = fmt.quantity(design.converter_kw, "kW")
        said.append(
            f"The battery in this report has {' and '.join(packs)}, and {power} of converter power."
        )
    built = [f"{kw:,.0f} kW at {name}" for name, kw in design.shore_connections_kw.items() if kw]
    return said + [f"It takes shore power of up to {' and '.join(built)}."] * bool(built)


def _engines(view: View) -> html.Section | None:
    study = view.study
    if not study.baseline_gensets:
        return None
    rows = [
        [
            engine.name,
            ("Main engine" if engine in study.main_engines else "Genset")
            + (
                ""
                if not engine.optional
                else ", optional"
                if engine.optional.today
                else ", on offer"
            ),
            study.fuel_names[study.fuel_place(engine.fuel)],
            f"{engine.rated_kw:,.0f}",
            *(f"{sfoc:,.0f}" for sfoc in np.interp(_SFOC_LOADS, *sfoc_by_load(engine, 10))),
        ]
        for engine in study.baseline_gensets
    ]
    head = ["Engine", "Duty", "Fuel", "Rating (kW)", *(f"SFOC at {n}%" for n in _SFOC_LOADS)]
    title = (
        "The diesel plant that the ship is compared with" if study.runs_on_battery else "Engines"
    )
    note = "Specific fuel consumption (SFOC) in g/kWh. A genset’s figures are for electrical power"
    note += ", and a main engine’s for power at its flange" * bool(study.main_engines) + "."
    return card(title, table(title, head, rows, text_columns=3), note=note)


def operating_profile(view: View) -> list[Any]:
    study, loads = view.study, view.result.loads
    runs = [study.profile(load.name).repeats_per_year(load.duration_h) for load in loads]
    hours = [n * load.duration_h for n, load in zip(runs, loads, strict=True)]
    total_kw = [load.load_kw + load.propeller_kw.sum(axis=0) for load in loads]
    mwh = [h * float(kw.mean()) / 1000 for h, kw in zip(hours, total_kw, strict=True)]
    rows = [
        [
            load.name,
            _source(study.profile(load.name)),
            fmt.duration(3600 * load.duration_h),
            *map(fmt.number, (runs[i], hours[i], total_kw[i].mean(), total_kw[i].max(), mwh[i])),
        ]
        for i, load in enumerate(loads)
    ]
    head = ["Profile", "Source", "Length", "Runs a year", "Hours a year"]
    head += ["Mean load (kW)", "Peak load (kW)", "Energy a year (MWh)"]
    note = "The load is the electrical load plus the propeller power." if study.shafts else None
    said = (
        f"A year consists of {count(len(loads), 'load profile')}, repeated for "
        f"{fmt.quantity(sum(hours), 'h')} in total. The ship needs {fmt.quantity(sum(mwh), 'MWh')} "
        "in that time."
    )
    step_h = [n * load.step_h for n, load in zip(runs, loads, strict=True)]
    longest = sorted(range(len(loads)), key=lambda i: -hours[i])[:_PLOTTED_PROFILES]
    return [
        html.P(said),
        card("Load profiles", table("Load profiles", head, rows, text_columns=2), note=note),
        _modes(view, total_kw, step_h),
        [_profile_figures(view, place) for place in sorted(longest)],
        Figure(
            "Load duration curve",
            load_duration_plot(total_kw, step_h),
            " ".join(
                filter(None, ["The hours a year in which the load is above each level.", note])
            ),
        ),
    ]


def _source(profile: Profile) -> str:
    if timetable := profile.timetable:
        return f"Timetable: {count(timetable.trips, 'trip')} from {timetable.first_departure}"
    return "Load file" if profile.file else "Activities"


def _profile_figures(view: View, place: int) -> list[Figure]:
    study, load = view.study, view.result.loads[place]
    gensets = () if study.battery_only else with_plant(study).gensets
    plot = profile_plot(load, [genset.rated_kw for genset in gensets], list(study.modes))
    figures = [Figure(f"Load: {load.name}", plot)]
    if study.shafts:
        shafts = shafts_plot(load, [shaft.name for shaft in study.shafts], plot)
        figures.append(Figure(f"Propeller power: {load.name}", shafts))
    return figures


def _modes(view: View, total_kw: list[Any], step_h: list[float]) -> html.Section | None:
    mode = np.concatenate([load.mode for load in view.result.loads])
    if not mode.any():
        return None
    kw, hours = np.concatenate(total_kw), np.repeat(step_h, [len(one) for one in total_kw])
    rows = []
    for code, (name, rules) in enumerate([("No mode", Mode()), *view.study.modes.items()]):
        if (here := (mode == code) & (hours > 0)).any():
            figures = hours[here].sum(), np.average(kw[here], weights=hours[here]), kw[here].max()
            rows.append([name, _rules(view, rules), *map(fmt.number, figures)])
    head = ["Mode", "Rules", "Hours a year", "Mean load (kW)", "Peak load (kW)"]
    return card("Operating modes", table("Operating modes", head, rows, text_columns=2))


def _rules(view: View, mode: Mode) -> str:
    """The rules that decide which engines run. The section on inputs has all of them."""
    said = []
    for names, kind in ((mode.gensets, "genset"), (mode.main_engines, "main engine")):
        if names is not None:
            said.append(f"Only {', '.join(names)} may run." if names else f"No {kind} may run.")
    for least, noun, where in (
        (mode.min_gensets, "genset", ""),
        (mode.min_gensets_per_section, "genset", " in each section"),
        (mode.min_main_engines, "main engine", " on each shaft"),
    ):
        said += [f"At least {count(least, noun)} running{where}."] * bool(least)
    if said and (view.study.battery_only or view.study.all_electric):
        said.insert(0, "Diesel ship only:")
    if reserve := mode.reserve:
        lost = "any one source" if reserve.loss_of == "any_source" else "the other section"
        lasting = f", for {reserve.endurance_min:g} min" * bool(reserve.endurance_min)
        counts = f"counts{lasting}" if reserve.battery else "does not count"
        said.append(f"Reserve for the loss of {lost}; the battery {counts}.")
    for amount, text in (
        (mode.online_kw, "At least {} kW online."),
        (mode.min_stored_kwh, "Below {} kWh in the battery, a genset must run."),
        (mode.shore_kw, "Shore power up to {} kW."),
    ):
        said += [text.format(f"{amount:,.0f}")] * bool(amount)
    said += [f"Shore power from {mode.shore}."] * bool(mode.shore)
    said += ["Bus tie open."] * (mode.bus_tie == "open" and len(view.study.sections) > 1)
    return " ".join(said) or "None"
