"""A clean load at even steps: what every method works on."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.study.clock import clock_text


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
    # A row for each of `Study.shafts`: the propeller's power, never negative; and as `peak_kw`.
    shaft_kw: Floats | None = None
    shaft_peak_kw: Floats | None = None
    # When each genset of `logged_kw` ran, which includes idling at no load.
    logged_on: dict[str, Bools] = field(default_factory=dict)
    meters: tuple[FuelMeter, ...] = ()
    # The time of day at which `time_s` is 0, in seconds after midnight; None without a clock.
    clock_s: float | None = None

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
    def propeller_kw(self) -> Floats:
        """`shaft_kw`, with no rows for a ship without shafts."""
        return np.zeros((0, self.steps)) if self.shaft_kw is None else self.shaft_kw

    @property
    def held_propeller_kw(self) -> Floats:
        return self.propeller_kw if self.shaft_peak_kw is None else self.shaft_peak_kw

    def at(self, steps: Ints | Bools | slice) -> "LoadProfile":
        """These steps alone, with what a method reads: the loads and the modes."""
        section_kw = np.ascontiguousarray(self.section_kw[:, steps])
        shaft_kw = None if self.shaft_kw is None else np.ascontiguousarray(self.shaft_kw[:, steps])
        time_s, mode = self.time_s[steps], self.mode[steps]
        given = self.name, self.step_s, time_s, section_kw, mode
        return LoadProfile(*given, shaft_kw=shaft_kw, clock_s=self.clock_s)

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
        if self.synthetic and self.clock_s is not None and self.duration_h <= 24:
            return f"{clock_text(self.clock_s + self.time_s[step])} in “{self.name}”"
        minutes, seconds = divmod(round(float(self.time_s[step])), 60)
        clock = f"{minutes // 60} h {minutes % 60:02d} min" + (f" {seconds} s" if seconds else "")
        return f"{clock} into “{self.name}”"
