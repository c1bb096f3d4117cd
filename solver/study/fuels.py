"""What a fuel is made of and emits, and the fuels that a ship burns beside the study's own."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from solver.study.fields import REQUIRED, Block, field


class FuelProperties(Block):
    """The optional factors default to 0, since a result of the first release has none."""

    type: str = field(
        "MGO", "Fuel type", "Gives the emission factors, from the library.", common=True
    )
    blend: dict[str, Annotated[float, Field(gt=0, le=1)]] | None = field(
        None,
        "Blend",
        "Instead of a type: the share by mass of each fuel type, or of each of the other fuels.",
        "share",
    )
    co2_t_per_t: float = field(
        REQUIRED,
        "CO2 factor",
        "CO2 from a tonne of fuel; the fuel type's if left out.",
        "t/t",
        ge=0,
    )
    ch4_t_per_t: float = field(
        0.0,
        "Methane factor",
        "Methane from burning a tonne, without slip; the fuel type's if left out.",
        "t/t",
        ge=0,
        le=0.1,
    )
    n2o_t_per_t: float = field(
        0.0,
        "Nitrous oxide factor",
        "N2O from burning a tonne; the fuel type's if left out.",
        "t/t",
        ge=0,
        le=0.1,
    )
    slip_share: float | None = field(
        None,
        "Methane slip",
        "Only for gas: the share that leaves unburnt, in an engine that has no slip or class of "
        "its own; the fuel type's if left out.",
        "share",
        ge=0,
        le=0.3,
    )
    co2_allows_for_slip: bool = field(
        False,
        "CO2 factor allows for slip",
        "The factor applies to every tonne of gas, burnt or not. If left out, this is true of a "
        "factor that differs from the fuel type's.",
    )
    biogenic_share: float = field(
        0.0,
        "Certified biofuel",
        "The share of the CO2 that EU ETS and FuelEU do not count; the fuel type's if left out.",
        "share",
        ge=0,
        le=1,
    )
    energy_mj_per_kg: float = field(
        REQUIRED,
        "Heating value",
        "Scales library fuel curves, and for FuelEU; the fuel type's if left out.",
        "MJ/kg",
        gt=0,
    )
    well_to_tank_g_per_mj: float | None = field(
        None,
        "Well-to-tank intensity",
        "For a biofuel, the figure on its certificate; the fuel type's if left out.",
        "g/MJ",
        ge=0,
        le=1000,
    )
    well_to_wake_g_per_mj: float = field(
        REQUIRED,
        "Well-to-wake intensity",
        "For FuelEU, with this fuel's methane slip. If left out, it follows from the fuel type "
        "and the well-to-tank intensity.",
        "g/MJ",
        ge=0,
    )


class _NameAndPrice(Block):
    name: str = field(
        REQUIRED, "Name", "An engine chooses the fuel by this name.", common=True, min_length=1
    )
    price_per_t: float = field(
        REQUIRED,
        "Price",
        "Delivered on board. It holds in each price scenario that gives no other.",
        "{currency}/t",
        common=True,
        ge=0,
    )


class OtherFuel(FuelProperties, _NameAndPrice):
    """An entry of `Study.fuels`."""


def fuel_place(name: str | None, own_type: str, others: Sequence[tuple[str, str]]) -> int | None:
    """0 for the study's own fuel, 1 for the first of `others` (name, type), and None if unknown.

    Case is ignored. A name comes before a type, and a type must fit only one fuel.
    """
    if name is None:
        return 0
    wanted = name.strip().casefold()
    named, typed = (
        [i for i, other in enumerate(others, 1) if other[part].strip().casefold() == wanted]
        for part in (0, 1)
    )
    if named:
        return named[0]
    if wanted == own_type.casefold():
        return 0
    return typed[0] if len(typed) == 1 else None
