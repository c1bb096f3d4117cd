"""Which designs are acceptable, why the others are not, and which lie on the Pareto front."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from solver.economics.appraisal import appraise
from solver.economics.costs import energy_cost_per_year
from solver.economics.rates import LIFE_TOLERANCE
from solver.evaluate.assemble import best_design
from solver.evaluate.assess import expected
from solver.results.result import BASELINE, Result, level_key
from solver.results.summary import Design, Outcome
from solver.results.table import schedule_ref
from solver.results.verdict import verdict
from solver.simulate.breaches import broken_rules, broken_steps, in_modes
from solver.simulate.designs import simulation_of
from solver.simulate.levels import OPTIMISED, run_levels, serves_load, unserved_share
from solver.simulate.runner import Simulator
from solver.study.model import Study
from solver.study.simulation import Criteria
from solver.words import duration, figure, money, years

_AGAINST_BASELINE = (
    "npv",
    "irr",
    "payback_years",
    "discounted_payback_years",
    "roi",
    "roi_over_battery_life",
    "break_even_project_cost",
)


def criteria_of(study: Study) -> Criteria:
    simulation = simulation_of(study)
    return Criteria(**{name: getattr(simulation, name) for name in Criteria.model_fields})


def against(study: Study, design: Design, baseline: Outcome | None) -> Design:
    """The design with its savings counted from this baseline."""
    found = appraise(study, design.totals, design.installed, baseline.totals if baseline else None)
    return design.model_copy(update={name: getattr(found, name) for name in _AGAINST_BASELINE})


def judge(study: Study, designs: Sequence[Design], baseline: Outcome | None) -> list[Design]:
    """Give each design its reasons for rejection, and its place on or off the front."""
    reasons = [list(_reasons(study, design, baseline)) for design in designs]
    front = _front(designs, [i for i, why in enumerate(reasons) if not why])
    judged = []
    for i, design in enumerate(designs):
        assert design.simulation
        marks = {"rejected_because": reasons[i], "pareto": i in front}
        detail = design.simulation.model_copy(update=marks)
        judged.append(design.model_copy(update={"simulation": detail}))
    return judged


def best_of(study: Study, designs: Sequence[Design]) -> int:
    """If all are rejected, one that serves the load and keeps the rules goes before a cheaper."""
    best = best_design(designs)
    detail = designs[best].simulation
    if detail and detail.rejected_because:
        return min(range(len(designs)), key=lambda i: soundness(study, designs[i]))
    return best


def soundness(study: Study, design: Design) -> tuple[float, float, float]:
    """Lower is better: load served, then rules kept, then cost."""
    unserved_kwh = 0.0 if serves_load(study, design) else round(design.unserved_kwh_per_year)
    return unserved_kwh, broken_steps(design), design.lifetime_cost


def verdict_on(study: Study, designs: Sequence[Design], best: int) -> str:
    """As for any method, unless even the best design leaves load unserved or breaks a rule."""
    design = designs[best]
    if serves_load(study, design):
        broken = list(broken_rules(design)) if simulation_of(study).keep_mode_rules else []
        if not broken:
            return verdict(study, designs, best)
        opening = (
            "No design keeps every rule. The nearest is"
            if len(designs) > 1
            else "This design is not acceptable:"
        )
        return f"{opening} {design.label}. {broken[0]}"
    share = figure(100 * unserved_share(study, design), 2)
    first = next((f" {f.message}" for f in design.findings if f.rule == "unserved"), "")
    which = "the best design" if len(designs) > 1 else "this battery"
    return f"Even with {which}, {share}% of the load goes unserved.{first}"


def _front(designs: Sequence[Design], acceptable: Sequence[int]) -> set[int]:
    """Those that no other beats on lifetime cost without a larger investment."""
    front, lowest_cost = set(), math.inf
    for i in sorted(
        acceptable, key=lambda i: (round(designs[i].capex, 2), designs[i].lifetime_cost)
    ):
        if designs[i].lifetime_cost < lowest_cost:
            front.add(i)
            lowest_cost = designs[i].lifetime_cost
    return front


def _apart(value: float, limit: float, usual: Callable[[float], str], unit: str) -> tuple[str, str]:
    """Both in words, with more digits where the usual rounding would make them read the same."""
    said = usual(value), usual(limit)
    for digits in range(3, 16):
        if said[0] != said[1]:
            break
        places = max(0, digits - 1 - math.floor(math.log10(max(value, limit))))
        first, second = (f"{x:,.{places}f}" for x in (value, limit))
        if places:
            first, second = (text.rstrip("0").rstrip(".") for text in (first, second))
        said = first + unit, second + unit
    return said


def faults(study: Study, design: Design) -> Iterator[str]:
    """Why a design may not be the headline: unserved load, and each rule that it breaks."""
    yield from _unserved(study, design)
    yield from broken_rules(design)


def _unserved(study: Study, design: Design) -> Iterator[str]:
    if not serves_load(study, design):
        percents = 100 * unserved_share(study, design), 100 * simulation_of(study).max_unserved
        share, limit = _apart(*percents, lambda percent: f"{figure(percent)}%", "%")
        where = in_modes(design, "unserved")
        hours = sum(finding.hours for finding in design.findings if finding.rule == "unserved")
        yield (
            f"It leaves {share} of the load unserved, and {limit} is allowed. "
            f"This happens{where} for {duration(hours)} of the logs."
        )


def _reasons(study: Study, design: Design, baseline: Outcome | None) -> Iterator[str]:
    criteria, life = simulation_of(study), design.life_years
    yield from faults(study, design) if criteria.keep_mode_rules else _unserved(study, design)
    if life is not None and life < criteria.min_life_years * (1 - LIFE_TOLERANCE):
        lasts, limit = _apart(life, criteria.min_life_years, years, " years")
        yield f"The battery lasts {lasts}, short of {limit}."
    longest = criteria.max_life_years
    if longest is not None and life is None:
        yield f"The battery never wears out, and at most {years(longest)} is asked for."
    elif longest is not None and life is not None and life > longest * (1 + LIFE_TOLERANCE):
        lasts, limit = _apart(life, longest, years, " years")
        yield f"The battery lasts {lasts}, and at most {limit} is asked for."
    if baseline is None:
        return
    wear, saved = _wear_per_year(study, design), _energy_saved_per_year(study, design, baseline)
    if criteria.wear_below_fuel_saving and wear > max(saved, 0.0):
        currency = study.currency
        costs, saves = _apart(wear, saved, lambda amount: money(amount, currency), f" {currency}")
        fuel = f"saves {saves} in fuel" if saved > 0 else "saves no fuel"
        if study.shores:
            fuel = f"saves {saves if saved > 0 else 'nothing'} on fuel and electricity together"
        yield f"A year's wear costs {costs}, and it {fuel}."
    if criteria.payback_within_life and design.capex > 0:
        if design.payback_years is None:
            yield "It never pays back."
        elif life is not None and design.payback_years > life:
            takes, lasts = _apart(design.payback_years, life, years, " years")
            yield f"It takes {takes} to pay back, and lasts {lasts}."


def _wear_per_year(study: Study, design: Design) -> float:
    damage = expected(study, design.totals, "cycle_damage")
    cost_per_kwh = study.battery(design.battery).cost_per_kwh
    packs = zip(damage, design.installed, strict=True)
    return sum(share * pack.capacity_kwh * cost_per_kwh for share, pack in packs)


def _energy_saved_per_year(study: Study, design: Design, baseline: Outcome) -> float:
    """Fuel with its charges on CO2, less any more shore power that is bought instead."""
    return energy_cost_per_year(study, baseline.totals) - energy_cost_per_year(study, design.totals)


def apply_criteria(result: Result, criteria: Criteria) -> Result:
    """Judge a finished run by other criteria. No design is simulated again.

    Where the optimiser found no baseline, the limit on unserved load decides it. A new limit then
    runs the levels again.
    """
    simulation = simulation_of(result.study).model_copy(update=criteria.model_dump())
    study = result.study.model_copy(update={"simulation": simulation})
    same = _same_baseline(result, criteria)
    result = replace(result, study=study) if same else _rebased(result, study)
    designs = judge(study, result.summary.designs, result.summary.baseline)
    best = best_of(study, designs)
    judged = {"designs": designs, "best": best, "verdict": verdict_on(study, designs, best)}
    return replace(result, summary=result.summary.model_copy(update=judged))


def _same_baseline(result: Result, criteria: Criteria) -> bool:
    optimised = any(level.label == OPTIMISED for level in result.summary.levels)
    return optimised or criteria.max_unserved == simulation_of(result.study).max_unserved


def _rebased(result: Result, study: Study) -> Result:
    summary, levels = result.summary, run_levels(Simulator(study, result.loads), None)
    schedules = {key: result.schedules[key] for key in result.schedules if key != BASELINE}
    schedules |= levels.by_key

    def with_files(outcome: Outcome, key: str) -> Outcome:
        refs = [schedule_ref(study, key, schedule) for schedule in schedules[key]]
        return outcome.model_copy(update={"schedules": refs})

    rebased = {
        "baseline": levels.baseline and with_files(levels.baseline, BASELINE),
        "levels": [with_files(level, level_key(i)) for i, level in enumerate(levels.outcomes)],
        "designs": [against(study, design, levels.baseline) for design in summary.designs],
        "notes": [*levels.notes, *summary.notes[len(levels.notes) :]],
    }
    return Result(study, result.loads, summary.model_copy(update=rebased), schedules)
