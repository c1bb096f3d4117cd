"""The settings sheet: a design's power management settings, with each limit in kW."""

from dataclasses import dataclass

import numpy as np

from solver.plant.configurations import Configurations
from solver.plant.model import plant_of
from solver.plant.packs import DISCHARGE_KW, pack_table
from solver.plant.table import MAX_KW, RATED_KW
from solver.results.result import Result
from solver.results.summary import Design
from solver.simulate.designs import plan_of
from solver.simulate.mode_settings import by_mode, counts_of
from solver.study.power_management import ModeSettings
from solver.study.strategies import strategies


@dataclass(frozen=True)
class Stage:
    """One step of the genset order. Loads are those that remain after shore power."""

    # Identical gensets take turns, so these names stand for any of the same kind.
    gensets: tuple[str, ...]
    # The next stage starts above this load: while the SOC is above the bottom of its band, and
    # once it has reached the bottom. None for the last stage.
    start_next_kw: float | None
    start_next_at_soc_low_kw: float | None
    # It hands over to the stage before below this load: once the SOC has reached the top of its
    # band, and at any SOC. None for the first stage.
    stop_at_soc_high_kw: float | None
    stop_kw: float | None


@dataclass(frozen=True)
class SheetMode:
    # None for the time outside every mode.
    mode: str | None
    # With nothing left out.
    settings: ModeSettings
    # By section where the bus tie is open; otherwise one entry, named "".
    stages: dict[str, list[Stage]]


def settings_design(design: Design) -> Design | None:
    """The run under power management settings: this design, or one from its check."""
    runs = design.check.runs if design.check else [design]
    known = strategies()
    return next((r for r in runs if r.strategy in known and known[r.strategy].by_mode), None)


def settings_sheet(result: Result, design: Design) -> list[SheetMode]:
    """For each mode that occurs in the logs. `design` comes from `settings_design`."""
    assert design.simulation
    study, packs = result.study, plan_of(result.study, design).packs
    plant = plant_of(study)
    configurations, limits = Configurations(plant, "by_rating"), pack_table(study, packs)
    places = {tuple(row): k for k, row in enumerate(configurations.counts.tolist())}
    complete, sheet = by_mode(study, plant, packs, design.simulation.settings), []
    for m in np.unique(np.concatenate([load.mode for load in result.loads])).tolist():
        own, stages = ModeSettings(**complete[m]), {}
        order = sorted({places[counts_of(plant, names)] for names in complete[m]["sequence"]})
        for i in np.flatnonzero(plant.operated[m]).tolist():
            here = [pack.section in plant.islands[i] for pack in packs]
            support_kw = min(own.battery_kw, float(limits[here, m, DISCHARGE_KW].sum()))
            name = plant.buses[i] if len(plant.islands[i]) < len(plant.buses) else ""
            stages[name] = _stages(configurations, order, i, own, support_kw)
        sheet.append(SheetMode([None, *study.modes][m], own, stages))
    return sheet


def _stages(
    configurations: Configurations, order: list[int], i: int, own: ModeSettings, support_kw: float
) -> list[Stage]:
    units, totals = configurations.plant.units, configurations.table.totals
    running = {
        tuple(units[u].name for u in configurations.running(k, i)): totals[k, i] for k in order
    }
    cap_kw = [min(own.start_load * row[RATED_KW], row[MAX_KW]) for row in running.values()]
    share, stages = own.stop_load / own.start_load, []
    for n, names in enumerate(running):
        last, first = n == len(running) - 1, n == 0
        stages.append(
            Stage(
                names,
                None if last else float(cap_kw[n] + support_kw),
                None if last else float(cap_kw[n]),
                None if first else float((cap_kw[n - 1] + support_kw) * share),
                None if first else float(cap_kw[n - 1] * share),
            )
        )
    return stages
