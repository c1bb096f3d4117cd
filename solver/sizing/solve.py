"""The order of a sizing run: the baseline, the design for each battery, and the lower bounds."""

import logging
from dataclasses import replace
from itertools import permutations

import numpy as np

from solver.errors import InputError, Problem
from solver.executor import Executor
from solver.milp.errors import SolverError
from solver.plant.design_space import DesignSpace, capacity_kwh, sizes_of
from solver.plant.scenarios import Scenarios
from solver.sizing.baseline import Baseline
from solver.sizing.efforts import TINY_STEPS
from solver.sizing.option import BatteryOption
from solver.sizing.shortfall import shortfall
from solver.words import figure

log = logging.getLogger(__name__)


class Sizing:
    """Another thread may read the options at any time."""

    def __init__(
        self, scenarios: Scenarios, executor: Executor, diesel: Scenarios | None = None
    ) -> None:
        """`diesel` is the baseline's year, where the new ship is all-electric."""
        self.scenarios, self._executor = scenarios, executor
        self._spaces = design_spaces(scenarios)
        self.baseline = Baseline(diesel or scenarios, executor)
        self.options: list[BatteryOption] = []
        self.answered = self.proved = False
        self._proof_shares: dict[str, float] = {}

    @property
    def has_result(self) -> bool:
        points = [point for option in self.options for point in option.scan.curve()]
        without = self.baseline.incumbent and not self.scenarios.study.battery_only
        feasible = without or any(np.isfinite(point.cost) for point in points)
        return self.answered or bool(points and feasible)

    def status(self, proof: bool) -> tuple[float, str]:
        """About how much is done, and what is going on."""
        if not self.options:
            return 0.02, "Scheduling the plant without a battery"
        count, answer = len(self.options), 0.6 if proof else 0.99
        if self.answered:
            share = sum(self._proof_shares.values()) / count
            return answer + (0.99 - answer) * share, "Checking whether a better design exists"
        done = sum(o.answered or min(0.7, len(o.scan.curve()) / 14) for o in self.options)
        scanning = not all(option.scan.done for option in self.options)
        text = "Trying sizes" if scanning else "Refining the best sizes"
        return 0.05 + (answer - 0.05) * done / count, text

    def answer(self) -> None:
        """Raises `Stopped` when the run is cancelled or reaches its time limit, as `prove` does."""
        self.baseline.solve()
        self.options = [BatteryOption(s, self.baseline, self._executor) for s in self._spaces]
        # The search for a battery that cannot exist would take longest of all.
        short, one_bus = self.baseline.shortfall, len(self.scenarios.plant.buses) == 1
        needed = self.scenarios.study.battery_only
        doubtful = needed or (short and short.certain)
        if doubtful and one_bus and all(why_none(o, self._executor)[1] for o in self.options):
            raise InputError(why_none(self.options[0], self._executor)[0])
        self._executor.map(BatteryOption.solve, self.options)
        needed |= not self.baseline.incumbent
        if needed and not any(option.incumbent for option in self.options):
            problem, certain = why_none(self.options[0], self._executor)
            if not certain or len(self.options) > 1:
                self._executor.map(BatteryOption.branch, self.options)
            if not any(option.incumbent for option in self.options):
                raise InputError(problem)
        self.answered = True

    def prove(self) -> None:
        costs = [one.incumbent.cost for one in self.options if one.incumbent]

        def prove(option: BatteryOption) -> None:
            def on_share(share: float) -> None:
                self._proof_shares["+".join(option.space.names)] = share

            try:
                option.prove(min(costs, default=np.inf), 1 / len(self.options), on_share)
            except SolverError:
                log.exception("HiGHS failed on %s.", option.space.name)
                option.solver_failed = True
            on_share(1.0)

        if self.scenarios.step_count > TINY_STEPS:
            self.baseline.branch()
        self._executor.map(prove, self.options)
        self.proved = True


def why_none(option: BatteryOption, executor: Executor) -> tuple[Problem, bool]:
    """Why no design was found, and whether there certainly is none."""
    space, baseline = option.space, option.baseline
    packs = space.packs(space.shares * 10 * space.max_useful_kwh())
    size, kwh = "with a battery of any size", capacity_kwh(packs)
    if space.fixed or kwh < 9 * space.max_useful_kwh():
        size = f"with {figure(kwh)} kWh of {space.name}, the maximum that the study allows"
    if short := shortfall(space.scenarios, option.problems, packs, executor):
        if space.study.runs_on_battery:
            remedy = "Allow a larger battery or shore connection, or check the load and the rules."
            short = replace(short, remedy=remedy)
        opening = "The plant cannot meet" if short.certain else "No way was found to meet"
        return short.problem(f"{opening} the rules, even {size}"), short.certain
    if not option.connected.exactly(space.scenarios.connections_kw).has_margin(packs):
        message = (
            f"The ship cannot survive the missed charges, even {size}. Allow a larger battery or "
            "shore connection, or ask for fewer missed charges."
        )
        return Problem(message, ("sizing", "missed_charges")), True
    fact = f": {baseline.shortfall.fact}" if baseline.shortfall else ""
    message = (
        f"The plant needs a battery{fact}. But {size}, the cells wear out early. "
        "Allow a larger battery, or plan a shorter life for it."
    )
    return Problem(message, _path(space, "planned_life_years")), False


def design_spaces(scenarios: Scenarios) -> list[DesignSpace]:
    """Each battery type in every section, and then each mix that the study asks for."""
    study, buses = scenarios.study, len(scenarios.plant.buses)
    names = [battery.name for battery in study.batteries]
    mixed = permutations(names, buses) if study.sizing.mix_batteries and buses > 1 else ()
    spaces = (DesignSpace(scenarios, own) for own in [*((n,) * buses for n in names), *mixed])
    return [space for space in spaces if _fits(space)]


def _fits(space: DesignSpace) -> bool:
    """A fixed size that breaks a limit is an error in the study; a mix of two is just left out."""
    kwh, _ = sizes_of(space.packs(0 * space.shares))
    limit = space.broken_limit(kwh)
    if limit and space.one_type:
        message = (
            f"{figure(kwh.sum())} kWh is over the study's {limit} limit. "
            "Lower the fixed size, or raise the limit."
        )
        raise InputError(Problem(message, _path(space, "fixed_capacity_kwh")))
    return not limit


def _path(space: DesignSpace, field: str) -> tuple[str | int, ...]:
    return "batteries", space.study.batteries.index(space.batteries[0]), field
