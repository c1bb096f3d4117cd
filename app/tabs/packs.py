"""What sizes the packs of an all-electric vessel."""

from app.dashboard.shown import Tab
from components.results.packs import packs_tab

TAB = Tab(
    "packs",
    "Packs",
    order=15,
    render=packs_tab,
    shows=lambda result: result.summary.method == "all_electric",
)
