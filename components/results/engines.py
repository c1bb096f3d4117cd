"""The Engines tab."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import html

from components.plots import engines as plots
from components.results.fuel_fit import fuel_fit_card
from components.ui import format as fmt
from components.ui.cards import card, cards, plot_card, table
from components.views.ceiling import FORESIGHT, basis_sentence
from components.views.fuels import Amount, fuel_amounts, gas_amounts, has_several
from components.views.plants import engines_in_use
from components.views.propulsion import STATE_KEY, hours_by_way
from components.views.schedules import WITH_BATTERY, baseline_key, schedules_of, ways
from components.views.usage import CHANGE_EDGES, engine_use
from components.views.verdict import is_undecided
from components.views.view import View
from solver.results.summary import Design, Outcome
from solver.study.gensets import Genset
from solver.study.model import Study

# A row's title, its value, and whether it is shown when it is zero throughout.
_Row = tuple[str, Callable[[Outcome], float], bool]
_LAST_ROWS: tuple[_Row, ...] = (
    ("Starts", lambda o: sum(o.starts_per_year.values()), True),
    ("Running below minimum load (h)", lambda o: sum(o.low_load_h_per_year.values()), False),
    ("Shore power (kWh)", lambda o: o.shore_kwh_per_year, False),
    ("Unserved energy (kWh)", lambda o: o.unserved_kwh_per_year, False),
    ("Time with load unserved (h)", lambda o: o.unserved_h_per_year, False),
)


def compared(view: View) -> list[Outcome]:
    return list(ways(view).values())


def engines_tab(view: View) -> html.Div:
    study, outcomes = view.study, compared(view)
    return cards(
        plot_card("Running hours", plots.hours_plot(study, outcomes)),
        plot_card("Starts", plots.starts_plot(study, outcomes)),
        _propulsion(view),
        _year(view),
        *_loading(view),
        fuel_fit_card(view.result),
        _breaches(outcomes),
    )


def _propulsion(view: View) -> html.Section | None:
    if not (hours := hours_by_way(view)):
        return None
    plot = plots.states_plot(view.study, hours)
    return plot_card("How the propellers are driven", plot, note=STATE_KEY, wide=True)


def _rows(view: View) -> list[_Row]:
    study = view.study

    def tonnes(amount: Amount, title: str) -> _Row:
        return f"{title} (t)", lambda o: amount.of(o.totals), True

    def hours(title: str, engines: Sequence[Genset]) -> _Row:
        names = [engine.name for engine in engines]
        return (
            f"Running time, {title} (h)",
            lambda o: sum(map(o.running_h_per_year.__getitem__, names)),
            True,
        )

    groups = {
        "main engines": study.main_engines,
        "gensets" if study.main_engines else "all gensets": study.gensets,
    }
    return [
        ("Fuel (t)", lambda o: o.fuel_t_per_year, True),
        *(tonnes(fuel, f"of which {fuel.name}") for fuel in fuel_amounts(study)),
        ("CO₂ (t)", lambda o: o.co2_t_per_year, True),
        *(tonnes(gas, gas.name) for gas in gas_amounts(study, view.design)),
        *(hours(title, engines) for title, engines in groups.items() if engines),
        *_LAST_ROWS,
    ]


def _year(view: View) -> html.Section:
    all_ways, key = ways(view), baseline_key(view)
    before = all_ways[key] if key and WITH_BATTERY in all_ways else None
    outcomes = list(all_ways.values())

    def row(title: str, value: Callable[[Outcome], float], show: Any = fmt.number) -> list[str]:
        change = [fmt.change(value(before), value(view.design))] if before else []
        return [title, *(show(value(outcome)) for outcome in outcomes), *change]

    simulated = view.summary.method == "simulate"
    rows = [
        row(title, value)
        for title, value, always in _rows(view)
        if always or any(map(value, outcomes)) or (simulated and "nserved" in title)
    ]
    life = fmt.years(view.study.economics.life_years)
    rows.append(
        row(
            f"All costs over {life}",
            lambda o: o.lifetime_cost,
            lambda v: fmt.money(v, view.currency),
        )
    )
    if before:
        savings = [o.npv if isinstance(o, Design) else None for o in outcomes]
        if not is_undecided(view.design):
            rows.append(["Net saving", *(fmt.money(v, view.currency) for v in savings), ""])
    notes = []
    if before and len(outcomes) > 2:
        notes.append(f"The battery’s saving and the change are counted from “{before.label}”.")
    if view.basis == "controller":
        notes.append(f"The change is under the controller. The ceiling is {FORESIGHT}.")
    else:
        notes.append(basis_sentence(view.summary, view.optimum))
    note = " ".join(notes).strip()
    head = ["In a year", *(outcome.label for outcome in outcomes), *(["Change"] if before else [])]
    return card("Side by side", table("A year, side by side", head, rows), note=note, wide=True)


def _breaches(outcomes: Sequence[Outcome]) -> html.Section | None:
    rows = [
        [html.Span(outcome.label, className="kw-whole"), finding.message, fmt.number(finding.steps)]
        for outcome in reversed(outcomes)
        for finding in outcome.findings
    ]
    if not rows:
        return None
    head = ["Operation", "What happens", "Time steps"]
    title = "Unserved load and broken rules"
    listed = table(title, head, rows, text_columns=2)
    return card(title, listed, note="Counted over one pass through each log.", wide=True)


def _loading(view: View) -> list[html.Section]:
    study = view.study
    kept = [(way, schedules_of(view, key)) for key, way in ways(view).items()]
    outcomes = [way for way, schedules in kept if schedules]
    uses = [engine_use(study, schedules) for _, schedules in kept if schedules]
    if not uses:
        return []
    shown = []
    used = engines_in_use(view)
    groups = ([i for i in same if study.engines[i].name in used] for same in _identical(study))
    for group in filter(None, groups):
        hours = [use.load_h[group].sum(axis=0) for use in uses]
        genset = study.engines[group[0]]
        names = ", ".join(study.engines[i].name for i in group)
        rating = ("" if len(group) == 1 else f"{len(group)} × ") + fmt.quantity(
            genset.rated_kw, "kW"
        )
        plot = plots.load_plot(genset, outcomes, hours)
        burns = study.fuel_names[study.fuel_place(genset.fuel)]
        note = f"{names} ({rating})" + f". The SFOC is of {burns}." * has_several(study)
        shown.append(plot_card("Time at each load", plot, note=note))
    changes = plots.changes_plot(
        outcomes, [use.change_h for use in uses], CHANGE_EDGES, fmt.duration(uses[0].step_s)
    )
    note = "From one step to the next, in engines that keep running"
    return [*shown, plot_card("Load changes", changes, note=note, wide=len(shown) % 2 == 0)]


def _identical(study: Study) -> list[list[int]]:
    """Indices of the engines, grouped by identical kind, rating, fuel and fuel curve."""
    groups: dict[tuple[bool, int, str], list[int]] = {}
    for i, engine in enumerate(study.engines):
        curve = engine.model_dump_json(include={"rated_kw", "fuel_curve", "generator_efficiency"})
        key = i < len(study.gensets), study.fuel_place(engine.fuel), curve
        groups.setdefault(key, []).append(i)
    return list(groups.values())
