"""A year of each engine and each fuel, for a ship with shafts, several fuels or methane slip."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from app.terminal.layout import Row, table
from solver.words import figure

if TYPE_CHECKING:
    from solver.results.summary import Outcome, Summary


def year_table(summary: "Summary", has_shafts: bool) -> str:
    """Without a battery and with the best design. Empty for any other ship."""
    design = summary.designs[summary.best].headline
    ways: dict[tuple[str, str], Outcome] = {}
    if summary.baseline and design.capacity_kwh:
        ways["No", "battery"] = summary.baseline
    ways["With" if design.capacity_kwh else "No", "battery"] = design
    rows = []

    def add(name: str, value: Callable[["Outcome"], float | None]) -> None:
        rows.append(Row(name, [figure(value(way) or 0.0) for way in ways.values()]))

    def add_each(title: str, field: str) -> None:
        for name in getattr(design, field):
            values = [figure(getattr(way, field).get(name, 0.0)) for way in ways.values()]
            rows.append(Row(f"{name}, {title}", values))

    slips = any(any(year.slip_t) for way in ways.values() for year in way.totals)
    if slips or len(design.fuels_t_per_year) > 1:
        add_each("t", "fuels_t_per_year")
        add("Methane, t", lambda way: way.methane_t_per_year)
        add("CO2e, t", lambda way: way.co2e_t_per_year)
    if has_shafts:
        add_each("running hours", "running_h_per_year")
    return table("In a year", list(ways), rows) if rows else ""
