"""Keelwatt's Python API. The names below are kept from release to release; the rest may change.

result = solver.size_battery(solver.read_study("study.yaml"))
print(result.summary.verdict)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver.api import simulate_battery, size_battery
    from solver.errors import InputError
    from solver.progress import Cancelled, Progress
    from solver.results.folder import read_result, write_result
    from solver.results.result import Result
    from solver.study.model import Study
    from solver.study.parse import parse_study, read_study

__all__ = [
    "Cancelled",
    "InputError",
    "Progress",
    "Result",
    "Study",
    "parse_study",
    "read_result",
    "read_study",
    "simulate_battery",
    "size_battery",
    "write_result",
]

# Imported on first use, so that importing one part of the package does not load all of it.
_HOMES = {
    "api": ("simulate_battery", "size_battery"),
    "errors": ("InputError",),
    "progress": ("Cancelled", "Progress"),
    "results.folder": ("read_result", "write_result"),
    "results.result": ("Result",),
    "study.model": ("Study",),
    "study.parse": ("parse_study", "read_study"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"solver.{module}"), name)
    raise AttributeError(f"module 'solver' has no attribute {name!r}")
