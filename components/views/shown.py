"""The part of a schedule that the operation plot draws, as points on an even grid."""

from components.views.propulsion import shaft_runs
from components.views.timeline import Grid
from solver.arrays import Floats
from solver.plant.model import plant_of
from solver.schedule import Schedule
from solver.study.model import Study


class Shown:
    """For the whole ship or for one section. `cells` is the time grid of the plot."""

    def __init__(self, study: Study, schedule: Schedule, cells: Grid, section: int | None) -> None:
        self.study, self.schedule, self.cells, self.section = study, schedule, cells, section
        self.sections = list(range(len(study.sections))) if section is None else [section]
        self.genset_sections = [u.bus for u in plant_of(study).units if u.shaft is None]
        self.gensets = [i for i, s in enumerate(self.genset_sections) if s in self.sections]
        self.all_shafts = shaft_runs(study, schedule)
        # A shaft belongs to a section only through its shaft machine.
        self.shafts = [
            run
            for run in self.all_shafts
            if section is None or (run.has_machine and run.shaft.bus == section)
        ]
        self.engines = [*(i for run in self.shafts for i in run.engines), *self.gensets]
        # The plant of this schedule may not have an optional engine that never runs.
        runs = [on.any() for on in schedule.genset_on]
        self.engines = [i for i in self.engines if runs[i] or not study.engines[i].optional]
        self.engines = [] if study.battery_only and schedule.packs else self.engines
        self.packs = [
            i
            for i, pack in enumerate(schedule.packs)
            if pack.capacity_kwh and pack.section in self.sections
        ]

    def here(self, by_section: Floats) -> Floats:
        """The sum over the sections shown, at each step of the log."""
        return by_section[self.sections[0]] if len(self.sections) == 1 else by_section.sum(axis=0)
