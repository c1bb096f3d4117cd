"""A sizing run, as it stands, as a result."""

from collections.abc import Iterator, Sequence
from typing import Literal

from solver.evaluate.assess import design_from, measure
from solver.loads.profile import LoadProfile
from solver.optimise.baseline import Baseline
from solver.optimise.contender import Contender
from solver.optimise.explain import bound_of, detail
from solver.optimise.year import Year
from solver.results.assemble import make_result
from solver.results.result import BASELINE, Result, design_key
from solver.results.summary import Design, Outcome
from solver.schedule import Schedule
from solver.words import duration

Ending = Literal["interim", "finished", "time_limit", "cancelled"]


def report(
    year: Year,
    loads: Sequence[LoadProfile],
    baseline: Baseline,
    contenders: Sequence[Contender],
    ended: Ending,
) -> Result:
    """`loads` are as read. Some contender has a design, or else there is a baseline."""
    study, outcome = year.study, baseline.outcome
    schedules: dict[str, Sequence[Schedule]] = (
        {BASELINE: baseline.found[1]} if baseline.found else {}
    )
    designs: list[Design] = []
    notes = list(_notes(year, loads, baseline))
    for contender in contenders:
        name, chosen = contender.shelf.name, contender.chosen
        fields: dict[str, object] = {
            "sizing": detail(contender, ended == "interim"),
            "lifetime_cost_bound": bound_of(contender),
        }
        if chosen:
            own, measured = chosen.schedules, chosen.measured
        elif baseline.found:
            own = baseline.found[1]
            measured = [measure(study, schedule, strict=True) for schedule in own]
            if not contender.scanned:
                fields["label"] = f"{name}: none found so far"
        else:
            notes.append(f"No size of {name} was found that keeps the rules, so it is left out.")
            continue
        schedules[design_key(len(designs))] = own
        designs.append(design_from(study, name, own[0].packs, measured, outcome, **fields))
        if chosen and chosen.excused:
            notes.append(
                f"With {name}, no schedule was found that keeps every genset above its minimum "
                f"load: they run below it for {_low_load(designs[-1])} a year."
            )
    verdict = None
    if not any(d.capacity_kwh for d in designs) and not all(c.scanned for c in contenders):
        verdict = "No battery that pays has been found, but not every size has been tried."
    pairs = zip(year.loads, loads, strict=True)
    return make_result(
        study,
        loads,
        "size",
        outcome,
        designs,
        schedules,
        verdict=verdict,
        warnings=[w for seen, read in pairs for w in seen.warnings[len(read.warnings) :]],
        ended=ended,
        notes=notes,
    )


def _low_load(outcome: Outcome) -> str:
    return duration(sum(outcome.low_load_h_per_year.values()))


def _notes(year: Year, loads: Sequence[LoadProfile], baseline: Baseline) -> Iterator[str]:
    for seen, read in zip(year.loads, loads, strict=True):
        if seen.step_s != read.step_s:
            yield (
                f"“{read.name}” is logged every {duration(read.step_h)}. The optimiser works on "
                "one-minute averages, and holds capacity and reserve against each minute's peak."
            )
    if short := baseline.shortfall:
        opening = "The plant cannot run" if short.certain else "No way was found to run the plant"
        yield f"{opening} without a battery: {short.fact}."
    if baseline.outcome and any(baseline.outcome.low_load_h_per_year.values()):
        yield (
            f"With no battery, gensets run below their minimum load for "
            f"{_low_load(baseline.outcome)} a year."
        )
    if year.study.sizing.end_of_life:
        yield "Sized for end of life: state of charge is a share of the worn battery's capacity."
