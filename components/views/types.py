"""The solver's data types that other modules need for their annotations."""

from solver.economics.case import Case, Prices
from solver.economics.costs import Cash
from solver.economics.sensitivity import NpvPlane, Swing
from solver.electric.scan import Scan
from solver.logfiles.log import Log, Reading
from solver.logfiles.notes import Finding, Notes
from solver.logfiles.prices import History, Part
from solver.results.table import Table

__all__ = [
    "Case",
    "Cash",
    "Finding",
    "History",
    "Log",
    "Notes",
    "NpvPlane",
    "Part",
    "Prices",
    "Reading",
    "Scan",
    "Swing",
    "Table",
]
