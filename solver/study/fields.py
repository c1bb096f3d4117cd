"""The base of every study block. Forms, messages and the field reference read its field data."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

REQUIRED: Any = ...


class Block(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_not_one(cls, value: Any, info: ValidationInfo) -> Any:
        kind = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and kind in (float, int, float | None, int | None):
            raise ValueError(f"Must be a number, not “{str(value).lower()}”.")
        return value


def field(
    default: Any, title: str, text: str, unit: str = "", *, common: bool = False, **limits: Any
) -> Any:
    """A field with the words a user reads.

    In `unit`, "{currency}" stands for the study's currency, and "share" marks a fraction that
    forms show as a percentage. Fields that are not `common` are folded away.
    """
    extra: dict[str, Any] = {"unit": unit, "common": common}
    return Field(default, title=title, description=text, json_schema_extra=extra, **limits)


class FieldError(ValueError):
    """Raised by a block's own check, to put the message beside one of its fields."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path = path
