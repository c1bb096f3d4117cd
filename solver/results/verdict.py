"""The one sentence that a result opens with."""

from collections.abc import Sequence
from math import inf

from solver.results.plants import best_without_battery, changes_plant, plant_subject
from solver.results.summary import Design, Summary
from solver.study.batteries import Battery
from solver.study.model import Study
from solver.words import article, figure, money, years

MARKS = {
    "interim": "The run had not finished. ",
    "time_limit": "Stopped at the time limit. ",
    "cancelled": "The run was cancelled. ",
    "failed": "The run failed. ",
}


def verdict(study: Study, designs: Sequence[Design], best: int) -> str:
    design = designs[best]
    if design.capacity_kwh == 0 and not changes_plant(design):
        return _none_pays(study, designs)
    sentence = design_sentence(study, design)
    if design.electric:
        return _cheapest_electric(study, designs, design) + (
            f" {_against_diesel(study, design)}" if design.npv is not None else ""
        )
    if design.simulation and design.simulation.rejected_because and len(designs) > 1:
        return (
            f"No design meets the criteria. The best of them: {sentence[0].lower()}{sentence[1:]}"
        )
    return sentence


def marked(summary: Summary, sentence: str = "", ended: str = "") -> str:
    """The verdict, or `sentence`, for a place where nothing else says how the run ended."""
    return MARKS.get(ended or summary.ended, "") + (sentence or summary.verdict)


def design_sentence(study: Study, design: Design) -> str:
    """Whether one design pays."""
    if changes_plant(design):
        return _other_plant(study, design)
    if design.capacity_kwh == 0:
        return _none_pays(study, [design])
    if design.electric:
        cost = f"{design.label} costs {money(design.capex, study.currency)}."
        return cost if design.npv is None else f"{cost} {_against_diesel(study, design)}"
    name = design.battery
    size = f"{figure(design.capacity_kwh)} kWh "
    size += f"battery ({name})" if " " in name else f"{name} battery"
    subject = f"{article(size)} {size}"
    life = years(study.economics.life_years)
    if study.runs_on_battery and (design.npv is None or study.engines):
        return _all_electric(study, design, subject)
    if design.npv is None:
        cost = money(design.capex, study.currency)
        return (
            f"This plant cannot do without a battery, so there is no payback to state. "
            f"{subject} costs {cost}."
        )
    if design.check and (design.npv > 0 or design.under_controller):
        return _under_controller(study, design, subject)
    if design.npv > 0 and design.capex <= 0:
        saving = money(design.npv, study.currency)
        return f"{subject} costs less from the first day, and saves {saving} over {life}."
    if design.npv > 0 and design.payback_years is None:
        return f"{subject} saves {money(design.npv, study.currency)} over {life}."
    if design.npv < 0 or design.payback_years is None:
        if is_provisional(design):
            return f"{subject} has not been shown to pay so far, but the run did not finish."
        return f"{subject} does not pay: it loses {money(-design.npv, study.currency)} over {life}."
    return f"{subject} pays back in {years(design.payback_years)}."


def _all_electric(study: Study, design: Design, subject: str) -> str:
    """For a ship with no engine, whose baseline is a diesel ship or does not exist."""
    battery = f"{subject[0].lower()}{subject[1:]}"
    if design.npv is None:
        sizes = [f"{figure(kw)} kW" for kw in design.shore_connections_kw.values() if kw]
        chargers = f"chargers of {' and '.join(sizes)}" if len(sizes) > 1 else ""
        chargers = chargers or "".join(f"a charger of {size}" for size in sizes)
        needs = " and ".join(filter(None, [battery, chargers]))
        return f"The ship needs {needs}, for {money(design.capex, study.currency)}."
    opening, life = f"All-electric with {battery}", years(study.economics.life_years)
    amount = money(abs(design.npv), study.currency)
    if design.npv < 0:
        if is_provisional(design):
            return f"{opening} has not been shown to pay so far, but the run did not finish."
        return f"{opening} costs {amount} more than diesel over {life}."
    if design.capex <= 0 or design.payback_years is None:
        return f"{opening} costs {amount} less than diesel over {life}."
    return f"{opening} pays back in {years(design.payback_years)} against diesel."


def _other_plant(study: Study, design: Design) -> str:
    """For a design that adds or removes optional equipment."""
    size = f"{figure(design.capacity_kwh)} kWh {design.battery}"
    subject = plant_subject(study, design, size if design.capacity_kwh else "no battery")
    run, life = design.headline, years(study.economics.life_years)
    if run.npv is None:
        cost = money(abs(run.capex), study.currency)
        outlay = f"costs {cost}" if run.capex >= 0 else f"frees {cost}"
        return (
            f"{subject}: {outlay}. Today’s plant cannot do this work without a battery, so there "
            "is no payback to state."
        )
    amount = money(abs(run.npv), study.currency)
    under = " under a real controller" * (run is not design)
    if design.check and run is design and run.npv > 0:
        return (
            f"{subject}: could save at most {amount}, but no controller that was tried keeps "
            "every rule."
        )
    if run.npv < 0:
        if is_provisional(design):
            return f"{subject}: not shown to pay so far, but the run did not finish."
        return f"{subject}: loses {amount} over {life}{under}."
    if run.capex <= 0:
        start = "costs less from the first day" if run.capex < 0 else "needs no investment"
        return f"{subject}: {start}, and saves {amount} over {life}{under}."
    payback = "" if run.payback_years is None else f", and pays back in {years(run.payback_years)}"
    return f"{subject}: saves {amount} over {life}{payback}{under}."


def alternative_sentence(summary: Summary, design: Design) -> str:
    """The best plant without a battery, so that the battery is not credited with its saving."""
    found = best_without_battery(summary.plants)
    if found is None or (design.npv is None and not changes_plant(found[0])):
        return ""
    if not design.capacity_kwh:
        kept = not changes_plant(design) and not is_provisional(design)
        return "No other plant costs less than today’s." * kept
    row, own = found
    if not changes_plant(row):
        kept_too = "" if changes_plant(design) else " It is also the best with one."
        return f"Without a battery, today’s plant is the best.{kept_too}"
    said = f"The best plant without a battery is the one {row.label[0].lower()}{row.label[1:]}."
    if own.npv is not None:
        said += f" It saves {money(own.npv, summary.currency)}."
    adds = own.lifetime_cost - design.headline.lifetime_cost
    amount = money(abs(adds), summary.currency)
    if adds < 0:
        return f"{said} That is {amount} better than this design with its battery."
    most = "at most " * (design.headline is design)
    return f"{said} So the battery itself adds {most}{amount}."


def battery_break_even(study: Study, summary: Summary, design: Design) -> float | None:
    """The project cost above which a changed plant without a battery is the better choice."""
    found, limit = best_without_battery(summary.plants), design.break_even_project_cost
    if found is None or limit is None or not changes_plant(found[0]):
        return None
    return limit - (found[1].npv or 0.0) / (1 - study.economics.grant_share)


def _under_controller(study: Study, design: Design, subject: str) -> str:
    run, ceiling = design.headline, money(design.npv or 0, study.currency)
    if run is design:
        return (
            f"{subject} could save at most {ceiling}, but no controller that was tried keeps "
            "every rule with it."
        )
    if (run.npv or 0) >= 0 and run.payback_years is not None:
        return f"{subject} pays back in {years(run.payback_years)} under a real controller."
    loss, life = money(-(run.npv or 0), study.currency), years(study.economics.life_years)
    return f"{subject} does not pay under a real controller: it loses {loss} over {life}."


def _break_even_prices(designs: Sequence[Design]) -> dict[int, float]:
    """By index, for the designs that would pay at a lower price per kWh."""
    prices = (design.sizing and design.sizing.break_even_cost_per_kwh for design in designs)
    return {place: price for place, price in enumerate(prices) if price}


def nearest_to_paying(study: Study, designs: Sequence[Design]) -> int:
    """The index of the design that needs the smallest relative price cut to pay."""
    prices = _break_even_prices(designs)
    offered = {battery.name: battery.cost_per_kwh for battery in study.batteries}
    return max(
        prices, key=lambda i: prices[i] / (offered.get(designs[i].battery) or inf), default=0
    )


def is_provisional(design: Design) -> bool:
    """Whether its run did not finish, so a better schedule may exist."""
    return bool(design.sizing and design.sizing.provisional)


def is_undecided(design: Design) -> bool:
    """Whether it shows a loss that a finished run might turn into a saving."""
    return is_provisional(design) and design.capacity_kwh > 0 and (design.npv or 0) < 0


def _none_pays(study: Study, designs: Sequence[Design]) -> str:
    if any(map(is_provisional, designs)):
        return "No battery that pays has been found so far, but the run did not finish."
    names = {design.battery for design in designs if design.sizing}
    reasons = [no_room(study, battery) for battery in study.batteries if battery.name in names]
    if reasons and all(reasons):
        return " ".join(dict.fromkeys(reasons))
    prices, nearest = _break_even_prices(designs), nearest_to_paying(study, designs)
    if not prices:
        return "No battery pays here."
    which = designs[nearest].battery if len(designs) > 1 else "It"
    price = f"{figure(prices[nearest], 2)} {study.currency}/kWh"
    return f"No battery pays here. {which} would pay if its cells cost less than {price}."


def no_room(study: Study, battery: Battery) -> str:
    """Names the limit that rules out every size of this battery, if one does."""
    fixed, sizing = battery.fixed_capacity_kwh, study.sizing
    fixed_kwh = sum(fixed.values()) if isinstance(fixed, dict) else fixed
    if fixed_kwh == 0:
        return f"The size of {battery.name} is fixed at 0 kWh."
    min_kwh = fixed_kwh or max(battery.module_kwh or 0.0, battery.min_capacity_kwh)
    for name, limit, unit, kwh_per_unit in (
        ("size", sizing.max_capacity_kwh, "kWh", 1.0),
        ("weight", sizing.max_weight_t, "t", battery.wh_per_kg),
        ("volume", sizing.max_volume_m3, "m³", battery.wh_per_l),
    ):
        if limit is None or kwh_per_unit is None:
            continue
        opening = f"The {name} limit of {figure(limit)} {unit} leaves no room for"
        if limit == 0:
            return f"{opening} a battery."
        if limit * kwh_per_unit * (1 + 1e-9) < min_kwh:
            smallest = "one module" if min_kwh == battery.module_kwh else "the smallest system"
            what = "the fixed size" if fixed_kwh else smallest
            return f"{opening} {what} of {battery.name}, {figure(min_kwh)} kWh."
    return ""


def _cheapest_electric(study: Study, designs: Sequence[Design], best: Design) -> str:
    cost = money(best.capex, study.currency)
    others = [d for d in designs if d.topology is None and d is not best]
    if not others:
        return f"The vessel needs {best.label}, for {cost}."
    best_single = min(others, key=lambda design: design.lifetime_cost)
    saving = 1 - best.lifetime_cost / best_single.lifetime_cost if best_single.lifetime_cost else 0
    less = f"{figure(100 * saving, 2)}% less than {best_single.battery} alone"
    if (
        best.lifetime_cost > best.capex * 1.0001
        or best_single.lifetime_cost > best_single.capex * 1.0001
    ):
        return f"The cheapest design is {best.label}: {cost} to buy, and over its life {less}."
    return f"The cheapest design is {best.label}: {cost}, {less}."


def _against_diesel(study: Study, design: Design) -> str:
    if design.payback_years is not None and (design.npv or 0) >= 0:
        return f"Against diesel, it pays back in {years(design.payback_years)}."
    loss = money(-(design.npv or 0), study.currency)
    return f"Against diesel, it loses {loss} over {years(study.economics.life_years)}."
