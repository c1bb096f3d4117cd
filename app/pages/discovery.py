"""Finds the result tabs and the header buttons, so that a new one is one new file."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType
from typing import Any

from app import buttons, tabs
from app.dashboard.selection import Action, Tab


def _collect(package: ModuleType, name: str) -> list[Any]:
    files = pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
    parts = [getattr(importlib.import_module(file.name), name) for file in files]
    return sorted(parts, key=lambda part: part.order)


@cache
def all_tabs() -> list[Tab]:
    return _collect(tabs, "TAB")


@cache
def all_actions() -> list[Action]:
    return _collect(buttons, "ACTION")
