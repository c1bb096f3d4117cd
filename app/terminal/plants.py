"""The ranking of the plants, for a study with optional equipment."""

from typing import TYPE_CHECKING

from app.terminal.layout import Row, table
from solver.words import figure, money, years

if TYPE_CHECKING:
    from solver.results.plants import PlantFigures, PlantRow
    from solver.results.summary import Summary

_TITLES = (
    ("Battery,", "kWh"),
    ("", "Investment"),
    ("Net", "saving"),
    ("Payback,", "years"),
    ("Saving with", "no battery"),
)
_STATUS = {"ruled_out": "cannot win", "fails": "fails", "not_sized": "not sized"}


def plant_table(summary: "Summary") -> str:
    """Without a baseline there is no saving, and the lifetime costs are given."""
    titles, saves = list(_TITLES), summary.baseline is not None
    if not saves:
        titles[2], titles[4] = ("Lifetime", "cost"), ("Cost with", "no battery")

    def amount(own: "PlantFigures") -> str:
        return money(own.npv or 0.0 if saves else own.lifetime_cost)

    def figures(row: "PlantRow") -> tuple[str, ...]:
        fails = row.status == "sized" or (row.status == "ruled_out" and row.reason)
        free = amount(row.without_battery) if row.without_battery else "fails" * bool(fails)
        if (best := row.best) is None:
            return "", "", _STATUS[row.status], "", free
        payback = "at once" * (best.capex <= 0 < (best.npv or 0))
        if best.payback_years is not None and (best.npv or 0) > 0:
            payback = years(best.payback_years).partition(" ")[0]
        return figure(best.capacity_kwh), money(best.capex), amount(best), payback, free

    rows = [
        Row(row.label + ", so far" * row.provisional, figures(row), f"P{n}")
        for n, row in enumerate(summary.plants, 1)
    ]
    return table("Plant", titles, rows)


def plant_reasons(summary: "Summary") -> list[str]:
    """Why each plant fails that does."""
    return [f"{row.label}. {row.reason}" for row in summary.plants if row.status == "fails"]
