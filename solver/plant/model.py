"""The plant as units and links on named buses. Only this file knows how a study describes them."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats
from solver.plant.efficiency import efficiency_points
from solver.plant.fuel import flow_points
from solver.study import shafts as given
from solver.study.gensets import Genset
from solver.study.model import Study
from solver.study.modes import Mode
from solver.study.shores import Shore


@dataclass(frozen=True)
class Unit:
    """An engine on a bus. Two units compare equal if they differ in name alone."""

    name: str = field(compare=False)
    # Place in `Plant.buses`.
    bus: int
    rated_kw: float
    min_kw: float
    max_kw: float
    # The fuel curve, from no load to the rating, with a row for each of the study's `flows_of`.
    curve_kw: tuple[float, ...]
    curve_kg_h: tuple[tuple[float, ...], ...]
    maintenance_per_h: float
    start_cost: float
    min_up_min: float
    min_down_min: float
    # Infinite where there is no limit.
    ramp_up_kw_min: float
    ramp_up_above_half_kw_min: float
    ramp_down_kw_min: float
    # By mode.
    allowed: tuple[bool, ...]
    # For a main engine: the place in `Plant.shafts`. Its powers are then at its flange, and it
    # reaches `bus` only through the shaft machine.
    shaft: int | None = None

    def cost_per_h(self, kw: Floats | float, fuel_per_kg: tuple[float, ...]) -> Floats:
        """Fuel and maintenance while it runs, at a price for each flow."""
        fuel = (np.array(self.curve_kg_h) * np.array(fuel_per_kg)[:, None]).sum(axis=0)
        return np.asarray(np.interp(kw, self.curve_kw, fuel) + self.maintenance_per_h)


@dataclass(frozen=True)
class Link:
    """A bus tie or a shore connection. Its figures are by mode."""

    name: str
    # The bus that it takes power from; None for the shore.
    source: int | None
    # The buses that it can feed. They share its rating.
    targets: tuple[int, ...]
    # Infinite for a closed tie, and 0 where the link is open.
    max_kw: tuple[float, ...]
    # The mean over the day.
    price_per_kwh: tuple[float, ...]
    # For the shore: the place of the mode's connection in `Plant.shores`, or -1.
    quay: tuple[int, ...] = ()


@dataclass(frozen=True)
class Shaft:
    """At each step, with x the machine's power at the switchboard, positive when it generates:

    gearbox_efficiency * main engines' kW = propeller kW + taken(x)
    taken(x) = x / efficiency if x > 0 (PTO), and x * efficiency otherwise (PTI)
    """

    name: str
    # The place in `Plant.buses` that the machine is connected to.
    bus: int
    gearbox_efficiency: float
    # The breakpoints of taken(x), by rising x. With no machine, the only one is (0, 0).
    machine_kw: tuple[float, ...]
    taken_kw: tuple[float, ...]
    # PTO works while the propeller's power lies between these.
    pto_band_kw: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Plant:
    buses: tuple[str, ...]
    units: tuple[Unit, ...]
    links: tuple[Link, ...]
    # In the order that `LoadProfile.mode` counts them. The first has no rules.
    modes: tuple[Mode, ...]
    shafts: tuple[Shaft, ...] = ()
    shores: tuple[Shore, ...] = ()
    # The linear FuelEU prices that `with_fuel_eu` sets for a method: by flow, and what it has taken
    # off the shore prices.
    fuel_eu_per_kg: tuple[float, ...] = ()
    fuel_eu_credit_per_kwh: float = 0.0

    @cached_property
    def islands(self) -> tuple[tuple[int, ...], ...]:
        """Sets of buses that balance or hold reserve together.

        Each bus alone comes first, at its own place, and the whole ship comes last.
        """
        buses = tuple(range(len(self.buses)))
        joined = (island for m in range(len(self.modes)) for island in self._joined(m))
        partial = [island for island in joined if island != buses]
        return tuple(dict.fromkeys([*((bus,) for bus in buses), *partial, buses]))

    @cached_property
    def members(self) -> Bools:
        """By island and bus."""
        return np.array([[bus in own for bus in range(len(self.buses))] for own in self.islands])

    @cached_property
    def operated(self) -> Bools:
        """By mode and island: those into which the mode's ties divide the ship."""
        by_mode = (self._joined(m) for m in range(len(self.modes)))
        return np.array([[island in joined for island in self.islands] for joined in by_mode])

    def _joined(self, m: int) -> list[tuple[int, ...]]:
        islands = [{bus} for bus in range(len(self.buses))]
        for link in self.links:
            if link.source is not None and link.max_kw[m] == math.inf:
                ends = {link.source, *link.targets}
                merged = ends.union(*(island for island in islands if island & ends))
                islands = [merged, *(island for island in islands if not island & ends)]
        return sorted(tuple(sorted(island)) for island in islands)

    @property
    def shore(self) -> Link:
        return next(link for link in self.links if link.source is None)

    @cached_property
    def identical_units(self) -> tuple[tuple[int, ...], ...]:
        """The places of the units, in groups that differ in name alone."""
        groups: dict[Unit, list[int]] = {}
        for place, unit in enumerate(self.units):
            groups.setdefault(unit, []).append(place)
        return tuple(map(tuple, groups.values()))

    @cached_property
    def marginal_kg_kwh(self) -> Floats:
        """By flow: the mean slope of the units' curves, from no load to full load."""
        rise_kg_h = [[kg_h[-1] - kg_h[0] for kg_h in unit.curve_kg_h] for unit in self.units]
        return np.asarray(np.sum(rise_kg_h, axis=0) / (sum(u.rated_kw for u in self.units) or 1))

    def by_island(self, by_bus: Floats) -> Floats:
        """Sums a row for each bus into a column for each island."""
        return np.stack([by_bus[list(island)].sum(axis=0) for island in self.islands], axis=-1)


def plant_of(study: Study) -> Plant:
    modes, buses = (Mode(), *study.modes.values()), study.sections
    if study.battery_only or study.all_electric:
        no_gensets = {"gensets": (), "min_gensets": 0, "min_gensets_per_section": 0}
        modes = tuple(mode.model_copy(update=no_gensets) for mode in modes)
    places = tuple(range(len(buses)))
    tie_kw = tuple(math.inf if mode.bus_tie == "closed" else 0.0 for mode in modes)
    ties = [Link("bus tie", bus - 1, (bus,), tie_kw, (0.0,) * len(modes)) for bus in places[1:]]
    units = [_unit(study, genset, buses, modes) for genset in study.gensets]
    shafts = tuple(_shaft(shaft, buses) for shaft in study.shafts)
    for engine in study.main_engines:
        s = next(s for s, shaft in enumerate(study.shafts) if engine.name in shaft.main_engines)
        allowed = tuple(m.main_engines is None or engine.name in m.main_engines for m in modes)
        unit = _unit(study, engine, buses[:1], modes)
        units.append(replace(unit, bus=shafts[s].bus, allowed=allowed, shaft=s))
    links = _shore(study.shores, modes, places), *ties
    return Plant(buses, tuple(units), links, modes, shafts, study.shores)


def _shore(shores: tuple[Shore, ...], modes: tuple[Mode, ...], buses: tuple[int, ...]) -> Link:
    names = [shore.name for shore in shores]
    quay = tuple(-1 if mode.shore is None else names.index(mode.shore) for mode in modes)
    given = (
        (m.shore_kw, m.shore_price_per_kwh)
        if q < 0
        else (shores[q].max_kw, shores[q].mean_price_per_kwh)
        for m, q in zip(modes, quay, strict=True)
    )
    max_kw, price_per_kwh = zip(*given, strict=True)
    return Link("shore", None, buses, max_kw, price_per_kwh, quay)


def _shaft(shaft: given.Shaft, buses: tuple[str, ...]) -> Shaft:
    machine, points = shaft.shaft_machine, {0.0: 0.0}
    for share, efficiency in (
        zip(*efficiency_points(machine.efficiency), strict=True) if machine else ()
    ):
        assert machine
        kw = float(share) * machine.rated_kw
        points |= {kw: kw / float(efficiency)} if "pto" in machine.modes else {}
        points |= {-kw: -kw * float(efficiency)} if "pti" in machine.modes and kw else {}
    machine_kw, taken_kw = zip(*sorted(points.items()), strict=True)
    bus = buses.index(machine.section or "") if machine and len(buses) > 1 else 0
    band_kw = (machine and machine.pto_band_kw) or (0.0, math.inf)
    return Shaft(shaft.name, bus, shaft.gearbox_efficiency, machine_kw, taken_kw, band_kw)


def _unit(study: Study, genset: Genset, buses: tuple[str, ...], modes: tuple[Mode, ...]) -> Unit:
    kw, kg_h = flow_points(study, genset)
    ramp_kw_min = genset.ramp_kw_min or math.inf
    return Unit(
        name=genset.name,
        bus=buses.index(genset.section or "") if len(buses) > 1 else 0,
        rated_kw=genset.rated_kw,
        min_kw=genset.min_kw,
        max_kw=genset.top_kw,
        curve_kw=tuple(kw.tolist()),
        curve_kg_h=tuple(map(tuple, kg_h.tolist())),
        maintenance_per_h=genset.maintenance_per_h,
        start_cost=genset.start_cost,
        min_up_min=genset.min_up_min,
        min_down_min=genset.min_down_min,
        ramp_up_kw_min=ramp_kw_min,
        ramp_up_above_half_kw_min=genset.ramp_above_half_kw_min or ramp_kw_min,
        ramp_down_kw_min=ramp_kw_min * genset.ramp_down_factor,
        allowed=tuple(mode.gensets is None or genset.name in mode.gensets for mode in modes),
    )
