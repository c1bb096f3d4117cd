"""The comparison of plants, as it stands, as a result of the whole study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from solver.evaluate.omissions import omission_assumptions, omission_warnings
from solver.evaluate.shore import shore_detail
from solver.fitting.check import check_fuel
from solver.loads.profile import LoadProfile
from solver.plants.ranking import comparison_notes, plant_rows
from solver.plants.search import TODAYS_PLACE, Search
from solver.plants.widen import OnePlant
from solver.results.plants import best_without_battery, plant_label
from solver.results.result import BASELINE, Result, design_key
from solver.results.summary import Design, Outcome, Summary
from solver.results.table import schedule_ref
from solver.results.verdict import battery_break_even, verdict
from solver.schedule import Schedule
from solver.study.model import Study
from solver.study.plants import TODAY
from solver.study.plausible import unlikely
from solver.words import money

# As a multiple of the design's capacity.
_SCAN_REACH = 6

Ending = Literal["interim", "finished", "time_limit", "cancelled"]
# Today's plant without a battery, as an outcome of the whole study.
Baseline = tuple[Outcome, Sequence[Schedule]]


def todays_baseline(search: Search) -> Baseline | None:
    own, today = search.results.get(TODAYS_PLACE), search.plants[TODAYS_PLACE]
    if own is None or own.summary.baseline is None:
        return None
    return today.outcome(own.summary.baseline), today.schedules(own.schedules[BASELINE])


def report(search: Search, baseline: Baseline | None, ended: Ending) -> Result | None:
    """None until today's plant is known, and some plant has a design."""
    place = search.best()
    if place not in search.results or TODAYS_PLACE not in search.trials:
        return None
    assert place is not None
    study, plant, own = search.study, search.plants[place], search.results[place]
    schedules = {
        design_key(i): plant.schedules(own.schedules[design_key(i)])
        for i in range(len(own.summary.designs))
    }
    outcome = None
    if baseline:
        schedules[BASELINE] = list(baseline[1])
        refs = [schedule_ref(study, BASELINE, schedule) for schedule in baseline[1]]
        outcome = baseline[0].model_copy(update={"schedules": refs})
        if place != TODAYS_PLACE:
            outcome = outcome.model_copy(update={"label": "Today, no battery"})
    unfinished = bool(search.missing()) or any(t.stopped for t in search.trials.values())
    designs = [_sized(plant, design, outcome, unfinished) for design in own.summary.designs]
    rows = plant_rows(search, outcome)
    notes = [
        *_time_limit(search, ended, unfinished),
        *comparison_notes(rows),
        *_notes(search, place),
    ]
    fields = {
        "baseline": outcome,
        "designs": designs,
        "verdict": verdict(study, designs, own.summary.best),
        "plants": rows,
        "ended": ended,
        "notes": notes,
    }
    summary = own.summary.model_copy(update=fields)
    return with_remarks(Result(study, search.loads, summary, schedules), own, plant)


def _sized(plant: OnePlant, own: Design, baseline: Outcome | None, unfinished: bool) -> Design:
    """The optimiser's details are for one plant, and count from that plant without a battery."""
    design, added = plant.design(own, baseline), plant.equipment_cost
    assert own.sizing
    bound = None if own.lifetime_cost_bound is None else own.lifetime_cost_bound + added
    scan = []
    for point in own.sizing.scan:
        cost = None if point.lifetime_cost is None else point.lifetime_cost + added
        npv = baseline.lifetime_cost - cost if baseline and cost is not None else None
        scan.append(point.model_copy(update={"lifetime_cost": cost, "npv": npv}))
    # With no baseline of its own, the scan reaches sizes that would dwarf the saving in a plot.
    near = [p for p in scan if p.capacity_kwh <= _SCAN_REACH * own.capacity_kwh]
    scan = near if baseline and own.npv is None and len(near) >= 3 else scan
    detail = {"scan": scan, "provisional": own.sizing.provisional or unfinished}
    if bound is not None:
        room, saving = max(0.0, design.lifetime_cost - bound), design.npv or 0.0
        detail["gap"] = room / saving if saving > 0 else None
        detail["proof"] = _proof(plant.whole, design, room)
    elif "switched off" in own.sizing.proof:
        detail["proof"] = "Keelwatt has not checked whether a better design exists."
    sizing = own.sizing.model_copy(update=detail)
    fields: dict[str, object] = {"sizing": sizing, "lifetime_cost_bound": bound}
    if own.shore and own.capacity_kwh:
        fields["shore"] = shore_detail(plant.whole, design, baseline)
    return design.model_copy(update=fields)


def _proof(study: Study, design: Design, room: float) -> str:
    what = f"design with this plant and {design.battery}"
    if not design.capacity_kwh and room <= 1e-6 * abs(design.lifetime_cost):
        return f"Keelwatt checked that no size of {design.battery} pays with this plant."
    if room <= 1e-6 * abs(design.lifetime_cost):
        return f"Keelwatt checked that no {what} costs less."
    less = money(room, study.currency)
    return f"A cheaper {what} might exist, but it would cost at most {less} less."


def _time_limit(search: Search, ended: Ending, unfinished: bool) -> Iterator[str]:
    if ended == "time_limit":
        what = "Every plant was compared, but the check for a better design did not finish."
        yield (
            f"The run reached its time limit of {search.study.sizing.time_limit_s:g} s, so this "
            "result depends on the speed of the computer. "
            f"{'A better design may exist.' if unfinished else what} "
            "Raise the time limit and run it again."
        )


def _notes(search: Search, place: int) -> Iterator[str]:
    """Those of the chosen plant, and those on today's plant without a battery."""

    def notes(of: int) -> list[str]:
        own = search.results[of].summary.notes if of in search.results else []
        return [note for note in own if "reached its time limit" not in note]

    for note in notes(place):
        named = place != TODAYS_PLACE and ("no battery" in note or "without a battery" in note)
        yield _about(plant_label(search.plants[place].choice), note) if named else note
    if place != TODAYS_PLACE:
        own = [note for note in notes(TODAYS_PLACE) if "no battery" in note]
        problem = search.trials[TODAYS_PLACE].problem
        for note in [problem.message] if problem else own:
            yield _about(plant_label(TODAY), note)


def _about(plant: str, note: str) -> str:
    return f"{plant}: {note[0].lower()}{note[1:]}"


def battery_warnings(study: Study, loads: Sequence[LoadProfile], summary: Summary) -> list[str]:
    """They weigh the battery against the best plant that has none."""
    best = summary.designs[summary.best]
    design = best.headline.model_copy(update={"sizing": best.sizing})
    other, limit = best_without_battery(summary.plants), battery_break_even(study, summary, design)
    if other and limit is not None:
        npv = other[1].lifetime_cost - design.lifetime_cost
        design = design.model_copy(update={"npv": npv, "break_even_project_cost": limit})
    return omission_warnings(study, loads, design)


def with_remarks(wide: Result, own: Result, plant: OnePlant) -> Result:
    """The warnings and assumptions of `own`, restated for the whole study."""
    study, loads, summary = wide.study, wide.loads, wide.summary
    before, after = own.summary.designs[own.summary.best], summary.designs[summary.best]
    stale = {
        *omission_warnings(plant.study, loads, before),
        *omission_assumptions(plant.study, loads, before),
        *unlikely(plant.study),
    }
    metered = check_fuel(OnePlant(study).study, loads)
    warnings = [
        *battery_warnings(study, loads, summary),
        *unlikely(study),
        *(said for said in own.summary.warnings if said not in stale),
        *metered.warnings,
    ]
    assumptions = [
        *(said for said in own.summary.assumptions if said not in stale),
        *omission_assumptions(study, loads, after),
        *metered.assumptions,
    ]
    remarks = {
        "warnings": list(dict.fromkeys(warnings)),
        "assumptions": list(dict.fromkeys(assumptions)),
        "fuel_meter": metered.record,
    }
    return replace(wide, summary=summary.model_copy(update=remarks))
