"""Running hours, starts and loading of the engines."""

from app.dashboard.selection import Tab
from components.results.engines import engines_tab

TAB = Tab("engines", "Engines", 20, engines_tab, lambda result: not result.study.runs_on_battery)
