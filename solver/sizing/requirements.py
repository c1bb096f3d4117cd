"""The smallest battery that a schedule's configurations need. The saving jumps at such sizes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.dp.evaluation import Evaluation
from solver.plant import packs as pk
from solver.plant import rules as r
from solver.plant.configurations import Configurations
from solver.plant.design_space import DesignSpace, Packs, sizes_of
from solver.plant.scenarios import Steps
from solver.schedule import Schedule

# The configurations that are used at each step of one scenario.
Commitment = tuple[Configurations, Steps, Ints]
_POWER_COLUMNS = [r.POWER, r.RESERVE, r.DISCHARGE]


@dataclass(frozen=True, eq=False)
class Required:
    """By column of the requirements and by bus. A joint requirement is shared as the packs are."""

    kwh: Floats
    kw: Floats


def required(space: DesignSpace, packs: Packs, commitments: Iterable[Commitment]) -> Required:
    members, (kwh, kw) = space.scenarios.plant.members, sizes_of(packs)
    # What each pack provides when full, with its converter and with an unlimited one.
    unlimited = [pack.model_copy(update={"converter_kw": np.inf}) for pack in packs]
    limits = pk.pack_table(space.study, unlimited)
    found = np.zeros((2, r.UNMET, len(packs)))
    for configurations, steps, config in commitments:
        table, every = configurations.table, np.arange(len(config))
        need = r.requirement_table(
            table, steps.mode, steps.held_kw, steps.shaft_held_kw, steps.shore_kw, every, config
        )
        modes = np.arange(len(table.rules))
        cells = np.array(
            [
                pk.provided_table(one, table.rules, modes, one[:, pk.HIGH_KWH].copy())
                for one in limits
            ]
        )
        for m in np.unique(steps.mode):
            for amounts, inside in zip(need[steps.mode == m].max(axis=0), members, strict=True):
                for column in np.flatnonzero(amounts[: r.UNMET] > r.TOLERANCE):
                    provides = cells[:, m, column] * inside
                    own_kw = np.minimum(provides, kw) * (column in _POWER_COLUMNS)
                    sizes = [kwh * inside / (provides.sum() or 1), own_kw / (own_kw.sum() or 1)]
                    found[:, column] = np.maximum(
                        found[:, column], amounts[column] * np.array(sizes)
                    )
    return Required(*found)


def required_by(space: DesignSpace, evaluation: Evaluation) -> Required:
    operations = evaluation.operations
    given = [(o.problem.configurations, o.problem.scenario.steps, o.config) for o in operations]
    return required(space, evaluation.packs, given)


def commitments_of(space: DesignSpace, schedules: Sequence[Schedule]) -> Iterable[Commitment]:
    scenarios, policy = space.scenarios, space.study.load_sharing
    for scenario, schedule in zip(scenarios.all, schedules, strict=True):
        codes = (schedule.genset_on.T << np.arange(len(schedule.genset_on))).sum(axis=1)
        _, first, config = np.unique(codes, return_index=True, return_inverse=True)
        on = schedule.genset_on.T[first]
        yield Configurations(scenarios.plant, policy, on=on), scenario.steps, config


def smallest_converter(space: DesignSpace, evaluation: Evaluation, need: Required) -> Packs:
    """The design with no more converter than the operation uses or holds in reserve."""
    kwh, kw = sizes_of(evaluation.packs)
    used_kw = np.max([np.abs(one.battery_kw).max(axis=1) for one in evaluation.operations], axis=0)
    return space.packs(kwh, np.minimum(kw, np.maximum(used_kw, need.kw.max(axis=0)).round(7)))


def with_smallest_converter(
    space: DesignSpace, evaluation: Evaluation, need: Required
) -> Evaluation:
    """The same operation with the `smallest_converter`, unless that would change its losses."""
    if space.losses_by_load:
        return evaluation
    packs = smallest_converter(space, evaluation, need)
    cost = evaluation.cost + space.price(packs) - space.price(evaluation.packs)
    return replace(evaluation, packs=packs, cost=cost)
