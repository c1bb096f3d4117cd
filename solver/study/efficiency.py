"""An efficiency that is one number, or a table against load."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

Share = Annotated[float, Field(gt=0, le=1)]
LoadPercent = Annotated[float, Field(gt=0, le=120)]


def _not_true_or_false(given: Any) -> Any:
    if isinstance(given, bool):
        raise ValueError(f"Must be a number, not “{str(given).lower()}”.")
    return given


def _usable(given: float | dict[float, float]) -> float | dict[float, float]:
    if not isinstance(given, dict):
        return given
    if len(given) < 2:
        raise ValueError("Give the efficiency at two loads or more, or give one number.")
    if max(given) <= 1.2:
        raise ValueError("Give loads in percent: 75, not 0.75.")
    table = dict(sorted(given.items()))
    for power in ([p * e for p, e in table.items()], [p / e for p, e in table.items()]):
        if power != sorted(set(power)):
            raise ValueError("In this table, more power in gives less power out. Check the values.")
    return table


# The keys of a table are loads in percent of the rating.
Efficiency = Annotated[
    Share | dict[LoadPercent, Share], BeforeValidator(_not_true_or_false), AfterValidator(_usable)
]
