"""The size, yearly use and ageing of a design's packs."""

from dataclasses import dataclass

import numpy as np

from components.views.view import View
from solver.ageing.life import USUAL_END_OF_LIFE, health_by_year, life_years
from solver.arrays import Floats
from solver.evaluate.assess import expected
from solver.plant.packs import volume_m3, weight_t


@dataclass(frozen=True)
class PackFacts:
    weight_t: float | None
    volume_m3: float | None
    life_years: float | None
    full_cycles_per_year: float
    mean_soc: float


@dataclass(frozen=True)
class Health:
    years: Floats
    # Shares of the new capacity: at each of `years`, and when the cells are replaced.
    capacity: Floats
    end_of_life: float


def pack_facts(view: View, place: int) -> PackFacts:
    """For the pack at `place` in the design, which must have some capacity."""
    study, pack = view.study, view.design.installed[place]
    damage, soc = _yearly(view, place, "cycle_damage"), _yearly(view, place, "mean_soc")
    return PackFacts(
        weight_t(study, [pack]),
        volume_m3(study, [pack]),
        life_years(study.battery(pack.battery), damage, soc),
        _yearly(view, place, "discharged_kwh") / pack.capacity_kwh,
        soc,
    )


def pack_health(view: View, place: int) -> Health:
    """The remaining capacity over the project, with replacements."""
    battery = view.study.battery(view.design.installed[place].battery)
    project_years = view.study.economics.life_years
    damage, soc = _yearly(view, place, "cycle_damage"), _yearly(view, place, "mean_soc")
    life = life_years(battery, damage, soc) or project_years
    # A point on each side of a replacement makes the line rise vertically there.
    replaced = np.arange(life, project_years - 1e-3 * life, max(life, project_years / 200))
    quarters = np.arange(0, project_years + 0.1, 0.25)
    years = np.unique(np.r_[quarters, replaced, replaced + 1.1e-3 * life])
    end_of_life = battery.end_of_life_capacity or USUAL_END_OF_LIFE
    return Health(years, health_by_year(battery, damage, soc, years), end_of_life)


def _yearly(view: View, place: int, total: str) -> float:
    """The expected value over the fuel prices."""
    return expected(view.study, view.design.totals, total)[place]
