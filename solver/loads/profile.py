"""A clean load at even steps: what every method works on."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class FuelMeter:
    # The genset that it meters; None for all together.
    genset: str | None
    columns: tuple[str, ...]
    # For each step; NaN where there is no reading.
    kg_h: Floats
    # A counter's flow is the mean between two of its rises.
    counter: bool = False
    # The density that was assumed for a meter of volume.
    assumed_kg_l: float | None = None


@dataclass(frozen=True, eq=False)
class LoadProfile:
    """Arrays are C-contiguous, with time on the last axis. Negative load is regeneration."""

    name: str
    step_s: float
    # Each step's start, from the start of the log. It jumps where a gap was left out.
    time_s: Floats
    # A row for each of `Study.sections`.
    section_kw: Floats
    # int16: 0 where no rules hold, otherwise 1 + the mode's place in `Study.modes`.
    mode: Ints
    # Like `section_kw`: the highest sample within each step, where steps are averages.
    peak_kw: Floats | None = None
    # What each logged genset gave, by the study's genset name: the as-operated baseline.
    logged_kw: dict[str, Floats] = field(default_factory=dict)
    # ISO time of the first step, where the log has dates.
    start: str | None = None
    synthetic: bool = False
    warnings: tuple[str, ...] = ()
    # When each genset of `logged_kw` ran, which includes idling at no load.
    logged_on: dict[str, Bools] = field(default_factory=dict)
    meters: tuple[FuelMeter, ...] = ()

    def ran(self, genset: str, rated_kw: float) -> Bools:
        """Whether the log shows this genset running, in each step."""
        if genset in self.logged_on:
            return self.logged_on[genset]
        # A stopped genset's meter seldom reads exactly zero.
        return self.logged_kw.get(genset, np.zeros(self.steps)) > 0.005 * rated_kw

    @cached_property
    def load_kw(self) -> Floats:
        return self.section_kw[0] if len(self.section_kw) == 1 else self.section_kw.sum(axis=0)

    @property
    def held_kw(self) -> Floats:
        """The load by section that capacity and reserve must cover."""
        return self.section_kw if self.peak_kw is None else self.peak_kw

    @property
    def steps(self) -> int:
        return len(self.time_s)

    @property
    def step_h(self) -> float:
        return self.step_s / 3600

    @property
    def duration_h(self) -> float:
        return self.steps * self.step_h

    def moment(self, step: int) -> str:
        """Where a step lies, for messages."""
        minutes, seconds = divmod(round(float(self.time_s[step])), 60)
        clock = f"{minutes // 60} h {minutes % 60:02d} min" + (f" {seconds} s" if seconds else "")
        return f"{clock} into “{self.name}”"
