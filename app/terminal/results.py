"""Prints a result, or how a load file was read."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from app.terminal.engines import year_table
from app.terminal.layout import Row, table, wrapped
from app.terminal.plants import plant_reasons, plant_table
from app.terminal.settings import settings_lines
from app.terminal.shore import shore_table
from solver.words import duration, figure, money, years

if TYPE_CHECKING:
    from solver.logfiles.inspect import Inspection
    from solver.results.summary import CaseRow, Design, Summary
    from solver.study.model import Study

MAX_DESIGNS = 10

_BUSINESS_TITLES = (("Lifetime", "cost"), ("Net", "saving"), ("Payback,", "years"))
_FORESIGHT = "with perfect knowledge of the future load"
_NOT_KNOWN = ("not known", "")


def print_summary(summary: "Summary", study: "Study | None" = None) -> None:
    """With the `study`, main engines and a grant are shown too."""
    from solver.results.verdict import marked

    print(wrapped(marked(summary)))
    for sentence in _beside_the_verdict(summary, study):
        print(wrapped(sentence))
    print()
    print(_design_table(summary), end="\n\n")
    if summary.plants:
        print(plant_table(summary), end="\n\n")
    if year := year_table(summary, has_shafts=bool(study and study.shafts)):
        print(year, end="\n\n")
    if shore := shore_table(summary):
        print(shore, end="\n\n")
    if summary.cases:
        print(_case_table(summary), end="\n\n")
    print(wrapped(f"Money is in {summary.currency}."))
    if study and study.economics.grant_share:
        print(wrapped("The investment is after the grant."))
    if len(summary.designs) > MAX_DESIGNS:
        print(wrapped(f"summary.json has all {len(summary.designs):,} designs."))
    if summary.plants:
        print(wrapped(f"The plants are compared {_FORESIGHT}."))
    if summary.cases:
        print(wrapped(f"The cases are {_FORESIGHT}."))
        print(wrapped("Regret is the extra cost of the study's best design in that case."))
    for kind, sentences in _remarks(summary).items():
        for sentence in sentences:
            print(wrapped(sentence, f"{kind}: ", 2))


def _beside_the_verdict(summary: "Summary", study: "Study | None") -> Iterator[str]:
    """In the terminal's own words, since importing the dashboard's would load Dash."""
    from solver.results.verdict import alternative_sentence, battery_break_even, is_undecided
    from solver.study.strategies import strategies

    best, currency = summary.designs[summary.best], summary.currency
    own = best.headline
    if said := alternative_sentence(summary, best):
        yield said
    if best.under_controller:
        yield f"The controller is: {strategies()[best.under_controller.strategy].title.lower()}."
        if best.npv is not None:
            yield f"The ceiling, {_FORESIGHT}, is {money(best.npv, currency)}."
    elif summary.method == "size" and best.capacity_kwh and not summary.battery_only:
        yield f"The figures are a ceiling, {_FORESIGHT}."
        if not best.check:
            yield "Add --check to see what a real controller earns."
    cost = own.break_even_project_cost
    if cost and cost > 0 and own.capacity_kwh and not is_undecided(own):
        yield (
            f"The break-even project cost is {money(cost, currency)}: "
            "the most that the whole job may cost."
        )
        if (limit := study and battery_break_even(study, summary, own)) and limit > 0:
            yield f"Above {money(limit, currency)}, the best plant without a battery saves more."
    operated = summary.as_operated or next(iter(summary.levels), None)
    if operated and summary.baseline:
        saving = operated.lifetime_cost - summary.baseline.lifetime_cost
        assuming = "" if summary.as_operated else ", assuming that all its engines run"
        if saving >= 0.5:
            yield (
                f"With no battery, better start/stop would save {money(saving, currency)} over the "
                f"project against the ship as operated{assuming}. "
                "The battery's saving does not include this."
            )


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
    without = {way.label: way for way in (summary.as_operated, summary.baseline) if way}
    for way in without.values():
        cost, fuel = money(way.lifetime_cost), figure(way.fuel_t_per_year)
        rows.append(Row(way.label, ("", cost, "", "", "", fuel)))
    costs = [design.headline.lifetime_cost for design in designs]
    order = sorted(range(len(designs)), key=lambda i: (i != summary.best, costs[i]))
    checked = any(design.check for design in designs)
    for i in order[:MAX_DESIGNS]:
        optimum, design = designs[i], designs[i].headline
        returns = _NOT_KNOWN if is_undecided(design) else _saving_and_payback(design)
        if design.capex < 0 < (design.npv or 0):
            returns = returns[0], "at once"
        if checked and design.capacity_kwh and design is optimum:
            returns = _NOT_KNOWN
        has_ceiling = checked and design.capacity_kwh and optimum.npv is not None
        figures = (
            money(design.capex),
            money(design.lifetime_cost),
            *returns,
            money(optimum.npv or 0) if has_ceiling else "",
            figure(design.fuel_t_per_year),
        )
        rows.append(Row(optimum.label, figures, str(i + 1), details.get(i, "")))
    return table(
        "Design",
        (("", "Investment"), *_BUSINESS_TITLES, ("", "Ceiling"), ("Fuel,", "t/year")),
        rows,
    )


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
        "Settings": list(settings_lines(best)),
        "Tuning": [best.check.note] if best.check else [],
        "Optimum": [
            f"{d.battery}{f', {_FORESIGHT}' * (not summary.battery_only)}: {d.sizing.proof}"
            for d in summary.designs
            if d.sizing and d.sizing.proof
        ],
        "Rejected": best.simulation.rejected_because if best.simulation else [],
        "Found": [finding.message for finding in best.headline.findings],
        "Plant": plant_reasons(summary),
        "Note": summary.notes,
        "Assumed": summary.assumptions,
        "Warning": summary.warnings,
    }
