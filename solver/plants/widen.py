"""Between the study of one plant and the whole study, whose results list every engine."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from solver.economics.appraisal import appraise, lifetime_cost
from solver.loads.profile import LoadProfile
from solver.results.result import Result, design_key
from solver.results.summary import Design, Outcome, Totals
from solver.schedule import Schedule
from solver.study.model import Study
from solver.study.plants import TODAY, PlantChoice, equipment_cost, with_plant

AnyOutcome = TypeVar("AnyOutcome", bound=Outcome)

_BY_ENGINE = ("running_h", "starts", "low_load_h")


class OnePlant:
    """Any method can run `study`. An engine that the plant lacks never runs in the `whole`."""

    def __init__(self, whole: Study, choice: PlantChoice = TODAY) -> None:
        self.whole, self.choice = whole, choice
        self.study = with_plant(whole, choice)
        self.equipment_cost = equipment_cost(whole, choice)

    @cached_property
    def _places(self) -> list[int]:
        names = [engine.name for engine in self.whole.engines]
        return [names.index(engine.name) for engine in self.study.engines]

    def loads(self, loads: Sequence[LoadProfile]) -> Sequence[LoadProfile]:
        """What a log says of the engines is true of today's plant alone."""
        if self.choice == TODAY:
            return loads
        return [replace(load, logged_kw={}, logged_on={}, meters=()) for load in loads]

    def rows(self, by_engine: NDArray[Any]) -> NDArray[Any]:
        """With a row of zeros for each engine that this plant lacks."""
        wide = np.zeros((len(self.whole.engines), *by_engine.shape[1:]), by_engine.dtype)
        wide[self._places] = by_engine
        return wide

    def schedules(self, own: Sequence[Schedule]) -> list[Schedule]:
        return [
            replace(s, genset_on=self.rows(s.genset_on), genset_kw=self.rows(s.genset_kw))
            for s in own
        ]

    def own_schedule(self, wide: Schedule) -> Schedule:
        on, kw = wide.genset_on[self._places], wide.genset_kw[self._places]
        return replace(wide, genset_on=on, genset_kw=kw)

    def own_result(self, wide: Result) -> Result:
        """Enough to simulate a design again, or to write its model. It has no baseline."""
        designs = [
            design.model_copy(update={"check": None, "under_controller": None})
            for design in wide.summary.designs
        ]
        keys = (key for key in map(design_key, range(len(designs))) if key in wide.schedules)
        schedules = {key: [*map(self.own_schedule, wide.schedules[key])] for key in keys}
        own = {"designs": designs, "baseline": None, "plants": []}
        summary = wide.summary.model_copy(update=own)
        return Result(self.study, self.loads(wide.loads), summary, schedules)

    def _totals(self, year: Totals) -> Totals:
        wide = {name: self.rows(np.array(getattr(year, name))).tolist() for name in _BY_ENGINE}
        return year.model_copy(update=wide | {"equipment_cost": self.equipment_cost})

    def outcome(self, own: AnyOutcome) -> AnyOutcome:
        whole, totals = self.whole, [self._totals(year) for year in own.totals]
        names = [engine.name for engine in whole.engines]
        fuels = [whole.fuel_names[place] for place in whole.fuels_in_use]
        keys = {f"{name}_per_year": names for name in _BY_ENGINE} | {"fuels_t_per_year": fuels}
        wide = {key: dict.fromkeys(keys[key], 0.0) | getattr(own, key) for key in keys}
        cost = lifetime_cost(whole, totals, own.installed if isinstance(own, Design) else ())
        return own.model_copy(update=wide | {"totals": totals, "lifetime_cost": cost})

    def design(self, own: Design, baseline: Outcome | None) -> Design:
        """With its money counted from `baseline`, which is an outcome of the whole study."""
        changes = {"fitted": list(self.choice.fitted), "removed": list(self.choice.removed)}
        return priced(self.whole, self.outcome(own).model_copy(update=changes), baseline)


def priced(study: Study, design: Design, baseline: Outcome | None) -> Design:
    money = appraise(study, design.totals, design.installed, baseline.totals if baseline else None)
    names = [name for name in Design.model_fields if hasattr(money, name)]
    return design.model_copy(update={name: getattr(money, name) for name in names})
