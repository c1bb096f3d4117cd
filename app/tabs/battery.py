"""The Battery tab: use and expected life."""

from app.dashboard.selection import Tab
from components.results.battery import battery_tab
from solver.results.result import Result


def _any_battery(result: Result) -> bool:
    return any(design.capacity_kwh for design in result.summary.designs)


TAB = Tab("battery", "Battery", 50, battery_tab, _any_battery)
