"""The Packs tab: which requirement sets the size of each pack of an all-electric vessel."""

from app.dashboard.selection import Tab
from components.results.packs import packs_tab

TAB = Tab(
    "packs",
    "Packs",
    order=15,
    render=packs_tab,
    shows=lambda result: result.summary.method == "all_electric",
)
