"""The settings sheet: a design's power management settings, with each limit in kW."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from solver.plant.configurations import Configurations
from solver.plant.model import Plant, Unit, plant_of
from solver.plant.packs import DISCHARGE_KW, pack_table
from solver.plant.prices import flow_prices, with_fuel_eu
from solver.plant.sharing import power_range_kw
from solver.plant.table import MAX_KW, RATED_KW
from solver.results.result import Result
from solver.results.summary import Design
from solver.simulate.designs import plan_of
from solver.simulate.mode_settings import by_mode, counts_of, soc_window
from solver.simulate.propulsion_settings import (
    THRESHOLDS,
    break_even,
    max_pti_kw,
    propulsion_by_mode,
)
from solver.simulate.tables import genset_groups
from solver.study.power_management import ModeSettings
from solver.study.propulsion import Propulsion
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
class MainStage:
    """One set of running main engines. Powers are the propeller's."""

    main_engines: tuple[str, ...]
    # The next set starts above the first, and the set before takes over below the second. None for
    # the last set, and for the first.
    start_next_kw: float | None
    stop_kw: float | None
    # PTO is used between these. None where it is not used.
    pto_kw: tuple[float, float] | None
    # PTI helps above this. None for a shaft without PTI.
    boost_above_kw: float | None


@dataclass(frozen=True)
class SheetShaft:
    name: str
    # The main engines stop at or below the first propeller power, and start above the second. Both
    # are 0 for a shaft without PTI, and None where the mode leaves no choice.
    electric_below_kw: float | None
    mechanical_above_kw: float | None
    # By rising rating. Empty where no main engine may run.
    stages: list[MainStage]


@dataclass(frozen=True)
class SheetMode:
    # None for the time outside every mode.
    mode: str | None
    # With nothing left out.
    settings: ModeSettings
    # By section where the bus tie is open; otherwise one entry, named "".
    stages: dict[str, list[Stage]]
    # For a ship with shafts: the settings with nothing left out, and each shaft's limits in kW.
    propulsion: Propulsion | None = None
    shafts: tuple[SheetShaft, ...] = ()


def settings_design(design: Design) -> Design | None:
    """The run under power management settings: this design, or one from its check."""
    runs = design.check.runs if design.check else [design]
    known = strategies()
    return next((r for r in runs if r.strategy in known and known[r.strategy].by_mode), None)


def settings_sheet(result: Result, design: Design) -> list[SheetMode]:
    """For each mode that occurs in the logs. `design` comes from `settings_design`."""
    assert design.simulation
    study, packs = result.study, plan_of(result.study, design).packs
    plant = with_fuel_eu(study, plant_of(study), result.loads)
    configurations = Configurations(plant, "by_rating", genset_groups(plant))
    limits, even = pack_table(study, packs), break_even(plant, flow_prices(study, plant))
    drives = propulsion_by_mode(study, even, soc_window(study, packs), design.simulation.settings)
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
        drive = Propulsion(**drives[m])
        shafts = tuple(_shaft(plant, s, m, drive) for s in range(len(plant.shafts)))
        mode = [None, *study.modes][m]
        sheet.append(SheetMode(mode, own, stages, drive if shafts else None, shafts))
    return sheet


def _shaft(plant: Plant, s: int, m: int, own: Propulsion) -> SheetShaft:
    shaft, fewest = plant.shafts[s], plant.modes[m].min_main_engines
    mains = [unit for unit in plant.units if unit.shaft == s and unit.allowed[m]]
    # Of sets with the same rating, the first stands for all.
    sets: dict[float, tuple[Unit, ...]] = {}
    for count in range(max(1, fewest), len(mains) + 1):
        for units in combinations(mains, count):
            sets.setdefault(sum(unit.rated_kw for unit in units), units)
    ratings, pti_kw, stages = sorted(sets), max_pti_kw(shaft), []

    def propeller_kw(n: int, share: float, with_boost: bool = False) -> float:
        top_kw = power_range_kw(sets[ratings[n]], "by_rating")[1] * shaft.gearbox_efficiency
        return min(share * ratings[n] * shaft.gearbox_efficiency, top_kw + with_boost * pti_kw)

    for n, rated_kw in enumerate(ratings):
        low_kw = max(own.pto_from_kw, shaft.pto_band_kw[0])
        high_kw = min(propeller_kw(n, own.pto_load), shaft.pto_band_kw[1])
        high_kw = high_kw if own.pto_to_kw is None else min(high_kw, own.pto_to_kw)
        stages.append(
            MainStage(
                tuple(unit.name for unit in sets[rated_kw]),
                propeller_kw(n, own.start_load, True) if n < len(ratings) - 1 else None,
                propeller_kw(n - 1, own.stop_load, True) if n else None,
                (low_kw, high_kw) if shaft.machine_kw[-1] > 0 and low_kw < high_kw else None,
                propeller_kw(n, own.boost_load) if pti_kw else None,
            )
        )
    if fewest or not mains:
        return SheetShaft(shaft.name, None, None, stages)
    below_kw, above_kw = (min(getattr(own, name), pti_kw) for name in THRESHOLDS[s])
    return SheetShaft(shaft.name, below_kw, above_kw, stages)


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
