"""The sizes that can be bought of one battery type, or of one type for each bus."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from solver.ageing.cycles import damage_per_cycle
from solver.ageing.life import service_years
from solver.arrays import Floats
from solver.economics.rates import PackCosts
from solver.plant import rules as r
from solver.plant.converter import varies_with_load
from solver.plant.packs import efficiencies, full_converter_c, throughput_per_year
from solver.plant.scenarios import Scenarios
from solver.plant.standing import costs_with_standing_load
from solver.schedule import Pack
from solver.study.batteries import Battery

Packs = tuple[Pack, ...]

# A curve that allows this many times its full cycles at some depth is taken as no limit.
_UNLIMITED_CYCLES = 1e3
# A margin, because the best depth of discharge may lie between two of the depths tried.
_BETWEEN_DEPTHS = 1.001


def capacity_kwh(packs: Sequence[Pack]) -> float:
    return sum(pack.capacity_kwh for pack in packs)


def sizes_of(packs: Sequence[Pack]) -> tuple[Floats, Floats]:
    """kWh and converter kW, by bus."""
    return np.array([p.capacity_kwh for p in packs]), np.array([p.converter_kw for p in packs])


class DesignSpace:
    """`names` has a battery's name for each bus, and arrays have a value for each bus."""

    def __init__(self, scenarios: Scenarios, names: tuple[str, ...]) -> None:
        study, plant = scenarios.study, scenarios.plant
        self.scenarios, self.study, self.names = scenarios, study, names
        self.name = "+".join(dict.fromkeys(names))
        self.batteries = batteries = [study.battery(name) for name in names]
        self.costs = [self.costs_of(battery) for battery in batteries]
        worn = study.sizing.worn
        self.health = np.array([(worn and b.end_of_life_capacity) or 1.0 for b in batteries])
        # Per kWh of capacity: the usable energy, and the throughput allowed in a year.
        self.window = self.health * [b.soc_max - b.soc_min for b in batteries]
        self.cycles_per_year = np.array([throughput_per_year(study, b) for b in batteries])
        self.charge_c = np.array([b.charge_c for b in batteries])
        self.discharge_c = np.array([b.discharge_c for b in batteries])
        self.full_converter_c = np.array([full_converter_c(study, b) for b in batteries])
        self.module_kwh = np.array(
            [(b.fixed_capacity_kwh is None and b.module_kwh) or 0.0 for b in batteries]
        )
        self.full_converter = np.array([b.converter == "full" for b in batteries])
        # The losses then depend on the converter's rating, which no linear model can state.
        self.losses_by_load = any(varies_with_load(b) for b in batteries)
        # Whether a larger converter costs more, by its price or by its losses.
        self.priced_converter = any(
            b.converter == "sized"
            and b.fixed_converter_kw is None
            and (b.converter_cost_per_kw > 0 or varies_with_load(b))
            for b in batteries
        )
        self.fixed = any(b.fixed_capacity_kwh is not None for b in batteries)
        self.all_fixed = all(b.fixed_capacity_kwh is not None for b in batteries)
        # For the sum of the packs. A fixed size is evaluated as it is given.
        self.min_kwh = 0.0 if self.fixed else max(b.min_capacity_kwh for b in batteries)
        self.one_type = len(set(names)) == 1
        # The worst of the modes: charging, then discharging.
        self.efficiency = np.array([efficiencies(study, b).min(axis=0) for b in batteries]).T

        self._rules = rules = r.rules_of(plant)[scenarios.modes_used]
        divided = not plant.operated[scenarios.modes_used, -1].all()
        by_bus = divided or r.required_by_bus(rules)
        # Converters that are given by section can be loaded differently, and so lose differently.
        by_bus |= self.losses_by_load and isinstance(batteries[0].fixed_converter_kw, dict)
        # Whether it matters which bus holds the capacity. If not, the packs act as one.
        self.separate = len(names) > 1 and bool(by_bus or not self.one_type)
        self.shares = np.full(len(names), 1 / len(names))
        # No load or rule needs more discharge power than this. Charging is limited by `supply_kw`.
        self.useful_kw = max(r.max_required_kw(rules, scenarios.peak_kw), 1.0)
        shore_kw = max(scenario.steps.shore_kw.max() for scenario in scenarios.all)
        self.supply_kw = sum(unit.max_kw for unit in plant.units) + float(shore_kw)

    def costs_of(self, battery: Battery) -> PackCosts:
        return costs_with_standing_load(self.study, self.scenarios.plant, battery)

    def packs(self, kwh: Floats, kw: Floats | None = None) -> Packs:
        """The nearest design that can be bought. Without `kw`, the largest useful converter."""
        kwh = self._on_sale(self._given(np.maximum(kwh, 0.0), "fixed_capacity_kwh"))
        max_kw = self.max_converter_kw(kwh)
        kw = self._given(max_kw if kw is None else np.minimum(kw, max_kw), "fixed_converter_kw")
        if self.losses_by_load and not self.separate and kwh.any():
            # Packs keep the same state of charge only if their converters are equally loaded.
            kw = kw.sum() * (kwh / kwh.sum())
        kw = np.where(self.full_converter, kwh * self.full_converter_c, kw)
        return tuple(
            Pack(
                battery=name,
                capacity_kwh=float(kwh[bus]),
                converter_kw=float(kw[bus]),
                section=bus,
                health=float(self.health[bus]),
            )
            for bus, name in enumerate(self.names)
        )

    def rounded_up(self, kwh: Floats) -> Floats:
        """To whole modules."""
        modules = np.ceil(kwh / np.where(self.module_kwh, self.module_kwh, 1) - 1e-9)
        return np.where(self.module_kwh, modules * self.module_kwh, kwh)

    def max_converter_kw(self, kwh: Floats) -> Floats:
        """A larger converter than this cannot be used."""
        cells_kw = kwh * np.maximum(self.full_converter_c, self.charge_c / self.efficiency[0])
        return np.minimum(cells_kw, self.supply_kw + self.useful_kw)

    def _given(self, sizes: Floats, field: str) -> Floats:
        sizes = sizes.astype(float)
        for battery in self.batteries:
            fixed, same = getattr(battery, field), np.array(self.names) == battery.name
            if isinstance(fixed, dict):
                sizes[same] = np.array([fixed.get(s, 0.0) for s in self.study.sections])[same]
            elif fixed is not None:
                parts = sizes[same] if sizes[same].sum() else np.ones(same.sum())
                sizes[same] = fixed * (parts / parts.sum())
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

    def _on_sale(self, kwh: Floats) -> Floats:
        """At least the smallest system; or nothing, if the limits leave no room for that."""
        if not (self.min_kwh and kwh.any()):
            return self._within_limits(kwh)
        min_kwh = self.min_kwh * (1 - 1e-9)
        if kwh.sum() < min_kwh:
            kwh = kwh / kwh.sum() * self.min_kwh
        wanted_kwh, kwh = kwh, self._within_limits(kwh.copy())
        # Rounding to whole modules can lead below the minimum again.
        while kwh.sum() < min_kwh:
            bus = (wanted_kwh - kwh).argmax()
            kwh[bus] += self.module_kwh[bus] or self.min_kwh - kwh.sum()
        return 0 * kwh if self.broken_limit(kwh) else kwh

    def _within_limits(self, kwh: Floats) -> Floats:
        free = np.array([b.fixed_capacity_kwh is None for b in self.batteries])
        for _, limit, per_kwh in self.limits():
            room = max(0.0, limit - (kwh * per_kwh)[~free].sum())
            if (used := (kwh * per_kwh)[free].sum()) > room:
                kwh[free] *= room / used
        left_kwh = 0.0
        for bus in np.flatnonzero(self.module_kwh):
            # What one bus's rounding leaves over goes to the next, so that odd counts occur.
            modules = max(0, round((kwh[bus] + left_kwh) / self.module_kwh[bus]))
            rounded_kwh = modules * self.module_kwh[bus]
            left_kwh, kwh[bus] = (kwh[bus] - rounded_kwh) * self.one_type, rounded_kwh
        while self.broken_limit(kwh) and (kwh * self.module_kwh).any():
            bus = (kwh * (self.module_kwh > 0)).argmax()
            kwh[bus] = max(0.0, kwh[bus] - self.module_kwh[bus])
        return kwh

    def broken_limit(self, kwh: Floats) -> str | None:
        over = (name for name, top, per in self.limits() if (kwh * per).sum() > top * (1 + 1e-9))
        return next(over, None)

    def price(self, packs: Packs) -> float:
        """All battery spending over the project, as a present value."""
        pairs = list(zip(packs, self.costs, strict=True))
        installation = max((cost.fixed for pack, cost in pairs if pack.capacity_kwh), default=0.0)
        return installation + sum(
            p.capacity_kwh * c.per_kwh + p.converter_kw * c.per_kw for p, c in pairs
        )

    @cached_property
    def min_costs(self) -> list[PackCosts]:
        """For lower bounds. Calendar fade is slowest at one end of the SOC window."""

        def held_at(battery: Battery, soc: float) -> PackCosts:
            window = {"soc_min": soc, "soc_max": soc}
            return self.costs_of(battery.model_copy(update=window))

        return [
            min(held_at(b, b.soc_min), held_at(b, b.soc_max), key=lambda cost: cost.per_kwh)
            for b in self.batteries
        ]

    @cached_property
    def max_cycles_per_year(self) -> Floats:
        """For lower bounds: `cycles_per_year` with every cycle at the depth that wears least."""
        cycles = self.cycles_per_year.copy()
        for bus, battery in enumerate(self.batteries):
            if curve := battery.cycle_curve:
                window = battery.soc_max - battery.soc_min
                depths = np.r_[np.geomspace(1e-9, window, 20_000), [*(curve.cycles_by_depth or ())]]
                depths = depths[depths <= window]
                best = float(np.max(depths / damage_per_cycle(battery, depths))) * _BETWEEN_DEPTHS
                best /= service_years(battery, self.study.economics.life_years)
                cycles[bus] = best if best < _UNLIMITED_CYCLES * cycles[bus] else np.inf
        return cycles

    def max_useful_kwh(self) -> float:
        """A capacity that can supply any profile alone for its whole life. More gains nothing."""
        scenarios, rules = self.scenarios.all, self._rules
        run_kwh = np.array([np.abs(s.load.section_kw).sum() * s.load.step_h for s in scenarios])
        # A battery may also drive the propellers.
        for n, shaft in enumerate(self.scenarios.plant.shafts):
            for place, scenario in enumerate(scenarios):
                kw = np.interp(-scenario.steps.shaft_kw[:, n], shaft.taken_kw, shaft.machine_kw)
                run_kwh[place] -= kw.sum() * scenario.load.step_h
        year_kwh = (run_kwh * [s.runs_per_year for s in scenarios]).sum()
        reserve_kwh = self.useful_kw * rules[:, r.ENDURANCE_H].max()
        runs = 1 + self.study.sizing.missed_charges
        stored_kwh = (runs * run_kwh.max() + reserve_kwh) / self.efficiency[1]
        room = self.window
        for start in {s.soc_start for s in scenarios if s.soc_start is not None}:
            for battery in self.batteries:
                sides = battery.soc_max - start, start - battery.soc_min
                room = np.minimum(room, self.health * min(side for side in sides if side > 1e-6))
        needs = (
            (stored_kwh + r.max_required_kwh(rules)) / room,
            year_kwh / self.efficiency[1] / self.cycles_per_year,
            np.maximum(self.useful_kw / self.discharge_c, self.supply_kw / self.charge_c),
            self.module_kwh,
        )
        useful_kwh = float(np.max(needs)) * len(self.names) / self.efficiency.min()
        return max(useful_kwh, self.min_kwh + self.module_kwh.max()) if self.min_kwh else useful_kwh
