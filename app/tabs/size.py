"""How the optimiser's saving changes with the battery's size."""

from app.dashboard.selection import Tab
from components.results.size import size_tab

TAB = Tab("size", "Size", 40, size_tab, lambda result: result.summary.method == "size")
