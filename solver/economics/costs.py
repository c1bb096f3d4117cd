"""What one way of running the ship costs, by kind and by year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.ageing.life import life_years
from solver.arrays import Floats
from solver.economics import fuel_eu, rates
from solver.economics.flows import factors_of, flows_t
from solver.results.summary import Totals
from solver.schedule import Pack
from solver.study.model import Study

PROJECT = ("cells", "converter", "installation", "connections")
INVESTMENT = (*PROJECT, "equipment", "grant")
CARBON = ("co2", "eu_ets", "fuel_eu")
RUNNING = ("fuel", *CARBON, "maintenance", "starts", "shore", "demand", "upkeep")
RENEWAL = ("replacements", "salvage")
KINDS = (*INVESTMENT, *RUNNING, *RENEWAL)

_ROW = {kind: row for row, kind in enumerate(KINDS)}


@dataclass(frozen=True, eq=False)
class Cash:
    """Money by kind, at the start and at the end of each year."""

    # A row for each of KINDS.
    table: Floats

    def of(self, *kinds: str) -> Floats:
        return self.table[[_ROW[kind] for kind in kinds]].sum(axis=0)

    @property
    def total(self) -> Floats:
        return self.table.sum(axis=0)


def expected(study: Study, values: Sequence[float]) -> float:
    """The mean of one value for each fuel price."""
    return sum(p * value for p, value in zip(study.fuel.probabilities, values, strict=True))


def pack_lives(study: Study, totals: Sequence[Totals], packs: Sequence[Pack]) -> list[float | None]:
    """Each pack's life in years; None for a pack that never wears out or has no cells."""
    return [
        life_years(
            study.battery(pack.battery),
            expected(study, [year.cycle_damage[i] for year in totals]),
            expected(study, [year.mean_soc[i] for year in totals]),
        )
        if pack.capacity_kwh > 0
        else None
        for i, pack in enumerate(packs)
    ]


def costs(study: Study, totals: Sequence[Totals], packs: Sequence[Pack] = ()) -> Cash:
    """Expected costs over the fuel prices. Costs are positive, so grant and salvage are not."""
    table = np.zeros((len(KINDS), study.economics.life_years + 1))
    _add_operation(table, study, totals)
    for pack, life in zip(packs, pack_lives(study, totals, packs), strict=True):
        battery = study.battery(pack.battery)
        cells = pack.capacity_kwh * battery.cost_per_kwh
        bought, salvage = rates.renewals(study, life)
        table[_ROW["upkeep"], 1:] += pack.capacity_kwh * battery.upkeep_per_kwh_year
        table[_ROW["replacements"]] += cells * bought
        table[_ROW["salvage"], -1] -= cells * salvage
    project = project_costs(study, packs, connections_kw(totals))
    for kind, amount in project.items():
        table[_ROW[kind], 0] = amount
    table[_ROW["equipment"], 0] = totals[0].equipment_cost
    table[_ROW["grant"], 0] -= study.economics.grant_share * sum(project.values())
    return Cash(table)


def connections_kw(totals: Sequence[Totals]) -> list[float]:
    """The size of each shore connection. One size serves every fuel price."""
    return [max(kw) for kw in zip(*(year.connections_kw for year in totals), strict=True)]


def connection_costs(study: Study, sizes_kw: Sequence[float]) -> tuple[float, float]:
    """What shore connections of these sizes cost at the start, and in demand charges each year."""
    built = [(shore, kw) for shore, kw in zip(study.shores, sizes_kw, strict=False) if kw > 0]
    return (
        sum(shore.fixed_cost + shore.cost_per_kw * kw for shore, kw in built),
        sum(12 * shore.demand_charge_per_kw_month * kw for shore, kw in built),
    )


def connection_rates(study: Study) -> tuple[Floats, Floats]:
    """By shore connection, as present values after the grant: the fixed cost, and that of a kW."""
    paid, years = 1 - study.economics.grant_share, rates.annuity(study)
    return (
        np.array([paid * shore.fixed_cost for shore in study.shores]),
        np.array(
            [paid * s.cost_per_kw + 12 * years * s.demand_charge_per_kw_month for s in study.shores]
        ),
    )


def project_costs(
    study: Study, packs: Sequence[Pack], sizes_kw: Sequence[float] = ()
) -> dict[str, float]:
    """What the whole job costs at the start, before any grant, for each of `PROJECT`."""
    pairs = [(pack, study.battery(pack.battery)) for pack in packs]
    # The fixed part is paid once, however many packs are installed.
    fixed = max((b.installation_cost for p, b in pairs if p.capacity_kwh > 0), default=0.0)
    return {
        "cells": sum(p.capacity_kwh * b.cost_per_kwh for p, b in pairs),
        "converter": sum(p.converter_kw * b.converter_cost_per_kw for p, b in pairs),
        "installation": fixed + sum(p.capacity_kwh * b.installation_cost_per_kwh for p, b in pairs),
        "connections": connection_costs(study, sizes_kw)[0],
    }


def break_even_project_cost(project_cost: float, npv: float, grant_share: float) -> float:
    """The cost of the whole job, before the grant, at which the net present value is zero.

        break-even = project cost + NPV / (1 - grant share)

    Replacement cells and upkeep keep their prices. It is negative if a free battery would lose.
    """
    return project_cost + npv / (1 - grant_share)


def energy_cost_per_year(study: Study, totals: Sequence[Totals]) -> float:
    """Levelised: fuel with all charges on its emissions, and shore power."""
    table = np.zeros((len(KINDS), study.economics.life_years + 1))
    _add_operation(table, study, totals)
    return float(rates.levelised(study, Cash(table).of("fuel", *CARBON, "shore", "demand")[1:]))


def _add_operation(table: Floats, study: Study, totals: Sequence[Totals]) -> None:
    fuel, factors = study.fuel, factors_of(study)
    by_price = [flows_t(study, year) for year in totals]
    mean_t = np.dot(fuel.probabilities, by_price)
    bunkers = [
        float(tonnes @ np.array(study.prices_per_t(price))[factors.fuel])
        for tonnes, price in zip(by_price, fuel.prices, strict=True)
    ]
    # An all-electric design has no engines, though its diesel baseline has.
    gensets = study.baseline_gensets if totals[0].running_h else ()
    maintenance = [
        sum(g.maintenance_per_h * h for g, h in zip(gensets, year.running_h, strict=True))
        for year in totals
    ]
    starts = [
        sum(g.start_cost * n for g, n in zip(gensets, year.starts, strict=True)) for year in totals
    ]
    yearly: dict[str, float | Floats] = {
        "fuel": expected(study, bunkers) * rates.fuel_growth(study),
        "co2": float(mean_t @ factors.co2) * fuel.co2_price_per_t,
        "eu_ets": mean_t @ rates.ets_per_t(study) if fuel.eu_ets else 0.0,
        "fuel_eu": fuel_eu.expected_penalty(study, totals) if fuel.fuel_eu else 0.0,
        "maintenance": expected(study, maintenance),
        "starts": expected(study, starts),
        "shore": expected(study, [year.shore_cost for year in totals]),
        "demand": connection_costs(study, connections_kw(totals))[1],
    }
    for kind, amount in yearly.items():
        table[_ROW[kind], 1:] = amount
