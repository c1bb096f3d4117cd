"""The one sentence that a result opens with."""

from collections.abc import Sequence

from solver.results.summary import Design
from solver.study.model import Study
from solver.words import article, figure, money, years


def verdict(study: Study, designs: Sequence[Design], best: int) -> str:
    design = designs[best]
    if design.capacity_kwh == 0:
        return _none_pays(study, designs)
    sentence = design_sentence(study, design)
    if design.simulation and design.simulation.rejected_because and len(designs) > 1:
        return (
            f"No design meets the criteria. The best of them: {sentence[0].lower()}{sentence[1:]}"
        )
    return sentence


def design_sentence(study: Study, design: Design) -> str:
    """Whether one design pays."""
    if design.capacity_kwh == 0:
        return _none_pays(study, [design])
    size = f"{figure(design.capacity_kwh)} kWh {design.battery} battery"
    subject = f"{article(size)} {size}"
    life = years(study.economics.life_years)
    if design.npv is None:
        cost = money(design.capex, study.currency)
        return (
            f"This plant cannot do without a battery, so there is no payback to state. "
            f"{subject} costs {cost}."
        )
    if design.npv < 0 or design.payback_years is None:
        return f"{subject} does not pay: it loses {money(-design.npv, study.currency)} over {life}."
    return f"{subject} pays back in {years(design.payback_years)}."


def _none_pays(study: Study, designs: Sequence[Design]) -> str:
    prices = {
        design.battery: design.sizing.break_even_cost_per_kwh
        for design in designs
        if design.sizing and design.sizing.break_even_cost_per_kwh
    }
    if not prices:
        return "No battery pays here."
    asked = {battery.name: battery.cost_per_kwh for battery in study.batteries}
    nearest = max(prices, key=lambda name: prices[name] / (asked.get(name) or float("inf")))
    which = nearest if len(designs) > 1 else "it"
    return f"No battery pays here; {which} would below {figure(prices[nearest], 2)} {study.currency}/kWh."
