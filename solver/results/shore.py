"""What a study with shore connections adds to a design."""

from solver.results.record import Record


class CostMap(Record):
    """Estimates of the lifetime cost around the design, each with its own best operation."""

    # Of the largest connection. The others keep their proportion to it, within their limits.
    charger_kw: list[float]
    capacity_kwh: list[float]
    # A row for each charger power; None where the ship cannot keep its rules.
    lifetime_cost: list[list[float | None]]


class ShoreDetail(Record):
    cost_map: CostMap | None = None
    # Of the electricity that the design buys, without demand charges.
    mean_price_per_kwh: float | None = None
    # The one price for all hours and quays at which it costs the same as the baseline, with both
    # schedules unchanged. Where no battery pays, it is the price below which one would.
    break_even_price_per_kwh: float | None = None
