"""Prints a result, or how a load file was read."""

from collections import defaultdict
from typing import TYPE_CHECKING

from app.terminal.layout import Row, table, wrapped
from solver.words import duration, figure, money, years

if TYPE_CHECKING:
    from solver.logfiles.inspect import Inspection
    from solver.results.summary import CaseRow, Design, Summary

MAX_DESIGNS = 10

_BUSINESS_TITLES = (("Lifetime", "cost"), ("Net", "saving"), ("Payback,", "years"))
_NOT_KNOWN = ("not known", "")


def print_summary(summary: "Summary") -> None:
    from solver.results.verdict import marked

    print(wrapped(marked(summary)), end="\n\n")
    print(_design_table(summary), end="\n\n")
    if summary.cases:
        print(_case_table(summary), end="\n\n")
    print(wrapped(f"Money is in {summary.currency}."))
    if len(summary.designs) > MAX_DESIGNS:
        print(wrapped(f"summary.json has all {len(summary.designs):,} designs."))
    if summary.cases:
        print(wrapped("Regret is the extra cost of the study's best design in that case."))
    for kind, sentences in _remarks(summary).items():
        for sentence in sentences:
            print(wrapped(sentence, f"{kind}: ", 2))


def print_inspection(found: "Inspection") -> None:
    rows = {
        **found.detected,
        "Step": f"{found.step_s:g} s",
        "Duration": duration(found.duration_h),
        "Energy": f"{figure(found.energy_kwh)} kWh",
        "Mean": f"{figure(found.mean_kw)} kW",
        "Peak": f"{figure(found.peak_kw)} kW",
    }
    for i, shaft in enumerate(found.shafts, start=1):
        text = f"{shaft.name}: {' with '.join(shaft.columns)}"
        if shaft.mean_kw is not None and shaft.peak_kw is not None:
            text += f", mean {figure(shaft.mean_kw)} kW, peak {figure(shaft.peak_kw)} kW"
        rows["Shaft" + f" {i}" * (len(found.shafts) > 1)] = text
    indent = max(map(len, rows)) + 2
    for label, text in rows.items():
        print(wrapped(text, label.ljust(indent), indent))
    for warning in found.warnings:
        print(wrapped(warning, "Warning: ", 2))


def _design_table(summary: "Summary") -> str:
    """The best design first, then by cost. A design's number is its position in summary.json."""
    from solver.results.verdict import is_undecided

    rows, designs, details = [], summary.designs, _differing_settings(summary)
    if baseline := summary.baseline:
        cost, fuel = money(baseline.lifetime_cost), figure(baseline.fuel_t_per_year)
        rows.append(Row(baseline.label, ("", cost, "", "", fuel)))
    order = sorted(range(len(designs)), key=lambda i: (i != summary.best, designs[i].lifetime_cost))
    for i in order[:MAX_DESIGNS]:
        design = designs[i]
        figures = (
            money(design.capex),
            money(design.lifetime_cost),
            *(_NOT_KNOWN if is_undecided(design) else _saving_and_payback(design)),
            figure(design.fuel_t_per_year),
        )
        rows.append(Row(design.label, figures, str(i + 1), details.get(i, "")))
    return table("Design", (("", "Investment"), *_BUSINESS_TITLES, ("Fuel,", "t/year")), rows)


def _case_table(summary: "Summary") -> str:
    rows, finished = [], summary.ended == "finished"
    for number, case in enumerate(summary.cases, 1):
        name = ", ".join(filter(None, (case.year, case.prices)))
        if case.capacity_kwh:
            battery = f"{figure(case.capacity_kwh)} kWh {case.battery}"
        else:
            battery = "no battery" if finished else "no battery found so far"
        undecided = not finished and (case.npv or 0) < 0
        figures = (
            money(case.lifetime_cost),
            *(_NOT_KNOWN if undecided else _saving_and_payback(case)),
            "" if case.regret is None else money(case.regret),
        )
        rows.append(Row(f"{name}: {battery}", figures, f"C{number}"))
    return table("Case and its best design", (*_BUSINESS_TITLES, ("", "Regret")), rows)


def _saving_and_payback(row: "Design | CaseRow") -> tuple[str, str]:
    return (
        "" if row.npv is None else money(row.npv),
        "" if row.payback_years is None else years(row.payback_years).partition(" ")[0],
    )


def _differing_settings(summary: "Summary") -> dict[int, str]:
    """For each design of a sweep, the settings that vary among the designs of its strategy."""
    if summary.method != "simulate":
        return {}
    from solver.simulate.designs import describe_settings

    settings = [describe_settings(design) for design in summary.designs]
    values: dict[tuple[str | None, str], set[str]] = defaultdict(set)
    for design, own in zip(summary.designs, settings, strict=True):
        for title, value in own.items():
            values[design.strategy, title].add(value)
    return {
        i: "; ".join(
            f"{title[0].lower()}{title[1:]} {value}"
            for title, value in settings[i].items()
            if len(values[design.strategy, title]) > 1
        )
        for i, design in enumerate(summary.designs)
    }


def _remarks(summary: "Summary") -> dict[str, list[str]]:
    best = summary.designs[summary.best]
    return {
        "Proof": [f"{d.battery}: {d.sizing.proof}" for d in summary.designs if d.sizing],
        "Rejected": best.simulation.rejected_because if best.simulation else [],
        "Found": [finding.message for finding in best.findings],
        "Note": summary.notes,
        "Assumed": summary.assumptions,
        "Warning": summary.warnings,
    }
