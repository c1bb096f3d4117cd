"""The shore connections of the best design, beside the other kinds of plant."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from app.terminal.layout import Row, table, wrapped
from solver.words import figure, money

if TYPE_CHECKING:
    from solver.results.summary import Outcome, Summary


def shore_table(summary: "Summary") -> str:
    """Empty for a study with no named connection."""
    best, other = summary.designs[summary.best], summary.other_drive
    if not best.shore_connections_kw:
        return ""
    ways: dict[tuple[str, str], Outcome] = {}
    if summary.baseline:
        ways["No", "battery"] = summary.baseline
    for electric, design in summary.by_drive.items():
        if design:
            ways[("All-", "electric") if electric else ("Plug-in", "hybrid")] = design

    def row(name: str, text: Callable[["Outcome"], str]) -> Row:
        return Row(name, [text(way) for way in ways.values()])

    rows = [
        row("Battery, kWh", lambda way: figure(getattr(way, "capacity_kwh", 0))),
        *(
            Row(f"{name}, kW", [figure(way.shore_connections_kw[name]) for way in ways.values()])
            for name in best.shore_connections_kw
        ),
        row("Electricity, MWh a year", lambda way: figure(way.shore_kwh_per_year / 1000)),
        row("CO2, t a year", lambda way: figure(way.co2_t_per_year)),
        row("Lifetime cost", lambda way: money(way.lifetime_cost)),
    ]
    text = table("Shore connections", list(ways), rows)
    if other and other.why_not:
        text += "\n" + wrapped(
            "All-electric is not possible. " * other.battery_only + other.why_not
        )
    return text
