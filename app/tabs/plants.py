"""The Plants tab, for a study with optional equipment."""

from app.dashboard.selection import Tab
from components.results.plants import plants_tab

TAB = Tab("plants", "Plants", 5, plants_tab, lambda result: bool(result.summary.plants))
