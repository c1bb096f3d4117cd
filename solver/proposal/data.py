"""The data files of starting values."""

from functools import cache
from importlib.resources import files
from typing import Any

from solver.study.yaml_text import load_yaml


def starting_data() -> dict[str, Any]:
    return _read("starting.yaml")


def ferry_data() -> dict[str, Any]:
    return _read("ferry.yaml")


@cache
def _read(name: str) -> dict[str, Any]:
    return load_yaml((files("solver.study") / "data" / name).read_bytes(), name)
