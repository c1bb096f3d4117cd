"""Keelwatt's Python API. The names in `__all__` are kept from release to release.

Everything else in the package may change. Money is in the study's currency.

Examples
--------
A ship draws 100 kW for 1,000 hours a year. Its genset burns 20 kg/h plus 0.2 kg/kWh.

>>> import solver
>>> hour = {"duration_min": 60, "load_kw": 100}
>>> curve = {"idle_kg_h": 20, "slope_kg_kwh": 0.2}
>>> fields = {
...     "profiles": [{"name": "Standby", "activities": [hour], "runs_per_year": 1000}],
...     "gensets": [{"name": "DG1", "rated_kw": 1000, "fuel_curve": curve}],
...     "batteries": [{"name": "Rack", "cost_per_kwh": 500, "module_kwh": 15}],
...     "fuel": {"prices": [{"per_t": 1000}]},
...     "economics": {"life_years": 10, "discount_rate": 0},
... }
>>> study = solver.parse_study(fields)
>>> result = solver.size_battery(study)
>>> result.summary.designs[0].label
'15 kWh Rack'

The examples in the other docstrings use `solver`, `fields`, `study` and `result` from this one.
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
_NAMES_BY_MODULE = {
    "api": ("simulate_battery", "size_battery"),
    "errors": ("InputError",),
    "progress": ("Cancelled", "Progress"),
    "results.folder": ("read_result", "write_result"),
    "results.result": ("Result",),
    "study.model": ("Study",),
    "study.parse": ("parse_study", "read_study"),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"solver.{module}"), name)
    raise AttributeError(f"module 'solver' has no attribute {name!r}")
