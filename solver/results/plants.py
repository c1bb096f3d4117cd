"""The plants that were compared, where a study has optional equipment."""

from collections.abc import Sequence
from typing import Literal, Protocol

from solver.results.record import Record
from solver.study.model import Study
from solver.study.plants import PlantChoice, with_plant
from solver.words import figure

_COUNTS = (
    *("no", "one", "two", "three", "four", "five", "six"),
    *("seven", "eight", "nine", "ten", "eleven", "twelve"),
)


class PlantFigures(Record):
    """One plant with one battery, or with none. They assume perfect knowledge of the load."""

    # Empty without a battery.
    battery: str
    capacity_kwh: float
    # Its part in each of `Study.sections`.
    sections_kwh: list[float]
    # The battery after any grant, plus what is added, less what is removed. It may be negative.
    capex: float
    # All later costs, including new cells, as an equal sum each year.
    yearly_cost: float
    lifetime_cost: float
    # Against today's plant without a battery. There is no payback without an investment.
    npv: float | None
    payback_years: float | None


class PlantRow(Record):
    # "Today's plant", "Without G4", "G5 instead of G4".
    label: str
    # Against today's plant.
    fitted: list[str]
    removed: list[str]
    equipment_cost: float
    # "ruled_out": a lower bound shows that it cannot win, so no battery was sized for it.
    # "not_sized": the run ended first.
    status: Literal["sized", "ruled_out", "fails", "not_sized"]
    # With its best battery, or with none if none pays.
    best: PlantFigures | None = None
    without_battery: PlantFigures | None = None
    # Its search was stopped, so a better design may exist.
    provisional: bool = False
    # For a plant that is ruled out.
    lifetime_cost_bound: float | None = None
    # Why it fails, or why it needs a battery: the rule and the mode.
    reason: str = ""


class Changes(Protocol):
    """A design, a row or a choice."""

    @property
    def fitted(self) -> Sequence[str]: ...
    @property
    def removed(self) -> Sequence[str]: ...


def choice_of(changes: Changes) -> PlantChoice:
    return PlantChoice(tuple(changes.fitted), tuple(changes.removed))


def changes_plant(changes: Changes) -> bool:
    return bool(changes.fitted or changes.removed)


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def plant_label(changes: Changes) -> str:
    fitted, removed = _listed(changes.fitted), _listed(changes.removed)
    if fitted:
        return f"With {fitted} instead of {removed}" if removed else f"With {fitted} added"
    return f"Without {removed}" if removed else "Today’s plant"


def plant_subject(study: Study, changes: Changes, battery: str) -> str:
    """How a verdict begins: "Three gensets and 638 kWh NMC, against today's four"."""
    gensets = {genset.name: genset.rated_kw for genset in study.gensets}
    if not changes.fitted and set(changes.removed) <= gensets.keys():
        before = len(with_plant(study).gensets)
        after = before - len(changes.removed)
        own = f"{_COUNTS[after].capitalize()} genset{'s' * (after > 1)}"
        return f"{own} and {battery}, against today’s {_COUNTS[before]}"
    # The rating says more to an owner than the name of a unit that the ship does not have.
    fitted = [
        f"{name} ({figure(gensets[name])} kW)" if name in gensets and "kW" not in name else name
        for name in changes.fitted
    ]
    return f"{plant_label(PlantChoice(tuple(fitted), tuple(changes.removed)))}, and {battery}"


def best_without_battery(rows: Sequence[PlantRow]) -> tuple[PlantRow, PlantFigures] | None:
    """Today's plant, unless another costs less."""
    pairs = [(row, row.without_battery) for row in rows if row.without_battery]
    return min(
        pairs, key=lambda one: (round(one[1].lifetime_cost), changes_plant(one[0])), default=None
    )
