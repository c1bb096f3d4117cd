"""The sizes that can be bought of one battery type, or of one type for each section."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Floats
from solver.economics.rates import pack_costs
from solver.optimise.year import Year
from solver.plant import rules as r
from solver.plant.packs import efficiencies, throughput_per_year
from solver.schedule import Pack

Packs = tuple[Pack, ...]


def capacity_kwh(packs: Sequence[Pack]) -> float:
    return sum(pack.capacity_kwh for pack in packs)


def sizes_of(packs: Sequence[Pack]) -> tuple[Floats, Floats]:
    """kWh and converter kW, by section."""
    return np.array([p.capacity_kwh for p in packs]), np.array([p.converter_kw for p in packs])


class Shelf:
    """Arrays have a value for each section."""

    def __init__(self, year: Year, names: tuple[str, ...]) -> None:
        study = year.study
        self.year, self.study, self.names = year, study, names
        self.name = "+".join(dict.fromkeys(names))
        self.batteries = batteries = [study.battery(name) for name in names]
        self.costs = [pack_costs(study, battery) for battery in batteries]
        worn = study.sizing.end_of_life
        self.health = np.array([(worn and b.end_of_life_capacity) or 1.0 for b in batteries])
        self.window = self.health * [b.soc_max - b.soc_min for b in batteries]
        self.discharge_c = np.array([b.discharge_c for b in batteries])
        self.yearly_cycles = np.array([throughput_per_year(study, b) for b in batteries])
        self.module_kwh = np.array(
            [(b.fixed_capacity_kwh is None and b.module_kwh) or 0.0 for b in batteries]
        )
        self.full = np.array([b.converter == "full" for b in batteries])
        self.fixed = any(b.fixed_capacity_kwh is not None for b in batteries)
        self.all_fixed = all(b.fixed_capacity_kwh is not None for b in batteries)
        # The worst of the modes: charging, then discharging.
        self.efficiency = np.array([efficiencies(study, b).min(axis=0) for b in batteries]).T

        rules = np.vstack([course.plant.rules[course.modes] for course in year.courses])
        apart = rules[:, r.TIE_OPEN].any() or (rules[:, r.LOSS_OF] == r.OTHER_SECTION).any()
        # Whether it matters which section holds the capacity.
        self.sided = len(names) > 1 and bool(apart or len(set(names)) > 1)
        self.shares = np.full(len(names), 1 / len(names))
        held_kw = year.peak_kw * max(1.0, rules[:, r.OTHER_SHARE].max())
        # More power than this serves no load or rule; charging can use the second figure.
        self.useful_kw = max(held_kw + rules[:, r.EXTRA_KW].max(), rules[:, r.ONLINE_KW].max(), 1.0)
        self._supply_kw = sum(g.top_kw for g in study.gensets) + rules[:, r.SHORE_KW].max()
        self._rules = rules

    def packs(self, kwh: Floats, kw: Floats | None = None) -> Packs:
        """The nearest design that can be bought. Without `kw`, an ample converter."""
        kwh = self._given(np.maximum(kwh, 0.0), "fixed_capacity_kwh")
        kwh = self._within_limits(kwh)
        charge_c = np.array([b.charge_c for b in self.batteries]) / self.efficiency[0]
        most_kw = kwh * np.maximum(self.discharge_c, charge_c)
        most_kw = np.minimum(most_kw, self._supply_kw + self.useful_kw)
        if kw is None:
            share = 1.0 if self.sided else kwh / (kwh.sum() or 1)
            kw = np.where([c.per_kw > 0 for c in self.costs], self.useful_kw * share, np.inf)
        kw = self._given(np.minimum(kw, most_kw), "fixed_converter_kw")
        kw = np.where(self.full, kwh * self.discharge_c, kw)
        return tuple(
            Pack(
                battery=name,
                capacity_kwh=float(kwh[k]),
                converter_kw=float(kw[k]),
                section=k,
                health=float(self.health[k]),
            )
            for k, name in enumerate(self.names)
        )

    def _given(self, sizes: Floats, field: str) -> Floats:
        sizes = sizes.astype(float)
        for battery in self.batteries:
            fixed, same = getattr(battery, field), np.array(self.names) == battery.name
            if isinstance(fixed, dict):
                sizes[same] = np.array([fixed.get(s, 0.0) for s in self.study.sections])[same]
            elif fixed is not None:
                parts = sizes[same] if sizes[same].sum() else np.ones(same.sum())
                sizes[same] = fixed * parts / parts.sum()
        return sizes

    def limits(self) -> Iterator[tuple[str, float, Floats]]:
        """Each of the study's limits: its name, its value, and what a kWh counts against it."""
        sizing = self.study.sizing
        for name, limit, densities in (
            ("size", sizing.max_capacity_kwh, [1.0] * len(self.names)),
            ("weight", sizing.max_weight_t, [b.wh_per_kg for b in self.batteries]),
            ("volume", sizing.max_volume_m3, [b.wh_per_l for b in self.batteries]),
        ):
            if limit is not None:
                yield name, limit, 1 / np.array(densities, dtype=float)

    def _within_limits(self, kwh: Floats) -> Floats:
        free = np.array([b.fixed_capacity_kwh is None for b in self.batteries])
        for _, limit, per_kwh in self.limits():
            room = max(0.0, limit - kwh[~free] @ per_kwh[~free])
            if (used := kwh[free] @ per_kwh[free]) > room:
                kwh[free] *= room / used
        owed_kwh = 0.0
        for k in np.flatnonzero(self.module_kwh):
            # What one section's rounding leaves over goes to the next, so odd counts occur.
            whole = self.module_kwh[k] * max(0, round((kwh[k] + owed_kwh) / self.module_kwh[k]))
            owed_kwh, kwh[k] = (kwh[k] - whole) * (len(set(self.names)) == 1), whole
        while self.broken_limit(kwh) and (kwh * self.module_kwh).any():
            k = (kwh * (self.module_kwh > 0)).argmax()
            kwh[k] = max(0.0, kwh[k] - self.module_kwh[k])
        return kwh

    def broken_limit(self, kwh: Floats) -> str | None:
        over = (name for name, limit, per in self.limits() if kwh @ per > limit * (1 + 1e-9))
        return next(over, None)

    def price(self, packs: Packs) -> float:
        """All battery spending over the project, as a present value."""
        pairs = list(zip(packs, self.costs, strict=True))
        yard = max((cost.fixed for pack, cost in pairs if pack.capacity_kwh), default=0.0)
        return yard + sum(p.capacity_kwh * c.per_kwh + p.converter_kw * c.per_kw for p, c in pairs)

    def budget_kwh(self, packs: Packs) -> Floats:
        """What each of two sections' cells may give in a year."""
        budget = np.full(2, np.inf)
        for pack, cycles in zip(packs, self.yearly_cycles, strict=True):
            budget[pack.section] = pack.capacity_kwh * cycles if pack.capacity_kwh else np.inf
        return budget

    def ample_kwh(self) -> float:
        """A size beyond which nothing is gained: it carries any profile alone, for its life."""
        year, rules = self.year, self._rules
        run_kwh = np.array([np.abs(c.load.section_kw).sum() * c.load.step_h for c in year.courses])
        reserve_kwh = self.useful_kw * rules[:, r.ENDURANCE_H].max()
        stored_kwh = (run_kwh.max() + reserve_kwh) / self.efficiency[1]
        room = self.window
        for course in year.courses:
            for battery in self.batteries if course.soc_start is not None else ():
                start = course.soc_start or 0.0
                sides = battery.soc_max - start, start - battery.soc_min
                room = np.minimum(room, self.health * min(side for side in sides if side > 1e-6))
        slowest_c = np.minimum(self.discharge_c, [b.charge_c for b in self.batteries])
        needs = (
            (stored_kwh + rules[:, r.MIN_STORED_KWH].max()) / room,
            year.runs @ run_kwh / self.efficiency[1] / self.yearly_cycles,
            (self.useful_kw + max(g.min_kw for g in self.study.gensets)) / slowest_c,
            self.module_kwh,
        )
        return float(np.max(needs)) * len(self.names) / self.efficiency.min()
