"""What a field's type says about the control it needs."""

import types
import typing
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel
from pydantic.fields import FieldInfo


@dataclass(frozen=True)
class Shape:
    """`kind` is one of `typed`'s, or choice, switch, block, blocks, by_name or by_load."""

    kind: str
    model: type[BaseModel] | None = None
    values: tuple[Any, ...] = ()
    # It may also be given by section or by profile.
    by_name: bool = False


def _members(annotation: Any) -> list[Any]:
    origin, inner = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return _members(inner[0])
    if origin in (typing.Union, types.UnionType):
        return [member for part in inner for member in _members(part)]
    return [] if annotation is type(None) else [annotation]


def shape_of(annotation: Any) -> Shape:
    shapes = [_single(member) for member in _members(annotation)]
    if len(shapes) == 1:
        return shapes[0]
    kinds = {shape.kind for shape in shapes}
    if kinds == {"number", "table"}:
        return Shape("by_load")
    for kind, may_be in (("number", {"number"}), ("names", {"text", "names"})):
        if kinds - {"by_name"} == may_be:
            return Shape(kind, by_name="by_name" in kinds)
    return Shape("yaml")


def _single(annotation: Any) -> Shape:
    origin, inner = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Literal:
        return Shape("choice", values=inner)
    if origin in (tuple, list):
        item = shape_of(inner[0])
        kinds = {"block": "blocks", "number": "numbers", "text": "names", "choice": "names"}
        return Shape(kinds.get(item.kind, "yaml"), item.model, item.values)
    if origin is dict:
        key, value = map(shape_of, inner)
        if key.kind == "number" and value.kind == "number":
            return Shape("table")
        return Shape("by_name" if value.kind in ("number", "names") else "yaml")
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return Shape("block", annotation)
    plain = {bool: "switch", int: "number", float: "number", str: "text"}
    return Shape(plain.get(annotation, "yaml"))


def extra(info: FieldInfo, key: str) -> Any:
    """A field's `unit`, `common` or `sweep`."""
    return info.json_schema_extra.get(key) if isinstance(info.json_schema_extra, dict) else None
