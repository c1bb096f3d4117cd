"""The two ways of running without a battery, and which of them savings are counted from."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.evaluate.assess import assess_outcome, expected
from solver.repeated import one_run
from solver.results.result import BASELINE, level_key
from solver.results.summary import Outcome
from solver.schedule import Schedule
from solver.simulate.designs import Settings, combinations, describe_start_stop, simulation_of
from solver.simulate.logged import as_logged
from solver.simulate.runner import Simulator
from solver.simulate.threads import each
from solver.study.model import Study
from solver.study.simulation import axes_of
from solver.words import figure, money

AS_OPERATED, START_STOP = "As operated", "Start/stop alone"
_CAUTIOUS_LOADS = ((0.7, 0.45), (0.55, 0.35), (0.4, 0.25))
_CAUTIOUS_STOP_S = 900.0


@dataclass(frozen=True)
class Levels:
    outcomes: list[Outcome]
    schedules: list[Sequence[Schedule]]
    # Place of the baseline; None if neither level serves the load.
    chosen: int | None
    # One for each level. A result's notes begin with these.
    notes: tuple[str, str]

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


def run_levels(simulator: Simulator, choices: Sequence[Settings] = ()) -> Levels:
    """Start/stop alone takes the best of `choices`, or else of the study's own settings."""
    study = simulator.study
    choices = choices or combinations(axes_of(simulation_of(study).start_stop))
    settings = choices[0] if len(choices) == 1 else _best(simulator, choices)[0]
    operated, note = as_logged(simulator.plant, simulator.all_running())
    schedules: list[Sequence[Schedule]] = [operated, simulator.run((), "start_stop", settings)]
    outcomes = [
        assess_outcome(study, label, runs, strict=False)
        for label, runs in zip((AS_OPERATED, START_STOP), schedules, strict=True)
    ]
    schedules = [[one_run(schedule) for schedule in level] for level in schedules]
    serving = [i for i, outcome in enumerate(outcomes) if serves_load(study, outcome)]
    chosen = min(serving, key=lambda i: outcomes[i].lifetime_cost, default=None)
    of_many = f", the best of {len(choices):,} settings" if len(choices) > 1 else ""
    second = f"“{START_STOP}” has {describe_start_stop(settings)}{of_many}."
    if chosen is None:
        second += " Neither way serves the load without a battery, so there is no baseline."
    elif 1 not in serving:
        second += f" {_why_as_operated(simulator, outcomes, settings)}"
    return Levels(outcomes, schedules, chosen, (note, second))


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


def _why_as_operated(simulator: Simulator, outcomes: Sequence[Outcome], own: Settings) -> str:
    """Also says how much of the saving a more careful start/stop logic would make by itself."""
    study, (operated, start_stop) = simulator.study, outcomes
    share = figure(100 * unserved_share(study, start_stop), 2)
    text = (
        f"It leaves {share}% of the load unserved, which is over the limit, "
        f"so savings are counted from “{AS_OPERATED}”."
    )
    stop_delay_s = max(_CAUTIOUS_STOP_S, own.get("stop_delay_s", own["delay_s"]))
    loads = dict.fromkeys((tuple(own["start_stop_load"]), *_CAUTIOUS_LOADS))
    choices = [{**own, "start_stop_load": pair, "stop_delay_s": stop_delay_s} for pair in loads]
    settings, careful = _best(simulator, choices)
    saving = operated.lifetime_cost - careful.lifetime_cost
    if saving > 0 and serves_load(study, careful):
        text += (
            f" {money(saving, study.currency)} of any saving needs no battery: the load is also "
            f"served with {describe_start_stop(settings)}."
        )
    return text
