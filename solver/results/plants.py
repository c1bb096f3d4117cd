"""The plants that were compared, where a study has optional equipment."""

from solver.results.record import Record


class PlantRow(Record):
    # Against today's plant.
    fitted: list[str]
    removed: list[str]
