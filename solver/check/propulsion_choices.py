"""The propulsion settings that tuning starts from, and the values that it tries."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from solver.check.search import Axis
from solver.check.soc_band import SocBand
from solver.schedule import Pack, Schedule
from solver.simulate.designs import Settings, simulation_of
from solver.simulate.mode_settings import soc_window
from solver.simulate.propulsion_settings import (
    HYSTERESIS,
    THRESHOLDS,
    Block,
    complete,
    max_pti_kw,
)
from solver.simulate.runner import Simulator
from solver.study.propulsion import Propulsion

# Where a main engine starts, as a share of what PTI can give.
_PTI_SHARES = (0, 0.15, 0.3, 0.5, 0.75, 1)
# The two thresholds of a pair lie at least this far apart, so that main engines do not hunt.
_NARROW_HYSTERESIS = 0.95
_LOAD_HYSTERESIS = 0.15


class PropulsionChoices:
    """For the whole ship, or `by_mode`. A ship without shafts has no choices."""

    def __init__(
        self,
        simulator: Simulator,
        packs: Sequence[Pack],
        optimum: Sequence[Schedule],
        by_mode: bool,
    ) -> None:
        study, self._plant = simulator.study, simulator.plant
        self._even, self._optimum = simulator.break_even, optimum
        self._names, self._band = [None, *study.modes], SocBand(soc_window(study, packs))
        # An engine needs this long to start, so no shorter delay is tried.
        self._start_s = min(simulation_of(study).start_stop.delay_s)
        present = np.unique(np.concatenate([load.mode for load in simulator.loads])).tolist()
        # Mode 0 has the ship's own block.
        self._modes = (present if by_mode else [0]) if self._plant.shafts else []
        self._by_mode = by_mode

    def starts(self, settings: Settings) -> list[Settings]:
        """The study's own settings; and with electric drive where the optimum has it."""
        given = like_optimum = settings
        for m in self._modes:
            block = self._block(m, settings)
            block["start_delay_s"] = max(block["start_delay_s"], self._start_s)
            given, like_optimum = self._with(m, block, given), self._with(m, block, like_optimum)
            for s, kw in enumerate(self._optimum_thresholds_kw(m)):
                like_optimum = self._set_threshold(m, s, kw, _NARROW_HYSTERESIS, like_optimum)
        return [given, like_optimum] if self._modes else [settings]

    def axes(self) -> list[Axis]:
        axes: list[Axis] = []
        for m in self._modes:
            for s, shaft in enumerate(self._plant.shafts):
                if self._may_stop(m, s) and (pti_kw := max_pti_kw(shaft)):
                    move = partial(self._set_threshold, m, s)
                    axes.append([partial(move, at * pti_kw, HYSTERESIS) for at in _PTI_SHARES])
        for name, values in self._values().items():
            for m in self._modes:
                if self._has_main_engines(m):
                    axes.append([partial(self._set, m, name, value) for value in values])
        return axes

    def cautious_axes(self) -> list[Axis]:
        """The defaults, to prefer where they cost nothing."""
        usual = complete({}, self._even, self._band.window)
        usual["start_delay_s"] = max(usual["start_delay_s"], self._start_s)
        thresholds = {name: usual[name] for pair in THRESHOLDS for name in pair}
        axes: list[Axis] = []
        for m in self._modes:
            axes.append([partial(self._replace, m, thresholds)])
            axes += [[partial(self._set, m, name, usual[name])] for name in self._values()]
        return axes

    def _values(self) -> dict[str, Sequence[Any]]:
        """Only the settings that this plant has a use for."""
        plant, values = self._plant, dict[str, Sequence[Any]]()
        mains = [unit.shaft for unit in plant.units if unit.shaft is not None]
        if any(shaft.machine_kw[-1] > 0 for shaft in plant.shafts):
            values["soc_high"] = [self._band.at(share) for share in (0.15, 0.3, 0.5, 0.75, 1)]
            values["pto_load"] = 0.0, 0.6, 0.8, 1.0
        values["stop_delay_s"] = 30.0, 120.0, 300.0, 900.0
        if any(max_pti_kw(shaft) for shaft in plant.shafts):
            values["pti_from_gensets"] = True, False
            values["boost_load"] = 0.85, 1.0
        values["soc_low"] = [self._band.at(share) for share in (0, 0.1, 0.3)]
        if len(mains) > len(set(mains)):
            values["start_load"] = 0.75, 0.9, 1.0, 1.2
        values["start_delay_s"] = [max(self._start_s, delay_s) for delay_s in (0.0, 300.0)]
        return values

    def _has_main_engines(self, m: int) -> bool:
        units = self._plant.units
        return not self._by_mode or any(u.allowed[m] and u.shaft is not None for u in units)

    def _may_stop(self, m: int, s: int) -> bool:
        allowed = any(unit.allowed[m] and unit.shaft == s for unit in self._plant.units)
        return allowed and not self._plant.modes[m].min_main_engines

    def _optimum_thresholds_kw(self, m: int) -> list[float]:
        """For each shaft, the propeller power that best divides its electric and mechanical steps.

        The optimum may stop either of two shafts, and the controller stops the second first.
        """
        shafts = range(len(self._plant.shafts))
        chosen = [(s.load.mode == m) | (not self._by_mode) for s in self._optimum]
        pairs = list(zip(self._optimum, chosen, strict=True))
        on = np.hstack([schedule.genset_on[:, steps] for schedule, steps in pairs])
        kw = np.hstack([schedule.load.propeller_kw[:, steps] for schedule, steps in pairs])
        running = sum(on[[u.shaft == s for u in self._plant.units]].any(axis=0) for s in shafts)
        found = []
        for s in shafts:
            tried_kw = np.linspace(0, max_pti_kw(self._plant.shafts[s]), 21)
            wrong = np.array([np.count_nonzero((kw[s] > at) != (running > s)) for at in tried_kw])
            found.append(float(np.median(tried_kw[wrong == wrong.min()])))
        return found

    def _block(self, m: int, settings: Settings) -> Block:
        ship = settings.get("propulsion", {})
        own = settings.get("propulsion_by_mode", {}).get(self._names[m], ship)
        return complete(own, self._even, self._band.window)

    def _with(self, m: int, block: Block, settings: Settings) -> Settings:
        block = Propulsion(**block).model_dump(exclude_none=True)
        if m == 0:
            return {**settings, "propulsion": block}
        by_mode = settings.get("propulsion_by_mode", {}) | {self._names[m]: block}
        return {**settings, "propulsion_by_mode": by_mode}

    def _replace(self, m: int, changes: Block, settings: Settings) -> Settings:
        return self._with(m, self._block(m, settings) | changes, settings)

    def _set_threshold(
        self, m: int, s: int, kw: float, hysteresis: float, settings: Settings
    ) -> Settings:
        """The second shaft's thresholds stay at or above the first's."""
        block, pair = self._block(m, settings), (float(int(hysteresis * kw)), float(int(kw)))
        for other, names in enumerate(THRESHOLDS[: len(self._plant.shafts)]):
            if other == s or (block[names[1]] - pair[1]) * (other - s) < 0:
                block |= dict(zip(names, pair, strict=True))
        return self._with(m, block, settings)

    def _set(self, m: int, name: str, value: Any, settings: Settings) -> Settings:
        """Another setting moves with it where their order requires."""
        block = self._band.kept_open(self._block(m, settings) | {name: value}, name)
        if name == "start_load":
            block["stop_load"] = round(value - _LOAD_HYSTERESIS, 2)
        elif name == "pto_load":
            block["boost_load"] = max(block["boost_load"], value)
        block["pto_load"] = min(block["pto_load"], block["boost_load"])
        return self._with(m, block, settings)
