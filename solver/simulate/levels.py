"""The ways of running without a battery, and which of them savings are counted from."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.evaluate.assess import assess_outcome, expected, outcome_from
from solver.plant.shore import with_engines
from solver.repeated import one_run
from solver.results.result import BASELINE, level_key
from solver.results.summary import Outcome
from solver.schedule import Schedule
from solver.simulate.designs import Settings, combinations, describe_start_stop, simulation_of
from solver.simulate.logged import as_logged
from solver.simulate.runner import Simulator
from solver.simulate.threads import each
from solver.sizing.incumbent import Incumbent
from solver.study.model import Study
from solver.study.simulation import axes_of
from solver.words import figure

AS_OPERATED, START_STOP, OPTIMISED = "As operated", "Start/stop alone", "Best without a battery"


@dataclass(frozen=True)
class Levels:
    outcomes: list[Outcome]
    schedules: list[Sequence[Schedule]]
    # Place of the baseline; None if no level serves the load.
    chosen: int | None
    # One for each level. A result's notes begin with these.
    notes: tuple[str, ...]

    @property
    def baseline(self) -> Outcome | None:
        return None if self.chosen is None else self.outcomes[self.chosen]

    @property
    def by_key(self) -> dict[str, Sequence[Schedule]]:
        """As `Result.schedules` holds them."""
        found = {level_key(i): schedules for i, schedules in enumerate(self.schedules)}
        return found if self.chosen is None else found | {BASELINE: self.schedules[self.chosen]}


def unserved_share(study: Study, outcome: Outcome) -> float:
    load_kwh = expected(study, outcome.totals, "load_kwh")
    return outcome.unserved_kwh_per_year / load_kwh if load_kwh > 0 else 0.0


def serves_load(study: Study, outcome: Outcome) -> bool:
    return unserved_share(study, outcome) <= simulation_of(study).max_unserved + 1e-12


def run_levels(simulator: Simulator, optimised: Incumbent | None) -> Levels:
    """The baseline is the `optimised` one, so that a battery has one saving under both methods.

    Without it, the baseline is the cheaper of the other two levels that serves the load.
    """
    if simulator.study.battery_only:
        simulator = Simulator(with_engines(simulator.study), simulator.loads)
    study, simulation = simulator.study, simulation_of(simulator.study)
    choices = combinations(axes_of(simulation.start_stop) | simulation.propulsion_axes)
    settings = choices[0] if len(choices) == 1 else _best(simulator, choices)[0]
    operated, operated_schedules, note = run_as_operated(simulator)
    start_stop = simulator.run((), "start_stop", settings)
    outcomes = [operated, assess_outcome(study, START_STOP, start_stop, strict=False)]
    schedules = [operated_schedules, [one_run(schedule) for schedule in start_stop]]
    serving = [i for i, outcome in enumerate(outcomes) if serves_load(study, outcome)]
    chosen = min(serving, key=lambda i: outcomes[i].lifetime_cost, default=None)
    of_many = f", the best of {len(choices):,} settings" if len(choices) > 1 else ""
    second = f"“{START_STOP}” has {describe_start_stop(settings)}{of_many}."
    if 1 not in serving:
        share = figure(100 * unserved_share(study, outcomes[1]), 2)
        second += f" It leaves {share}% of the load unserved, which is over the limit."
    if optimised:
        outcomes.append(outcome_from(study, OPTIMISED, optimised.measured))
        third = (
            f"Savings are counted from “{OPTIMISED}”, in which every genset starts and stops at "
            "the best moment. The optimiser counts from the same baseline."
        )
        return Levels(outcomes, [*schedules, optimised.schedules], 2, (note, second, third))
    if chosen is None:
        second += " Neither way serves the load without a battery, so there is no baseline."
    else:
        second += f" Savings are counted from “{outcomes[chosen].label}”."
    return Levels(outcomes, schedules, chosen, (note, second))


def run_as_operated(simulator: Simulator) -> tuple[Outcome, Sequence[Schedule], str]:
    """With a sentence that says where it comes from."""
    schedules, note = as_logged(simulator.plant, simulator.all_running())
    outcome = assess_outcome(simulator.study, AS_OPERATED, schedules, strict=False)
    return outcome, [one_run(schedule) for schedule in schedules], note


def _best(simulator: Simulator, choices: Sequence[Settings]) -> tuple[Settings, Outcome]:
    """The cheapest that serves the load, or else the one that comes nearest."""
    study = simulator.study

    def outcome(settings: Settings) -> Outcome:
        schedules = simulator.run((), "start_stop", settings, keep=False)
        return assess_outcome(study, START_STOP, schedules, strict=False)

    def rank(tried: tuple[Settings, Outcome]) -> tuple[float, float]:
        unserved_kwh = 0.0 if serves_load(study, tried[1]) else tried[1].unserved_kwh_per_year
        return unserved_kwh, tried[1].lifetime_cost

    return min(zip(choices, each(outcome, choices), strict=True), key=rank)
