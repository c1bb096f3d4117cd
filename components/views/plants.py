"""The plants that a run compared, and the plant of each way of running the ship."""

from dataclasses import dataclass, replace
from typing import Literal

from components.ui import format as fmt
from components.views.view import View
from solver.economics.rates import discount_factors
from solver.results.plants import PlantFigures, PlantRow, changes_plant, choice_of
from solver.results.result import Result
from solver.results.verdict import alternative_sentence
from solver.study.model import Study
from solver.study.plants import TODAY, absent, machine_name, with_plant

__all__ = ["PlantFigures", "PlantRow", "changes_plant"]

Change = Literal["", "added", "removed"]


@dataclass(frozen=True)
class Symbol:
    name: str
    rating: str
    change: Change


@dataclass(frozen=True)
class DrawnShaft:
    name: str
    machine: Symbol | None
    engines: list[Symbol]


@dataclass(frozen=True)
class DrawnSection:
    name: str
    gensets: list[Symbol]
    shafts: list[DrawnShaft]
    battery_kwh: float


def alternative(view: View) -> str:
    return alternative_sentence(view.summary, view.optimum)


def annuity_of(study: Study) -> float:
    """The present value of 1 a year."""
    return float(discount_factors(study)[1:].sum())


def on_its_plant(result: Result, place: int) -> Result:
    """With the study of a design's plant. Its figures and schedules still list every engine."""
    study = with_plant(result.study, choice_of(result.summary.designs[place]))
    return result if study is result.study else replace(result, study=study)


def engines_in_use(view: View) -> list[str]:
    """The names of the engines that today's plant or the design has."""
    unused = absent(view.study, TODAY) - set(view.design.fitted)
    return [engine.name for engine in view.study.engines if engine.name not in unused]


def drawn_sections(study: Study, row: PlantRow) -> list[DrawnSection]:
    """A unit that the plant does without is drawn too, if today's plant has it."""
    hidden = absent(study, TODAY) - set(row.fitted)

    def symbol(name: str, rated_kw: float) -> Symbol:
        change: Change = "added" if name in row.fitted else "removed" if name in row.removed else ""
        return Symbol(name, fmt.quantity(rated_kw, "kW"), change)

    shafts: list[tuple[str, DrawnShaft]] = []
    for i, shaft in enumerate(study.shafts):
        machine, name = shaft.shaft_machine, machine_name(shaft.name)
        engines = [
            symbol(engine.name, engine.rated_kw)
            for engine in study.main_engines
            if engine.name in shaft.main_engines and engine.name not in hidden
        ]
        drawn = None
        if machine and name not in hidden:
            works = "/".join(mode.upper() for mode in machine.modes)
            drawn = replace(symbol(name, machine.rated_kw), name=works)
        section = (machine and machine.section) or study.sections[min(i, len(study.sections) - 1)]
        shafts.append((section, DrawnShaft(shaft.name, drawn, engines)))
    kwh = row.best.sections_kwh if row.best else [0.0] * len(study.sections)
    return [
        DrawnSection(
            name,
            [
                symbol(genset.name, genset.rated_kw)
                for genset in study.gensets
                if name in ("", genset.section) and genset.name not in hidden
            ],
            [shaft for section, shaft in shafts if name in ("", section)],
            kwh[place],
        )
        for place, name in enumerate(study.sections)
    ]
