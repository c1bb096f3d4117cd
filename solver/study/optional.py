"""Marks a genset, a main engine or a shaft machine as one that the ship could do without."""

from typing import Any

from solver.study.fields import REQUIRED, Block, field


class OptionalUnit(Block):
    today: bool = field(
        True,
        "Fitted today",
        "Savings are counted from today's plant. For a newbuild, that is the conventional design.",
        common=True,
    )
    cost: float = field(
        REQUIRED,
        "Cost of having it",
        "To add it: its price, installed. To remove it: its resale value, an overhaul that is "
        "avoided, or its price in a newbuild.",
        "{currency}",
        common=True,
        ge=0,
        le=1e12,
    )


def optional_field() -> Any:
    return field(None, "Optional", "The optimiser compares the plant with it and without it.")
