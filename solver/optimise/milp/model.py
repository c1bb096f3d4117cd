"""The whole model: its families, its objective, and how a solution is read."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.optimise.milp.choices import choices_of
from solver.optimise.milp.engines import Engines, add_engines
from solver.optimise.milp.linear import Linear, add_up
from solver.optimise.milp.offers import offers_of
from solver.optimise.milp.program import Program
from solver.optimise.milp.scope import Form, Scope
from solver.optimise.milp.storage import Store, add_storage
from solver.optimise.milp.switchboard import add_switchboard
from solver.optimise.milp.timeline import Timeline
from solver.plant.fuel import fuel_kg_h
from solver.schedule import Pack, Schedule

# What is free gets this share of a usual price when power is settled, so that it is not wasted.
_TOKEN = 1e-5
_NO_KWH = 1e-6


@dataclass(frozen=True, eq=False)
class Plan:
    """A design with its power at every step of the timeline."""

    cost: float
    # How much more the fuel costs on the model's curves than on the true ones.
    overstated: float
    packs: tuple[Pack, ...]
    on: Bools
    genset_kw: Floats
    battery_kw: Floats
    stored_kwh: Floats
    shore_kw: Floats

    def schedules(self, line: Timeline) -> tuple[Schedule, ...]:
        return tuple(
            Schedule(
                load=loop.load,
                packs=self.packs,
                genset_on=self.on[:, loop.steps].copy(),
                genset_kw=self.genset_kw[:, loop.steps].copy(),
                battery_kw=self.battery_kw[:, loop.steps].copy(),
                stored_kwh=self.stored_kwh[:, loop.steps].copy(),
                stored_start_kwh=self.stored_kwh[:, loop.steps.stop - 1].copy(),
                shore_kw=self.shore_kw[:, loop.steps].copy(),
                unserved_kw=np.zeros_like(loop.load.section_kw),
                looped=True,
                price=loop.price,
            )
            for loop in line.loops
        )


class Model:
    """Minimise: batteries + sum_t worth[t] (fuel + maintenance + starts + shore power)[t].

    `worth` is the annuity, times the price's probability, times the profile's runs a year.
    """

    def __init__(self, line: Timeline, scope: Scope) -> None:
        self.line, self.scope, self.program = line, scope, Program()
        offers = offers_of(line, scope)
        self.engines = Engines(self.program, line, choices_of(line, offers, scope), scope)
        self.stores = [Store(self.engines, offer) for offer in offers]
        upkeep = add_engines(self.engines)
        add_storage(self.program, self.stores, scope)
        self.shore_kw = add_switchboard(self.engines, self.stores)

        shore_kwh = add_up(self.shore_kw, line.steps) * line.step_h
        self._other_costs = upkeep + shore_kwh * line.shore_per_kwh
        installation = max((offer.costs.fixed for offer in offers), default=0.0)
        token = _TOKEN if scope.form is Form.FIXED else 0.0
        fuel = self.engines.fuel_kg_h * (line.step_h * line.fuel_per_kg)
        worth = np.maximum(line.worth, token * line.worth.max())
        running = ((fuel + self._other_costs) * worth).total()
        self.program.minimise(running + self._battery_cost(token) + installation)

    def _battery_cost(self, token: float = 0.0) -> Linear:
        terms = []
        for store in self.stores:
            costs = store.offer.costs
            least = token * max(costs.per_kwh, 100.0)
            terms.append(store.capacity_kwh * (costs.per_kwh or least))
            terms.append(store.converter_kw * (costs.per_kw or least))
        return add_up(terms, 1)

    def plan(self, solution: Floats) -> Plan:
        """Of a form with whole running sets. The cost is on the true fuel curves."""
        line, choices = self.line, self.engines.choices

        def rows(values: list[Linear]) -> Floats:
            return np.array([v.at(solution) for v in values]).reshape(len(values), line.steps)

        chosen = self.engines.chosen.at(solution) > 0.5
        on = np.zeros((len(line.study.gensets), line.steps), dtype=np.bool_)
        on[:, choices.step[chosen]] = choices.sets[choices.set[chosen]].T
        genset_kw = np.maximum(rows(self.engines.genset_kw), 0.0) * on
        shore_kw = np.zeros((len(line.study.sections), line.steps))
        shore_kw[: line.buses] = np.maximum(rows(self.shore_kw), 0.0)
        packs = tuple(_pack(store, solution) for store in self.stores)

        kg_h = sum(fuel_kg_h(g, genset_kw[i]) * on[i] for i, g in enumerate(line.study.gensets))
        per_kg_h = line.step_h * line.fuel_per_kg * line.worth
        running = np.sum(kg_h * per_kg_h + self._other_costs.at(solution) * line.worth)
        cost = running + self._battery_cost().at(solution)[0]
        fixed = [store.offer.costs.fixed for store in self.stores]
        return Plan(
            cost=float(cost)
            + max((fixed[p.section] for p in packs if p.capacity_kwh), default=0.0),
            overstated=float((self.engines.fuel_kg_h.at(solution) - kg_h) @ per_kg_h),
            packs=packs,
            on=on,
            genset_kw=genset_kw,
            battery_kw=rows([store.discharge_kw - store.charge_kw for store in self.stores]),
            stored_kwh=rows([store.energy_kwh + store.floor_kwh for store in self.stores]),
            shore_kw=shore_kw,
        )

    def burning(self, solution: Floats) -> Bools:
        """By pack and step: where it loses energy by charging and discharging at once."""
        burns = [
            (np.minimum(s.charge_kw.at(solution), s.discharge_kw.at(solution)) > 1e-5)
            & s.offer.lossy
            for s in self.stores
        ]
        return np.array(burns, dtype=np.bool_).reshape(len(self.stores), self.line.steps)


def _pack(store: Store, solution: Floats) -> Pack:
    battery = store.offer.battery
    capacity_kwh = float(store.capacity_kwh.at(solution)[0])
    if store.modules is not None and battery.module_kwh:
        capacity_kwh = round(capacity_kwh / battery.module_kwh) * battery.module_kwh
    if capacity_kwh < _NO_KWH:
        capacity_kwh = 0.0
    converter_kw = max(0.0, float(store.converter_kw.at(solution)[0]))
    return Pack(
        battery=battery.name,
        capacity_kwh=capacity_kwh,
        converter_kw=capacity_kwh * battery.discharge_c
        if battery.converter == "full"
        else converter_kw,
        section=store.offer.section,
        health=store.offer.health,
    )
