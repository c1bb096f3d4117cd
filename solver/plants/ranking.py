"""The table of plants, and the notes that say how far the comparison went."""

from collections.abc import Iterator, Sequence
from typing import Any

from solver.economics.appraisal import appraise
from solver.plants.search import Search
from solver.plants.trial import Trial
from solver.results.plants import PlantFigures, PlantRow, plant_label
from solver.results.summary import Design, Outcome
from solver.study.model import Study

_ORDER = ("sized", "ruled_out", "not_sized", "fails")


def plant_rows(search: Search, baseline: Outcome | None) -> list[PlantRow]:
    """The chosen plant first, then by rising cost. Those without a cost come last."""
    study, bounds, ranking, rows = search.study, search.ruled_out(), search.ranking(), []
    for place in dict.fromkeys([*ranking, *range(len(search.plants))]):
        plant, fields = search.plants[place], dict[str, Any]()
        trial = (search.battery_free if place in bounds else search.trials).get(place)
        if place in bounds:
            fields = {"status": "ruled_out", "lifetime_cost_bound": bounds[place]}
        else:
            fields["status"] = "not_sized" if trial is None else "sized" if trial.best else "fails"
        trial = trial or Trial(place=place)
        own = trial.without_battery if place or baseline is None else baseline
        best = trial.best if trial.best is None or trial.best.capacity_kwh or not own else own
        rows.append(
            PlantRow(
                label=plant_label(plant.choice),
                fitted=list(plant.choice.fitted),
                removed=list(plant.choice.removed),
                equipment_cost=plant.equipment_cost,
                best=_figures(study, best, baseline) if best else None,
                without_battery=_figures(study, own, baseline) if own else None,
                provisional=trial.stopped,
                reason=trial.problem.message if trial.problem else "",
                **fields,
            )
        )
    return sorted(rows, key=lambda row: _ORDER.index(row.status))


def _figures(study: Study, outcome: Outcome, baseline: Outcome | None) -> PlantFigures:
    packs = outcome.installed if isinstance(outcome, Design) else []
    money = appraise(study, outcome.totals, packs, baseline.totals if baseline else None)
    later = money.discount[1:]
    return PlantFigures(
        battery=outcome.battery if isinstance(outcome, Design) and packs else "",
        capacity_kwh=sum(pack.capacity_kwh for pack in packs),
        sections_kwh=[
            sum(pack.capacity_kwh for pack in packs if pack.section == place)
            for place in range(len(study.sections))
        ],
        capex=money.capex,
        yearly_cost=float(money.costs.total[1:] @ later / later.sum()),
        lifetime_cost=money.lifetime_cost,
        npv=money.npv,
        payback_years=money.payback_years,
    )


def comparison_notes(rows: Sequence[PlantRow]) -> Iterator[str]:
    def count(status: str) -> int:
        return sum(row.status == status for row in rows)

    said = f"Of {len(rows)} possible plants, {count('sized')} got a search for the best battery."
    if out := count("ruled_out"):
        said += (
            f" {out} needed none: even at the running cost of the plant with every optional "
            "unit, the equipment costs too much."
        )
    if failing := count("fails"):
        said += f" {failing} cannot do the work."
    yield said
    if missing := count("not_sized"):
        yield f"The run ended before {missing} of the plants were sized. One of them may be better."
    if count("sized") > 1:
        yield (
            "The plants are ranked by the best design found for each, with perfect knowledge of "
            "the future load. Where two are close, their order is not certain."
        )
