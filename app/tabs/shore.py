"""The Shore tab: the connections, and how the ship charges."""

from app.dashboard.selection import Tab
from components.results.shore import shore_tab

TAB = Tab("shore", "Shore", 17, shore_tab, lambda result: bool(result.study.shores))
