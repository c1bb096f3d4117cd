"""What a study leaves out: a warning where that decides the answer, and otherwise an assumption."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.loads.profile import LoadProfile
from solver.results.summary import Design
from solver.study.batteries import Battery
from solver.study.library import library, starting_values
from solver.study.model import Study
from solver.words import figure, money

MAX_STARTS_PER_DAY = 12
# Fields of a mode that put no rule on the plant.
_NOT_RULES = {"charge_efficiency", "discharge_efficiency", "shore_price_per_kwh"}


def omission_warnings(study: Study, loads: Sequence[LoadProfile], design: Design) -> list[str]:
    """About the design that the verdict describes."""
    return [
        *_free_installation(study, design),
        *_many_starts(study, loads, design),
        *_too_small(study, design),
        *_shallow_cycles(study, design),
    ]


def omission_assumptions(study: Study, loads: Sequence[LoadProfile], design: Design) -> list[str]:
    said = []
    if _installed_free(study, design) and not _pays(design):
        said.append("Installing the battery costs nothing.")
    gensets, kind = study.baseline_gensets, "engines" if study.shafts else "gensets"
    for what, names in (
        ("maintenance cost per running hour", [g.name for g in gensets if not g.maintenance_per_h]),
        ("cost of a start", [g.name for g in gensets if not g.start_cost]),
    ):
        if names:
            whose = f"the {kind}" if len(names) == len(gensets) > 1 else _listed(names)
            said.append(f"No {what} is counted for {whose}.")
    said += _without_rules(study, loads) if not study.runs_on_battery else ()
    for battery in _fitted(study, design):
        if kw := battery.standing_load_w_per_kwh * design.packs[battery.name] / 1000:
            source = "the charger" if study.runs_on_battery else "running gensets, also in port"
            said.append(
                f"Cooling and auxiliaries of {battery.name} take {figure(kw, 2)} kW all year. "
                f"This is counted as extra energy from {source}, and is not in the plotted load."
            )
    return said


def _fitted(study: Study, design: Design) -> list[Battery]:
    return [study.battery(name) for name, kwh in design.packs.items() if kwh > 0]


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _pays(design: Design) -> bool:
    return (design.npv or 0.0) > 0


def _installed_free(study: Study, design: Design) -> bool:
    costs = [b.installation_cost + b.installation_cost_per_kwh for b in _fitted(study, design)]
    return bool(costs) and not any(costs)


def _free_installation(study: Study, design: Design) -> Iterator[str]:
    if _installed_free(study, design) and _pays(design):
        limit = money(design.break_even_project_cost or 0.0, study.currency)
        yield (
            "No installation cost is counted, although real retrofits have cost several times the "
            f"price of their cells. The {figure(design.capacity_kwh)} kWh battery pays only if "
            f"the whole job costs less than {limit}. Enter the battery's installation cost."
        )


def _many_starts(study: Study, loads: Sequence[LoadProfile], design: Design) -> Iterator[str]:
    hours = sum(
        study.profile(load.name).repeats_per_year(load.duration_h) * load.duration_h
        for load in loads
    )
    per_day = {name: 24 * n / hours for name, n in design.starts_per_year.items() if hours}
    often = [g for g in study.engines if per_day.get(g.name, 0) > MAX_STARTS_PER_DAY + 1e-6]
    if not often:
        return
    counts = _listed([f"{g.name} starts {figure(per_day[g.name])} times" for g in often])
    given = all(g.start_cost and (g.min_up_min or g.min_down_min) for g in often)
    advice = "Raise the cost of a start, or the" if given else "Enter a cost of a start, and"
    yield (
        f"{counts} a day, counted over 24 hours of operation. More than {MAX_STARTS_PER_DAY} is "
        f"unlikely in practice, so the real fuel use may be higher. {advice} minimum running and "
        "resting times."
    )


def _too_small(study: Study, design: Design) -> Iterator[str]:
    size = f"{figure(design.capacity_kwh)} kWh"
    for battery in _fitted(study, design):
        if design.capacity_kwh < battery.min_capacity_kwh * (1 - 1e-4):
            yield (
                f"{size} is less than the smallest system of {battery.name} on sale, "
                f"{figure(battery.min_capacity_kwh)} kWh. Choose a larger size."
            )
            return
        # Whoever gives a size or a module knows what is on sale.
        known = battery.min_capacity_kwh or battery.module_kwh or battery.fixed_capacity_kwh
        if design.sizing and not known and design.capacity_kwh < (usual_kwh := _usual_min_kwh()):
            yield (
                f"{size} is probably less than any battery system on sale for ships. These are "
                f"assumed to begin at about {figure(usual_kwh)} kWh. Enter the smallest system "
                "that your supplier offers."
            )
            return


def _shallow_cycles(study: Study, design: Design) -> Iterator[str]:
    """Real ferries have far smaller batteries than one cycle life gives: see docs/validation.md."""
    by_wear = design.sizing and design.sizing.limited_by == "cycle life"
    for battery in _fitted(study, design) if by_wear and study.runs_on_battery else ():
        if battery.cycle_life and not battery.cycle_curve:
            yield (
                f"The size of {battery.name} is set by its {figure(battery.cycle_life)} full "
                "cycles. Cells last longer in shallow cycles, so a smaller battery may do. Enter "
                "the supplier's cycle life against depth, or plan to replace the cells."
            )


def _usual_min_kwh() -> float:
    starting = (starting_values(name).get("min_capacity_kwh") for name in library("batteries"))
    return min((float(given[0]) for given in starting if given), default=0.0)


def _without_rules(study: Study, loads: Sequence[LoadProfile]) -> Iterator[str]:
    used = set(np.concatenate([np.flatnonzero(np.bincount(load.mode)) for load in loads]).tolist())
    names = [
        f"“{name}”"
        for place, (name, mode) in enumerate(study.modes.items(), start=1)
        if place in used and not mode.model_dump(exclude_defaults=True).keys() - _NOT_RULES
    ]
    engine = "engine" if study.shafts else "genset"
    meaning = f"any {engine} may stop, no reserve is kept, and the battery may carry all load."
    if names:
        subject = "Mode {} has" if len(names) == 1 else "Modes {} have"
        yield f"{subject.format(_listed(names))} no rules: {meaning}"
    if 0 in used:
        when = "" if used == {0} else " while the ship is in no mode"
        yield f"No operating rules apply{when}: {meaning}"
