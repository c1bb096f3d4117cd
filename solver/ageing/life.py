"""A battery's life and health, from its cycling and from time."""

import math

import numpy as np

from solver.arrays import Floats
from solver.study.batteries import Battery

# For drawing health where no end-of-life capacity is given. No cost depends on it.
USUAL_END_OF_LIFE = 0.8
LONGEST_YEARS = 1000.0


def calendar_fade(battery: Battery, days: Floats | float, soc: float) -> Floats:
    """The fraction of capacity lost to calendar ageing, at an age of `days`.

        fade = a1 exp(a2 soc) * b1 exp(b2 / T) * days^c1

    `soc` is the mean state of charge [0 to 1] and T the cell temperature [K]. The model is from
    Ali et al. 2023 (doi 10.3389/fenrg.2023.1108269), as given in Bitar 2024, table 4.5.
    """
    a1, a2, b1, b2, c1 = battery.calendar_fade or (0, 0, 0, 0, 1)
    kelvin = battery.temperature_c + 273.15
    return a1 * math.exp(a2 * soc) * b1 * math.exp(b2 / kelvin) * np.asarray(days, float) ** c1


def life_years(battery: Battery, cycle_damage_per_year: float, mean_soc: float) -> float | None:
    """Years until the battery is worn out or replaced as planned; None if nothing ends its life.

    With D the fraction of cycle life used in a year, it is worn out at the age t [years] where

        calendar model "life":  t = min(1 / D, calendar_life_years)
        calendar model "fade":  L D t + calendar_fade(365 t) = L,  L = 1 - end_of_life_capacity

    The result is the smaller of t and `planned_life_years`.
    """
    worn_years = _worn_out_years(battery, cycle_damage_per_year, mean_soc)
    life = min(worn_years, battery.planned_life_years or math.inf)
    return life if math.isfinite(life) else None


def service_years(battery: Battery, project_years: float) -> float:
    """How long one battery's lifetime throughput must last in an optimised design."""
    middle_soc = (battery.soc_min + battery.soc_max) / 2
    return min(project_years, life_years(battery, 0, middle_soc) or math.inf)


def health_by_year(
    battery: Battery, cycle_damage_per_year: float, mean_soc: float, years: Floats
) -> Floats:
    """Capacity left, as a share of new, at each of `years`. A replacement starts again at 1."""
    years = np.asarray(years, dtype=np.float64)
    life = life_years(battery, cycle_damage_per_year, mean_soc)
    if life is None:
        return np.ones_like(years)
    # Up to 0.1% past the end of its life, a battery is not yet replaced.
    age = years - life * np.maximum(0, np.ceil(years / life - 1e-3) - 1)
    allowed = 1 - (battery.end_of_life_capacity or USUAL_END_OF_LIFE)
    if battery.calendar_model == "fade":
        cycle_fade = allowed * cycle_damage_per_year * age
        return 1 - cycle_fade - calendar_fade(battery, 365 * age, mean_soc)
    return 1 - allowed * age / _worn_out_years(battery, cycle_damage_per_year, mean_soc)


def _worn_out_years(battery: Battery, damage_per_year: float, mean_soc: float) -> float:
    cycle_years = 1 / damage_per_year if damage_per_year > 0 else math.inf
    if battery.calendar_model == "life":
        return min(cycle_years, battery.calendar_life_years or math.inf)
    allowed = 1 - (battery.end_of_life_capacity or USUAL_END_OF_LIFE)
    low, high = 0.0, min(cycle_years, LONGEST_YEARS)
    for _ in range(50):
        age = (low + high) / 2
        fade = allowed * damage_per_year * age + calendar_fade(battery, 365 * age, mean_soc)
        low, high = (low, age) if fade > allowed else (age, high)
    return high
