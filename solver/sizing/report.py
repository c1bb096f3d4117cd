"""A sizing run, as it stands, as a result."""

from collections.abc import Iterator, Sequence
from typing import Literal

from solver.evaluate.assemble import make_result
from solver.evaluate.assess import design_from, outcome_from
from solver.evaluate.shore import shore_detail
from solver.loads.profile import LoadProfile
from solver.results.result import BASELINE, Result, design_key
from solver.results.summary import Design, Outcome
from solver.schedule import Schedule
from solver.sizing.comparisons import Comparisons
from solver.sizing.explain import bound_of, detail
from solver.sizing.solve import Sizing
from solver.sizing.turns import taking_turns
from solver.words import duration

Ending = Literal["interim", "finished", "time_limit", "cancelled"]

_NO_BOUND = {
    "interim": "the run has not finished yet",
    "finished": "this check was switched off for the run",
    "time_limit": "the run reached its time limit",
    "cancelled": "the run was cancelled",
}
_TIME_LIMIT = (
    "The run reached its time limit of {limit}, so this result depends on the speed of the "
    "computer. {what} Raise the time limit and run it again."
)


def report(
    sizing: Sizing, loads: Sequence[LoadProfile], ended: Ending, more: Comparisons | None = None
) -> Result | None:
    """`loads` are as read. None if there is neither a baseline nor a design to show."""
    study, baseline = sizing.scenarios.study, sizing.baseline.incumbent
    baseline = baseline and taking_turns(sizing.baseline.scenarios, baseline)
    label = "Diesel ship" if study.battery_only and study.gensets else "No battery"
    outcome = outcome_from(study, label, baseline.measured) if baseline else None
    schedules: dict[str, Sequence[Schedule]] = {BASELINE: baseline.schedules} if baseline else {}
    designs: list[Design] = []
    notes = list(_notes(sizing, loads, outcome, ended))
    provisional = ended in ("time_limit", "cancelled") or not sizing.answered
    for option in sizing.options:
        name, best = option.space.name, option.best_so_far()
        own = None if option.battery_needed else baseline
        if chosen := option.chosen(best):
            own = taking_turns(sizing.scenarios, chosen)
        if own is None:
            yet = " before the run ended" * provisional
            notes.append(f"No size of {name} that meets the rules was found{yet}; it is left out.")
            continue
        no_bound = "" if sizing.proved else _NO_BOUND[ended]
        fields: dict[str, object] = {
            "sizing": detail(option, best, provisional, no_bound),
            "lifetime_cost_bound": bound_of(option, best),
        }
        if own is baseline and provisional:
            fields["label"] = f"{name}: none found so far"
        schedules[design_key(len(designs))] = own.schedules
        design = design_from(study, name, own.packs, own.measured, outcome, **fields)
        if study.shores:
            figures = more.figures.get(option, {}) if more else {}
            shore = shore_detail(study, design, outcome).model_copy(update=figures)
            design = design.model_copy(update={"shore": shore})
        designs.append(design)
        if own.low_load:
            notes.append(
                f"With {name}, no schedule was found that keeps every genset above its minimum "
                f"load: they run below it for {_low_load(designs[-1])} a year."
            )
    if not designs:
        return None
    pairs = zip(sizing.scenarios.loads, loads, strict=True)
    warnings = [w for seen, read in pairs for w in seen.warnings[len(read.warnings) :]]
    return make_result(
        study,
        loads,
        "size",
        outcome,
        designs,
        schedules,
        warnings=warnings,
        ended=ended,
        notes=notes,
        other_drive=more and more.other_drive,
    )


def _low_load(outcome: Outcome) -> str:
    return duration(sum(outcome.low_load_h_per_year.values()))


def _notes(
    sizing: Sizing, loads: Sequence[LoadProfile], outcome: Outcome | None, ended: Ending
) -> Iterator[str]:
    study = sizing.scenarios.study
    if ended == "time_limit":
        what = "A better design may exist."
        if sizing.answered:
            what = "The search finished, but the check for a better design did not."
        yield _TIME_LIMIT.format(limit=f"{study.sizing.time_limit_s:g} s", what=what)
    for seen, read in zip(sizing.scenarios.loads, loads, strict=True):
        if seen.step_s != read.step_s:
            yield (
                f"“{read.name}” is logged every {duration(read.step_h)}. The optimiser works on "
                "one-minute averages, but the available power and the reserve must still cover "
                "the peak load within each minute."
            )
    if (short := sizing.baseline.shortfall) and study.engines:
        opening = "The plant cannot run" if short.certain else "No way was found to run the plant"
        yield f"{opening} without a battery: {short.fact}."
    if outcome and any(outcome.low_load_h_per_year.values()):
        yield (
            f"With no battery, {'engines' if study.shafts else 'gensets'} run below their "
            "minimum load for "
            f"{_low_load(outcome)} a year."
        )
    if study.sizing.worn:
        yield (
            "The battery is sized for the end of its life. State of charge is shown as a share "
            "of the capacity that is left by then."
        )
