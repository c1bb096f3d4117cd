"""Settings that take one value, a list of values, or a range. Once checked, each is a tuple."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter

from solver.study.fields import field
from solver.study.messages import unknown_name

MAX_VALUES = 500
_RANGE_FIELDS = ("from", "to", "step")


def swept(
    default: Any, title: str, text: str, unit: str = "", *, kind: str = "number", **more: Any
) -> Any:
    """As `field`. `kind` is what one value is: a "number", a "pair" or a list of "modes"."""
    info = field(default, title, text, unit, validate_default=True, **more)
    info.json_schema_extra["sweep"] = kind
    return info


def _range(given: dict[str, Any]) -> list[float]:
    for key in given:
        if key not in _RANGE_FIELDS:
            raise ValueError(unknown_name(str(key), _RANGE_FIELDS, "in a range"))
    try:
        first, last, step = (float(given[key]) for key in _RANGE_FIELDS)
    except (KeyError, TypeError, ValueError, OverflowError):
        raise ValueError("A range needs three numbers: from, to and step.") from None
    if not (0 < step < math.inf and -math.inf < first <= last < math.inf):
        raise ValueError("A range runs upwards: give a step above 0, and `to` not below `from`.")
    steps = (last - first) / step + 1e-9
    if steps >= MAX_VALUES:
        raise ValueError(f"This range has over {MAX_VALUES} values. Take a larger step.")
    return [float(f"{first + i * step:.12g}") for i in range(int(steps) + 1)]


def _sweep_of(item: Any, *, nested: bool = False) -> BeforeValidator:
    one = TypeAdapter(item)

    def as_values(given: Any) -> Any:
        if isinstance(given, dict) and not nested:
            return _range(given)
        many = isinstance(given, list | tuple)
        if many and (not nested or any(isinstance(part, list | tuple) for part in given)):
            if not 0 < len(given) <= MAX_VALUES:
                raise ValueError(f"Give between 1 and {MAX_VALUES} values, or leave this out.")
            return given
        # Checked alone, so that a message points at the field and not at a place in a list.
        return None if given is None else [one.validate_python(given)]

    return BeforeValidator(as_values)


def _two(given: Any) -> Any:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError("Give two values, as in [0.8, 0.5], or a list of such pairs.")
    return given


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("Give the lower load first.")
    return pair


def _falling(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] <= pair[1]:
        raise ValueError("Give the start load first, and a stop load below it.")
    return pair


_Positive = Annotated[float, Field(gt=0, le=1e9, allow_inf_nan=False)]
_Amount = Annotated[float, Field(ge=0, le=1e9, allow_inf_nan=False)]
_Share = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False)]
_Load = Annotated[float, Field(gt=0, le=1, allow_inf_nan=False)]
_Rising = Annotated[tuple[_Share, _Share], BeforeValidator(_two), AfterValidator(_rising)]
_Falling = Annotated[tuple[_Share, _Share], BeforeValidator(_two), AfterValidator(_falling)]
_Names = Annotated[
    tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...],
    BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
]

Positives = Annotated[tuple[_Positive, ...], _sweep_of(_Positive)]
Amounts = Annotated[tuple[_Amount, ...], _sweep_of(_Amount)]
Shares = Annotated[tuple[_Share, ...], _sweep_of(_Share)]
Loads = Annotated[tuple[_Load, ...], _sweep_of(_Load)]
RisingPairs = Annotated[tuple[_Rising, ...], _sweep_of(_Rising, nested=True)]
FallingPairs = Annotated[tuple[_Falling, ...], _sweep_of(_Falling, nested=True)]
NameLists = Annotated[tuple[_Names, ...], _sweep_of(_Names, nested=True)]
MaybePositives = Annotated[tuple[_Positive, ...] | None, _sweep_of(_Positive)]
MaybeAmounts = Annotated[tuple[_Amount, ...] | None, _sweep_of(_Amount)]
MaybeShares = Annotated[tuple[_Share, ...] | None, _sweep_of(_Share)]
MaybeLoads = Annotated[tuple[_Load, ...] | None, _sweep_of(_Load)]
