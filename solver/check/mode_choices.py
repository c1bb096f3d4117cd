"""The power management settings that tuning starts from, and the values that it tries."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from solver.check.search import Axis
from solver.check.soc_band import SocBand
from solver.schedule import Pack, Schedule
from solver.simulate.designs import Settings, simulation_of
from solver.simulate.mode_settings import soc_window
from solver.simulate.propulsion_settings import Block
from solver.simulate.runner import Simulator
from solver.simulate.tables import genset_groups
from solver.study.power_management import ModeSettings

# Support as a share of the converter, the band within the window, the start load, the stop delay.
_STARTS = (
    (0, 0.9, 1, 0.7, 1800),
    (0, 0.5, 1, 0.95, 900),
    (0.1, 0.15, 0.9, 0.95, 120),
    (0.3, 0.15, 0.9, 0.95, 30),
    (0.3, 0.6, 1, 0.95, 300),
    (1, 0.15, 1, 0.95, 30),
    (1, 0.05, 1, 1, 30),
)
# The stop load lies at least this far below the start load, so that gensets do not hunt.
_MIN_HYSTERESIS = 0.05
_MAX_STAGES = 10
# A set of gensets is a candidate if the optimum runs it for this share of a mode's time.
_USED_SHARE = 0.02
_SUPPORT_SHARES = (0, 0.05, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55, 0.75, 1)
_IN_WINDOW = (0, 0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1)


class ModeChoices:
    def __init__(
        self, simulator: Simulator, packs: Sequence[Pack], optimum: Sequence[Schedule]
    ) -> None:
        self._simulator, self._optimum, study = simulator, optimum, simulator.study
        self._names = [None, *study.modes]
        self._present = np.unique(np.concatenate([load.mode for load in simulator.loads])).tolist()
        self._band = SocBand(soc_window(study, packs))
        self._all_kw = sum(pack.converter_kw for pack in packs)
        # A genset needs this long to start, so no shorter delay is tried.
        self._start_s = min(simulation_of(study).start_stop.delay_s)
        self._stages = {m: self._candidate_stages(m) for m in self._present}

    def starts(self, common: Settings) -> list[Settings]:
        """From a battery that only stands by, to one that carries all it can."""
        found: list[Settings] = []
        for support, low, high, start_load, stop_s in _STARTS:
            settings = {**common, "modes": {}, "other_modes": {}}
            for m in self._present:
                block = self._usual | {
                    "sequence": [self._named(k) for k in self._stages[m]],
                    "start_load": start_load,
                    "stop_load": round(start_load - 0.1, 2),
                    "stop_delay_s": stop_s,
                    "battery_kw": self._support_kw(support),
                    "soc_low": self._band.at(low),
                    "soc_high": self._band.at(high),
                    "reserve_soc": self._band.window[0],
                }
                settings = self._with(m, block, settings)
            found.append(settings)
        return found

    def axes(self) -> list[Axis]:
        socs = [self._band.at(share) for share in _IN_WINDOW]
        values: dict[str, Sequence[float]] = {
            "battery_kw": [self._support_kw(share) for share in _SUPPORT_SHARES],
            "soc_high": socs[1:],
            "soc_low": socs[:-1],
            "stop_load": (0.5, 0.65, 0.8, 0.9, 0.95),
            "stop_delay_s": (30, 120, 300, 900, 1800),
            "start_load": (0.7, 0.85, 0.95, 1),
            "charge_load": (0.3, 0.6, 0.75, 0.85, 0.95),
            "start_delay_s": [max(self._start_s, s) for s in (0, 120, 300, 900)],
        }
        axes: list[Axis] = []
        for name, options in values.items():
            for m in self._present:
                axes.append([partial(self._set, m, name, value) for value in options])
                if name == "soc_low":
                    axes += [[partial(self._toggle, m, k)] for k in self._stages[m][:-1]]
        return axes

    def cautious_axes(self) -> list[Axis]:
        """The values to prefer where they cost nothing, the most usual or careful first."""
        socs = [self._band.at(share) for share in reversed(_IN_WINDOW)]
        support_kw = [self._support_kw(share) for share in _SUPPORT_SHARES]
        values = {name: [value] for name, value in self._usual.items()}
        values |= {"battery_kw": support_kw, "soc_high": socs[:1], "soc_low": socs[3:]}
        axes: list[Axis] = []
        for m in self._present:
            axes += [[partial(self._set, m, name, v) for v in own] for name, own in values.items()]
            axes += [[partial(self._complete, m, k)] for k in self._stages[m][:-1]]
            axes.append([partial(self._set_reserve, m, soc) for soc in socs])
        return axes

    @property
    def mode_count(self) -> int:
        return len(self._present)

    @property
    def _usual(self) -> Block:
        names = ("start_load", "stop_load", "stop_delay_s", "charge_load")
        return {"start_delay_s": self._start_s} | ModeSettings().model_dump(include=set(names))

    def _block(self, m: int, settings: Settings) -> Block:
        return dict(settings["modes"][self._names[m]] if m else settings["other_modes"])

    def _with(self, m: int, block: Block, settings: Settings) -> Block:
        if m == 0:
            return {**settings, "other_modes": block}
        return {**settings, "modes": settings["modes"] | {self._names[m]: block}}

    def _set(self, m: int, name: str, value: float, settings: Settings) -> Settings:
        """Another setting moves with it where their order requires."""
        block = self._band.kept_open(self._block(m, settings) | {name: value}, name)
        if name == "stop_load":
            block["start_load"] = max(block["start_load"], round(value + _MIN_HYSTERESIS, 2))
        highest = round(block["start_load"] - _MIN_HYSTERESIS, 2)
        block["stop_load"] = min(block["stop_load"], highest)
        return self._with(m, block, settings)

    def _set_reserve(self, m: int, soc: float, settings: Settings) -> Settings:
        block = self._block(m, settings)
        return self._with(m, block | {"reserve_soc": min(soc, block["soc_low"])}, settings)

    def _toggle(self, m: int, k: int, settings: Settings) -> Settings:
        block = self._block(m, settings)
        stages = [(self._named(own), own == k) for own in self._stages[m]]
        sequence = [names for names, flip in stages if (names in block["sequence"]) != flip]
        return self._with(m, block | {"sequence": sequence}, settings)

    def _complete(self, m: int, k: int, settings: Settings) -> Settings:
        """Take out the lowest stage, or put back a higher one, so that the order has no gaps."""
        sequence = self._block(m, settings)["sequence"]
        lowest = next(own for own in self._stages[m] if self._named(own) in sequence)
        if k == lowest or (k > lowest and self._named(k) not in sequence):
            return self._toggle(m, k, settings)
        return settings

    def _support_kw(self, share: float) -> float:
        return float(f"{share * self._all_kw:.2g}") if share < 1 else float(np.ceil(self._all_kw))

    def _named(self, k: int) -> list[str]:
        plant, counts = self._simulator.plant, self._simulator.tables.counts[k]
        pairs = zip(genset_groups(plant), counts, strict=True)
        return [plant.units[u].name for u in sorted(u for units, n in pairs for u in units[:n])]

    def _candidate_stages(self, m: int) -> list[int]:
        """The sets of gensets that the optimum uses in this mode, or that cost least at a load."""
        tables = self._simulator.tables
        allowed = tables.plant.allowed[m]
        permitted = np.flatnonzero(allowed & (tables.plant.missing[m] == 0))
        if not len(permitted) or len(allowed) == 1:
            return [int(np.flatnonzero(allowed)[-1])]
        # Each island is to carry an equal part of the load.
        engines = tables.engines[permitted][:, tables.plant.operated[m]]
        kw = np.linspace(0, engines["top_kw"].sum(axis=1).max(), 100) / engines.shape[1]
        cost_per_h = np.array([sum(_cost_per_h(own, kw) for own in row) for row in engines])
        cheapest = permitted[cost_per_h.argmin(axis=0)[np.isfinite(cost_per_h.min(axis=0))]]
        ends = [int(permitted[-1]), int(permitted[0])]
        ranked = dict.fromkeys([*ends, *self._used(m), *cheapest.tolist()])
        return sorted([k for k in ranked if k in permitted][:_MAX_STAGES])

    def _used(self, m: int) -> list[int]:
        """By falling time."""
        plant, counts = self._simulator.plant, self._simulator.tables.counts
        on = np.hstack([s.genset_on[:, s.load.mode == m] for s in self._optimum])
        running = np.array([on[list(units)].sum(axis=0) for units in genset_groups(plant)]).T
        rows, steps = np.unique(running, axis=0, return_counts=True)
        order = np.argsort(-steps, kind="stable")
        order = order[steps[order] >= _USED_SHARE * len(running)]
        return [int((counts == rows[i]).all(axis=1).argmax()) for i in order]


def _cost_per_h(engines: Any, kw: np.ndarray) -> np.ndarray:
    count = engines["corners"]
    cost = np.interp(kw, engines["corner_kw"][:count], engines["corner_cost_per_h"][:count])
    return np.where(kw <= engines["top_kw"] + 1e-9, cost, np.inf)
