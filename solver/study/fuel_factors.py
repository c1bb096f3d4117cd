"""Fill in a fuel's factors from its type, or from the parts of a blend."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

Data = dict[str, Any]

# The warming potentials of methane and nitrous oxide in the library's well-to-wake intensities.
ANNEX_GWP = (25.0, 298.0)
_BY_MASS = ("co2_t_per_t", "ch4_t_per_t", "n2o_t_per_t", "energy_mj_per_kg")
# A user's value of one of these changes the well-to-wake intensity.
IN_INTENSITY = (
    "well_to_tank_g_per_mj",
    "ch4_t_per_t",
    "n2o_t_per_t",
    "slip_share",
    "biogenic_share",
)


def fill_factors(fuel: Data, typical: Mapping[str, Any], gwp: tuple[Any, Any]) -> None:
    """`typical` are the values of the fuel's type, and `gwp` the study's FuelEU potentials."""
    own = {key: fuel[key] for key in IN_INTENSITY if key in fuel}
    if "well_to_wake_g_per_mj" not in fuel and (own or gwp != ANNEX_GWP):
        # The model reports a malformed value. An office's entry may have only the total.
        with suppress(KeyError, TypeError, ValueError, ArithmeticError):
            fuel["well_to_wake_g_per_mj"] = round(_well_to_wake({**typical, **own}, gwp), 4)
    own_co2 = fuel.get("co2_t_per_t") not in (None, typical.get("co2_t_per_t"))
    if own_co2 and "slip_share" in typical:
        fuel.setdefault("co2_allows_for_slip", True)
    for key, value in typical.items():
        fuel.setdefault(key, value)


def _well_to_wake(fuel: Mapping[str, Any], gwp: tuple[Any, Any]) -> float:
    """Annex II: well to tank + ((1 - slip) * burnt + slip * GWP of CH4) / heating value."""
    ch4, n2o, slip, biogenic = (float(fuel.get(key, 0)) for key in IN_INTENSITY[1:])
    burnt = float(fuel["co2_t_per_t"]) * (1 - biogenic) + float(gwp[0]) * ch4 + float(gwp[1]) * n2o
    exhaust_g_per_kg = 1000 * ((1 - slip) * burnt + slip * float(gwp[0]))
    return float(fuel["well_to_tank_g_per_mj"]) + exhaust_g_per_kg / float(fuel["energy_mj_per_kg"])


def blended(parts: Sequence[tuple[float, Mapping[str, Any]]]) -> Data:
    """The factors of a blend, from each part's share by mass and its factors."""

    def mean(key: str, per: str = "") -> float:
        weights = [share * (float(part[per]) if per else 1.0) for share, part in parts]
        total = sum(
            w * float(part.get(key, 0)) for w, (_, part) in zip(weights, parts, strict=True)
        )
        return float(f"{total / (sum(weights) or 1):.8g}")

    values = {key: mean(key) for key in _BY_MASS}
    values["biogenic_share"] = mean("biogenic_share", per="co2_t_per_t")
    for key in ("well_to_tank_g_per_mj", "well_to_wake_g_per_mj"):
        if all(key in part for _, part in parts):
            values[key] = mean(key, per="energy_mj_per_kg")
    if any("slip_share" in part for _, part in parts):
        values["slip_share"] = mean("slip_share")
    return values
