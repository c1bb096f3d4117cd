"""The matrix of cases: size again for other years and prices, and compare with one fixed size."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from solver.errors import InputError
from solver.loads.profile import LoadProfile
from solver.progress import Cancelled, Progress
from solver.results.record import Record
from solver.results.result import Result
from solver.results.summary import CaseRow, Summary
from solver.schedule import Pack
from solver.sizing.once import size_once
from solver.study.model import Study
from solver.study.sizing import Cases, PriceSet, YearMix

OWN = "As in the study"

# Gives a case's summary, and the lifetime cost of its designs' plant without a battery.
Sizer = Callable[[Study, Sequence[LoadProfile], Progress], tuple[Summary, float | None]]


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
    """The outcome of one case."""

    place: int
    row: CaseRow | None = None
    note: str = ""
    # The time limit stopped it.
    stopped: bool = False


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
        return of.profiles, list(map(of.prices_per_t, of.fuel.prices)), list(of.fuel.probabilities)

    return [case for case in cases_of(study) if inputs(case.study) != inputs(study)]


def kept_packs(result: Result) -> list[Pack]:
    return result.summary.designs[result.summary.best].installed


def size_case(
    study: Study, loads: Sequence[LoadProfile], quiet: Progress
) -> tuple[Summary, float | None]:
    summary = size_once(study, loads, quiet, proof=False, compare=False).summary
    if summary.ended == "cancelled":
        raise Cancelled
    return summary, summary.baseline.lifetime_cost if summary.baseline else None


def add_cases(result: Result, progress: Progress, sizer: Sizer = size_case) -> Result:
    """The study's own result, with its matrix."""
    done: list[Sized] = []
    cases = other_cases(result.study)
    for sized in size_cases(cases, result.loads, kept_packs(result), progress, sizer):
        done.append(sized)
        if len(done) < len(cases):
            progress.interim(_with(result, cases=_rows(result, done), ended="interim"))
    return with_cases(result, done)


def size_cases(
    cases: Sequence[Case],
    loads: Sequence[LoadProfile],
    kept: Sequence[Pack],
    progress: Progress,
    sizer: Sizer = size_case,
) -> Iterator[Sized]:
    """The time limit holds for each on its own, so the number of workers changes nothing."""
    for i, case in enumerate(cases):
        if progress.cancelled():
            return
        progress.step(i / len(cases), f"Sizing the case {case}")
        try:
            yield _size(case, loads, kept, Progress(cancelled=progress.cancelled), sizer)
        except InputError as error:
            reason = error.problems[0].message
            yield Sized(place=case.place, note=f"The case {case} is left out. {reason}")
        except Cancelled:
            return


def _size(
    case: Case, loads: Sequence[LoadProfile], kept: Sequence[Pack], quiet: Progress, sizer: Sizer
) -> Sized:
    own, battery_free_cost = sizer(case.study, loads, quiet)
    best, stopped = own.designs[own.best], own.ended == "time_limit"
    kept_cost = None if kept else battery_free_cost
    if best.installed == list(kept):
        kept_cost = best.lifetime_cost
    elif kept:
        with suppress(InputError):
            fixed, _ = sizer(_fixed_at(case.study, kept), loads, quiet)
            stopped |= fixed.ended == "time_limit"
            for design in fixed.designs:
                if [pack.battery for pack in design.installed] == [pack.battery for pack in kept]:
                    kept_cost = design.lifetime_cost
                    # The study's own design is then the best that is known for this case.
                    if kept_cost < best.lifetime_cost:
                        own = own.model_copy(update={"designs": [best := design], "best": 0})
    if kept_cost is None:
        note = f"In the case {case}, no way was found to meet the rules with the study's design."
        return Sized(place=case.place, row=_row(case, own, None), note=note, stopped=stopped)
    row = _row(case, own, kept_cost - best.lifetime_cost)
    return Sized(place=case.place, row=row, stopped=stopped)


def _fixed_at(study: Study, packs: Sequence[Pack]) -> Study:
    def given(name: str, field: str) -> float | dict[str, float]:
        sizes = {study.sections[p.section]: getattr(p, field) for p in packs if p.battery == name}
        return sizes if len(study.sections) > 1 else sum(sizes.values())

    batteries = []
    for name in dict.fromkeys(pack.battery for pack in packs):
        fixed = {"fixed_capacity_kwh": given(name, "capacity_kwh")}
        if study.battery(name).converter == "sized":
            fixed["fixed_converter_kw"] = given(name, "converter_kw")
        batteries.append(study.battery(name).model_copy(update=fixed))
    return study.model_copy(update={"batteries": tuple(batteries)})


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


def with_cases(result: Result, done: Sequence[Sized]) -> Result:
    """Says which cases are missing or were stopped by the time limit."""
    notes = [sized.note for sized in sorted(done, key=lambda sized: sized.place) if sized.note]
    places, ended = {sized.place for sized in done}, result.summary.ended
    missing = [str(case) for case in other_cases(result.study) if case.place not in places]
    if missing:
        notes.append(f"The run ended before these cases were sized: {', '.join(missing)}.")
        ended = "cancelled"
    if stopped := sum(sized.stopped for sized in done):
        ended = "time_limit" if ended == "finished" else ended
        notes.append(
            f"The time limit stopped the search in {stopped} of the cases. "
            "A longer time limit may give better sizes there."
        )
    notes = [*result.summary.notes, *notes]
    return _with(result, cases=_rows(result, done), notes=notes, ended=ended)


def _with(result: Result, **fields: object) -> Result:
    return replace(result, summary=result.summary.model_copy(update=fields))
