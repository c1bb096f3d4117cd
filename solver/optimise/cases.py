"""The matrix of cases: size afresh for other years and prices, and price keeping one size."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from solver.errors import InputError
from solver.loads.profile import LoadProfile
from solver.optimise.run import fixed_cost, size_once
from solver.progress import Cancelled, Progress
from solver.results.result import Result
from solver.results.summary import CaseRow, Record, Summary
from solver.schedule import Pack
from solver.study.model import Study
from solver.study.sizing import Cases, PriceSet, YearMix

OWN = "As in the study"
# Of a case's time. The rest goes on scheduling the kept size.
_SIZING_SHARE = 0.7


@dataclass(frozen=True)
class Case:
    # In the matrix, year by year.
    place: int
    year: str
    prices: str
    study: Study

    def __str__(self) -> str:
        return f"“{', '.join(name for name in (self.year, self.prices) if name != OWN) or OWN}”"


class Sized(Record):
    """What came of one case."""

    place: int
    row: CaseRow | None = None
    note: str = ""
    hurried: bool = False


def cases_of(study: Study) -> list[Case]:
    matrix = study.sizing.cases or Cases()
    if not (matrix.years or matrix.price_sets):
        return []
    years = matrix.years or (YearMix(name=OWN, days_per_year={}),)
    price_sets = matrix.price_sets or (PriceSet(name=OWN, prices=study.fuel.prices),)
    pairs = [(year, prices) for year in years for prices in price_sets]
    return [Case(i, y.name, p.name, _varied(study, y, p)) for i, (y, p) in enumerate(pairs)]


def _varied(study: Study, year: YearMix, prices: PriceSet) -> Study:
    days = year.days_per_year
    profiles = tuple(
        profile.model_copy(update={"days_per_year": days[profile.name], "runs_per_year": None})
        if profile.name in days
        else profile
        for profile in study.profiles
    )
    fuel = study.fuel.model_copy(update={"prices": prices.prices})
    sizing = study.sizing.model_copy(update={"cases": None})
    return study.model_copy(update={"profiles": profiles, "fuel": fuel, "sizing": sizing})


def other_cases(study: Study) -> list[Case]:
    """Those that the study's own result does not answer."""

    def inputs(of: Study) -> object:
        return of.profiles, [price.per_t for price in of.fuel.prices], list(of.fuel.probabilities)

    return [case for case in cases_of(study) if inputs(case.study) != inputs(study)]


def kept_packs(result: Result) -> list[Pack]:
    return result.summary.designs[result.summary.best].installed


def add_cases(result: Result, seconds: float, progress: Progress) -> Result:
    """The study's own result, with as much of its matrix as there is time for."""
    done: list[Sized] = []
    cases = other_cases(result.study)
    for sized in size_cases(cases, result.loads, kept_packs(result), seconds, progress):
        done.append(sized)
        if len(done) < len(cases):
            progress.interim(_with(result, cases=_rows(result, done), ended="interim"))
    return with_cases(result, done, progress.cancelled())


def size_cases(
    cases: Sequence[Case],
    loads: Sequence[LoadProfile],
    kept: Sequence[Pack],
    seconds: float,
    progress: Progress,
) -> Iterator[Sized]:
    """Each gets an equal share of the time that is left. It ends early when cancelled."""
    deadline = time.monotonic() + seconds
    for i, case in enumerate(cases):
        left_s = deadline - time.monotonic()
        if left_s <= 0 or progress.cancelled():
            return
        progress.step(i / len(cases), f"Sizing the case {case}")
        quiet = Progress(cancelled=progress.cancelled)
        try:
            yield _size(case, loads, kept, left_s / (len(cases) - i), quiet)
        except InputError as error:
            reason = error.problems[0].message
            yield Sized(place=case.place, note=f"The case {case} is left out. {reason}")
        except Cancelled:
            return


def _size(
    case: Case, loads: Sequence[LoadProfile], kept: Sequence[Pack], seconds: float, quiet: Progress
) -> Sized:
    deadline = time.monotonic() + seconds
    own = size_once(case.study, loads, quiet, seconds=_SIZING_SHARE * seconds, prove=False).summary
    if own.ended == "cancelled":
        raise Cancelled
    best, note = own.designs[own.best], ""
    if best.installed == list(kept):
        kept_cost: float | None = best.lifetime_cost
    elif not kept:
        kept_cost = own.baseline.lifetime_cost if own.baseline else None
    else:
        left_s = max(deadline - time.monotonic(), (1 - _SIZING_SHARE) * seconds)
        kept_cost = fixed_cost(case.study, loads, kept, quiet, seconds=left_s)
    if kept_cost is None:
        note = f"In the case {case}, no schedule keeps the rules with the study's own design."
    regret = None if kept_cost is None else max(0.0, kept_cost - best.lifetime_cost)
    row = _row(case, own, regret)
    return Sized(place=case.place, row=row, note=note, hurried=own.ended == "time_limit")


def _row(case: Case, summary: Summary, regret: float | None) -> CaseRow:
    best = summary.designs[summary.best]
    return CaseRow(
        year=case.year,
        prices=case.prices,
        baseline_cost=summary.baseline.lifetime_cost if summary.baseline else None,
        battery=best.battery,
        capacity_kwh=best.capacity_kwh,
        lifetime_cost=best.lifetime_cost,
        npv=best.npv,
        payback_years=best.payback_years,
        regret=regret,
    )


def _rows(result: Result, done: Sequence[Sized]) -> list[CaseRow]:
    rows = {case.place: _row(case, result.summary, 0.0) for case in cases_of(result.study)}
    for case in other_cases(result.study):
        del rows[case.place]
    rows |= {sized.place: sized.row for sized in done if sized.row}
    return [rows[place] for place in sorted(rows)]


def with_cases(result: Result, done: Sequence[Sized], cancelled: bool) -> Result:
    """Says which cases are missing or were hurried."""
    notes = [sized.note for sized in sorted(done, key=lambda sized: sized.place) if sized.note]
    places, ended = {sized.place for sized in done}, result.summary.ended
    missing = [str(case) for case in other_cases(result.study) if case.place not in places]
    if missing:
        notes.append(f"The run ended before these cases were sized: {', '.join(missing)}.")
        ended = "cancelled" if cancelled else "time_limit"
    if hurried := sum(sized.hurried for sized in done):
        notes.append(
            f"Time cut short the search in {hurried} of the cases. "
            "A longer time limit may find better sizes there."
        )
    notes = [*result.summary.notes, *notes]
    return _with(result, cases=_rows(result, done), notes=notes, ended=ended)


def _with(result: Result, **fields: object) -> Result:
    return replace(result, summary=result.summary.model_copy(update=fields))
