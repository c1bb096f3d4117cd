"""What tuning minimises: the lifetime cost, with penalties on broken rules and on early wear."""

import json
from collections.abc import Sequence

import numpy as np

from solver.ageing.life import service_years
from solver.economics.appraisal import lifetime_cost
from solver.evaluate.assess import Measured, measure, yearly_totals
from solver.schedule import Pack
from solver.simulate.designs import Settings, simulation_of
from solver.simulate.runner import Simulator

# Tuning stays this far within the cycle life, since it sees a few runs of a part of the log.
_WEAR_MARGIN = 1.01
# Wear beyond the cycle life costs this many times its share of the cells. The true cost is a whole
# replacement, but a jump would not tell the search which way to go.
_WEAR_PENALTY = 3.0


class Objective:
    """For one design and one strategy. It counts the simulations, which is what limits the work."""

    def __init__(self, simulator: Simulator, packs: Sequence[Pack], strategy: str) -> None:
        self._simulator, self._packs, self._strategy = simulator, packs, strategy
        self._measured: dict[tuple[int, str], Measured] = {}
        names = [None, *simulator.study.modes]
        self._modes = [[names[m] for m in np.unique(load.mode)] for load in simulator.loads]
        self.trials: dict[str, tuple[tuple[float, float], Settings]] = {}

    def __call__(self, settings: Settings) -> tuple[float, float]:
        """Lower is better: first how much is broken, then the cost."""
        if (key := json.dumps(settings, sort_keys=True)) not in self.trials:
            measured = [self._measure(place, settings) for place in range(len(self._modes))]
            self.trials[key] = self._score(measured), settings
        return self.trials[key][0]

    def ranked(self) -> list[Settings]:
        """The settings tried, best first. Of those with the same score, only the first."""
        by_score = dict(reversed(self.trials.values()))
        return [by_score[score] for score in sorted(by_score)]

    def _measure(self, place: int, settings: Settings) -> Measured:
        """A log is simulated again only if a setting of one of its own modes has changed."""
        own = settings
        if "modes" in settings:
            other = settings["other_modes"]
            ship, by_mode = settings.get("propulsion"), settings.get("propulsion_by_mode", {})
            own = {
                "modes": [settings["modes"].get(name, other) for name in self._modes[place]],
                "propulsion": [by_mode.get(name, ship) for name in self._modes[place]],
            }
        if (key := (place, json.dumps(own, sort_keys=True))) not in self._measured:
            schedule = self._simulator.estimate(place, self._packs, self._strategy, settings)
            self._measured[key] = measure(self._simulator.study, schedule, strict=False)
        return self._measured[key]

    def _score(self, measured: Sequence[Measured]) -> tuple[float, float]:
        study = self._simulator.study
        year = yearly_totals(study, measured, self._packs)[0]
        findings = (finding for one in measured for finding in one.findings)
        broken = float(sum(finding.steps for finding in findings if finding.rule != "unserved"))
        # Half the limit, as a margin for the rest of the log.
        allowed_kwh = simulation_of(study).max_unserved * year.load_kwh / 2
        if year.unserved_kwh > allowed_kwh:
            broken += 1 + 1e4 * year.unserved_kwh / year.load_kwh
        penalty, damage = 0.0, []
        for pack, used in zip(self._packs, year.cycle_damage, strict=True):
            battery = study.battery(pack.battery)
            allowed = 1 / service_years(battery, study.economics.life_years)
            excess = max(0.0, _WEAR_MARGIN * used / allowed - 1)
            penalty += _WEAR_PENALTY * excess * pack.capacity_kwh * battery.cost_per_kwh
            damage.append(min(used, allowed))
        totals = [year.model_copy(update={"cycle_damage": damage})] * len(study.fuel.prices)
        return round(broken, 6), round(lifetime_cost(study, totals, self._packs) + penalty, 2)
