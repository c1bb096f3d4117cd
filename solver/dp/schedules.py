"""From an operation to a schedule: each unit's name, power and share of the shore connection."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.dp.evaluation import Operation
from solver.dp.paths import dispatch
from solver.dp.stages import store_of
from solver.plant.design_space import Packs
from solver.plant.packs import converter_loss_kw
from solver.schedule import Schedule
from solver.study.model import Study


def schedule_of(
    study: Study, packs: Packs, operation: Operation, take_turns: bool = True
) -> Schedule | None:
    """None if identical units cannot take turns so that each ends the cycle as it began.

    Without `take_turns`, the first units of each group run. That is enough to sum the fuel.
    """
    configurations, scenario = operation.problem.configurations, operation.problem.scenario
    plant, load, config = configurations.plant, scenario.load, operation.config
    on = operation.problem.units_on(config) if take_turns else configurations.on[config].T.copy()
    if on is None:
        return None
    store = store_of(study, plant, ())
    if packs:
        store = store._replace(other_kw=plant.by_island(operation.battery_kw))
    given = configurations, scenario, store, operation.minimum
    found, shafts = dispatch(*given, config, np.zeros(load.steps), operation.low_load_per_kwh)

    # A configuration runs the first units of each group. Move their power to the assigned units.
    first_kw, shore_kw = np.zeros(on.shape), np.zeros_like(load.section_kw)

    def share_out(place: int, used: Bools, total_kw: Floats) -> None:
        for k in np.unique(config[used]).tolist():
            steps = np.flatnonzero(used & (config == k))
            if units := configurations.running(k, place):
                sharing = configurations.sharing(k, place, scenario.fuel_per_kg)
                first_kw[np.array(units)[:, None], steps] = sharing.split(total_kw[steps])

    for island, buses in enumerate(plant.islands):
        shore_kw[buses[0]] += found.shore_kw[:, island]
        share_out(island, plant.operated[load.mode, island], found.units_kw[:, island])
    if shafts:
        for place, engines_kw in zip(configurations.shaft_places, shafts.engines_kw.T, strict=True):
            share_out(place, config >= 0, engines_kw)
    unit_kw = np.zeros(on.shape)
    for group in map(list, configurations.groups):
        rank = np.maximum(on[group].cumsum(axis=0) - 1, 0)
        unit_kw[group] = np.take_along_axis(first_kw[group], rank, axis=0) * on[group]
    return Schedule(
        load=load,
        packs=packs,
        genset_on=on,
        genset_kw=unit_kw,
        battery_kw=operation.battery_kw,
        stored_kwh=operation.stored_kwh,
        stored_start_kwh=operation.stored_kwh[:, -1].copy(),
        shore_kw=shore_kw,
        unserved_kw=np.zeros_like(load.section_kw),
        looped=True,
        price=scenario.price,
        cell_loss_kw=converter_loss_kw(study, packs, load.mode, operation.battery_kw),
        machine_kw=np.ascontiguousarray(shafts.machine_kw.T) if shafts else None,
    )
