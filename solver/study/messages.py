"""Validation errors in words that a naval architect would use."""

import difflib
import re
import typing
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from solver.errors import Problem
from solver.study.fields import FieldError

Path = tuple[str | int, ...]

_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}
_KINDS = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "tuple": "a list",
    "list": "a list",
    "dict": "a set of named fields",
    "model": "a set of named fields",
}


def unknown_name(name: str, known: Iterable[str], where: str) -> str:
    choices = list(known)
    nearest = difflib.get_close_matches(name, choices, n=1, cutoff=0.5)
    if nearest:
        return f"There is no “{name}” {where}. Did you mean “{nearest[0]}”?"
    advice = f"Choose from: {', '.join(choices)}." if choices else "Add it, or remove this."
    return f"There is no “{name}” {where}. {advice}"


def explain(error: ValidationError, model: type[BaseModel], under: Path = ()) -> list[Problem]:
    """One problem per field, with paths that start at `under`."""
    found: dict[Path, str] = {}
    # A union reports an error for each member. Prefer the one about the value to type errors.
    for detail in sorted(error.errors(), key=lambda d: d["type"].endswith("_type")):
        path, owner, info = _follow(model, detail["loc"], detail["type"] == "extra_forbidden")
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, FieldError):
            path += cause.path
        # A list whose items were refused is reported as too short as well.
        refused = detail["type"] == "too_short" and detail["input"]
        if not refused and not any(known[: len(path)] == path for known in found):
            found[path] = _sentence(dict(detail), owner, info)
    return [Problem(message, under + path) for path, message in found.items()]


def _follow(
    model: type[BaseModel], loc: Path, unknown: bool
) -> tuple[Path, type[BaseModel], FieldInfo | None]:
    """Walk an error's location through the model, dropping the labels of union members."""
    path: list[str | int] = []
    owner, info = model, None
    inner: type[BaseModel] | None = model
    keyed = False
    for at, part in enumerate(loc):
        if unknown and at == len(loc) - 1:
            return (*path, part), inner or owner, None
        if isinstance(part, str) and not keyed and inner and part in inner.model_fields:
            owner, info = inner, inner.model_fields[part]
            inner = _model_in(info.annotation)
            keyed = typing.get_origin(info.annotation) is dict
        elif isinstance(part, str) and not keyed and _is_label(part, inner):
            continue
        else:
            keyed = False
        path.append(part)
    return tuple(path), owner, info


def _is_label(part: str, inner: type[BaseModel] | None) -> bool:
    plain = part in ("str", "float", "int", "bool") or (
        inner is not None and part == inner.__name__
    )
    return plain or "[" in part or part.startswith("constrained-")


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if typing.get_origin(annotation) is None and isinstance(annotation, type):
        return annotation if issubclass(annotation, BaseModel) else None
    return next(filter(None, map(_model_in, typing.get_args(annotation))), None)


def _sentence(detail: dict[str, Any], owner: type[BaseModel], info: FieldInfo | None) -> str:
    kind, given, context = detail["type"], detail.get("input"), detail.get("ctx", {})
    if kind == "extra_forbidden":
        return unknown_name(str(detail["loc"][-1]), owner.model_fields, "among the fields here")
    if kind == "missing" or given == "":
        return f"{info.title if info and info.title else 'This'} is needed. Fill it in."
    if kind in _BOUNDS:
        key, words = _BOUNDS[kind]
        extra = info.json_schema_extra if info else None
        if (
            isinstance(extra, dict)
            and extra.get("unit") == "share"
            and isinstance(given, int | float)
        ):
            limit = f"{context[key] * 100:g}% ({context[key]:g} in a study file)"
            return f"Must be {words} {limit}, not {given * 100:g}%."
        return f"Must be {words} {context[key]:,.10g}, not {given}."
    if kind == "literal_error":
        return f"Must be {context['expected']}, not “{given}”."
    if kind == "too_short":
        return f"Add at least {context['min_length']}."
    if kind == "too_long":
        return f"At most {context['max_length']} are allowed. Remove some."
    if kind == "value_error":
        return str(context["error"])
    if wanted := _KINDS.get(kind.split("_")[0]):
        if kind in ("string_too_long", "string_too_short"):
            return f"{detail['msg'].replace('String', 'The text')}."
        hint = (
            " Use a decimal point and no thousands marks."
            if re.fullmatch(r"[\d ,.]+", str(given)) and kind == "float_parsing"
            else ""
        )
        return f"Must be {wanted}, not “{str(given)[:40]}”.{hint}"
    return f"{detail['msg']}."
