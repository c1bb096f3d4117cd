"""The data file of starting values."""

from functools import cache
from importlib.resources import files
from typing import Any

from solver.study.yaml_text import load_yaml


@cache
def starting_data() -> dict[str, Any]:
    path = files("solver.study") / "data" / "starting.yaml"
    return load_yaml(path.read_bytes(), path.name)
