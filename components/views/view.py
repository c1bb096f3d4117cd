"""The result and design that the user is looking at."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from components.ui.theme import series_colour
from components.views.ceiling import Basis, basis_of
from solver.economics.case import quoted
from solver.results.result import Result
from solver.results.summary import Design, Summary
from solver.study.model import Study


@dataclass(frozen=True)
class View:
    """One design of one result."""

    result: Result
    # In `Summary.designs`.
    place: int
    run_id: str = ""
    # The user's choices in each tab, by the tab's key. They are kept when the design changes.
    choices: Mapping[str, Any] = field(default_factory=dict)
    # The run failed after it had kept this result.
    failed: bool = False

    @property
    def study(self) -> Study:
        return self.result.study

    @property
    def summary(self) -> Summary:
        return self.result.summary

    @cached_property
    def design(self) -> Design:
        """The figures that every page and file gives: under the controller, if there is one."""
        return quoted(self.optimum)

    @property
    def optimum(self) -> Design:
        """As the method gave it. From the optimiser, its saving is the ceiling."""
        return self.summary.designs[self.place]

    @property
    def basis(self) -> Basis:
        return basis_of(self.summary, self.optimum)

    @property
    def ended(self) -> str:
        """As `Summary.ended`, or "failed": a result records that it stopped early, but not why."""
        return "failed" if self.failed else self.summary.ended

    @property
    def currency(self) -> str:
        return self.summary.currency

    def colour(self, design: Design) -> str:
        """The colour of its battery type, the same in every plot."""
        names = [b.name for b in self.study.batteries] + [d.battery for d in self.summary.designs]
        return series_colour(list(dict.fromkeys(names)).index(design.battery))
