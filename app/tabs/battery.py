"""The battery's work and life."""

from app.dashboard.shown import Tab
from components.results.battery import battery_tab
from solver.results.result import Result


def _any_battery(result: Result) -> bool:
    return any(design.capacity_kwh for design in result.summary.designs)


TAB = Tab("battery", "Battery", 50, battery_tab, _any_battery)
