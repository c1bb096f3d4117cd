"""Writes fitted fuel curves into a study's fields."""

from collections.abc import Sequence
from typing import Any

from solver.loads.profile import LoadProfile
from solver.study.model import Study


def fit_into(fields: dict[str, Any], study: Study, loads: Sequence[LoadProfile]) -> bool:
    """Give each genset of `fields` its fitted curve. False if the logs give none.

    `study` is parsed from `fields`, and `loads` are its profiles.
    """
    return False
