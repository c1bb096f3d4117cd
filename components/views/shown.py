"""The part of a schedule that the operation plot draws, as points on an even grid."""

from typing import Any

import numpy as np

from components.ui import theme
from components.views.thinning import packed
from components.views.timeline import Grid
from solver.arrays import Floats
from solver.plant.model import plant_of
from solver.schedule import Schedule
from solver.study.model import Study

KW = "%{y:,.0f} kW"


class Shown:
    """For the whole ship or for one section. Values have one for each cell, and 0 in a gap."""

    def __init__(self, study: Study, schedule: Schedule, cells: Grid, section: int | None) -> None:
        self.study, self.schedule, self.cells, self.section = study, schedule, cells, section
        self.sections = list(range(len(study.sections))) if section is None else [section]
        self.genset_sections = [unit.bus for unit in plant_of(study).units]
        self.gensets = [i for i, s in enumerate(self.genset_sections) if s in self.sections]
        self.packs = [
            i
            for i, pack in enumerate(schedule.packs)
            if pack.capacity_kwh and pack.section in self.sections
        ]

    def here(self, by_section: Floats) -> Floats:
        """The sum over the sections shown, at each step of the log."""
        return by_section[self.sections[0]] if len(self.sections) == 1 else by_section.sum(axis=0)

    def trace(self, name: str, values: Floats, **settings: Any) -> theme.Trace:
        points = {"type": "scatter", "mode": "lines", "name": name, "y": packed(values)}
        return points | self.cells.placing() | settings

    def area(self, name: str, kw: Floats, colour: str, **settings: Any) -> theme.Trace:
        """One more point ends the last cell."""
        look = {"line": {"width": 0, "shape": "hv", "color": colour}, "fillcolor": colour}
        stacked = {"stackgroup": "in", "hovertemplate": KW}
        return self.trace(name, ended(kw), **stacked | look | settings)

    def line(self, name: str, values: Floats, colour: str, **settings: Any) -> theme.Trace:
        """Blank in a gap of the log, once the cell before the gap is ended."""
        filled = np.append(self.cells.filled, False)
        before = np.roll(filled, 1)
        points = np.where(
            filled, ended(values), np.where(before, np.roll(ended(values), 1), np.nan)
        )
        width = 1.5 if len(points) < 400 else 1 if len(points) < 1500 else 0.6
        line = {"color": colour, "width": width, "shape": "hv", "simplify": False}
        line |= settings.pop("line", {})
        return self.trace(name, points, line=line, **settings)


def ended(values: Any) -> Any:
    return np.append(values, values[-1:])
