"""Writes study-fields.md from the study model. Run it after changing a field."""

import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from solver.study.batteries import UNLIMITED_C
from solver.study.library import library
from solver.study.model import Study
from solver.study.strategies import strategies

PAGE = Path(__file__).with_name("study-fields.md")
INTRO = """\
# Study fields

<!-- Made by `python docs/make_study_fields.py`. Edit the study model, not this page. -->

A study file is YAML; `examples/` has complete studies. The dashboard's forms have the same fields.

- A field left out means no such limit or cost, unless `chemistry`, `engine`, `preset` or the fuel's
  `type` fills it from the library. An unknown field is an error.
- Only a load and the gensets' ratings are needed. The other fields marked *needed* are then
  assumed, where they can be, and each assumption is listed with the result.
- A *share* is a fraction in a file (0.9) and a percentage in the dashboard.
- In `simulation`, give a list or `{from, to, step}` instead of one value to sweep that field. To
  sweep a field whose value is already a pair or a list, give a list of lists.

## Figures that are refused or give a warning

The first two rows are checked when the study is run.

| Figure | Refused | Warning in the result |
| --- | --- | --- |
| All profiles together, also in each year of the cases | over 366 days | |
| Engine efficiency at its best load | under 2%, over 65% | under 20%, over 56% |
| Generator, charge or discharge efficiency | under 50% | under 75% |
| Heating value | under 2, over 145 MJ/kg | |
| CO2 factor | over 11 t/t | over 3.67 t/t |
| Discount rate | | above 0 but under 0.3%, over 40% |
| SOC window; capacity at end of life | | under 5%; under 40% |
| Energy per weight or volume | | under 2, over 600 Wh/kg or 1,200 Wh/L |
| Fuel curve | | extends to no fuel at no load |
| Load, for 2% of running hours | | under half the SFOC table's first load, or 15 points below it |
"""
LIBRARY = """\
## The library

The entries are in `solver/study/data/`, each with its source. To add or replace some for a whole
office, put files of the same names in a folder and set `KEELWATT_LIBRARY` to it.

An entry's prices are in euros, unless it has a `currency` beside its `values`. In another
currency, `economics.per_eur` converts every euro price that you did not enter: cells, converter,
shore power, the assumed fuel price and the FuelEU penalty. A price that cannot be converted is used
unchanged, with a warning in the result and the report.

An engine's `fuel` names the fuel its curve was measured on. The curve is scaled by heating value to
the study's fuel: by 42.7 / 19.9 for methanol. A curve without `fuel`, or one that you enter, is
used as given. An engine marked `propeller_law` is used only where a genset names it.

| File | Entry | Source |
| --- | --- | --- |"""


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in typing.get_args(annotation):
        yield from _parts(inner)


def _block(info: FieldInfo) -> type[BaseModel] | None:
    plain = (p for p in _parts(info.annotation) if typing.get_origin(p) is None)
    return next((p for p in plain if isinstance(p, type) and issubclass(p, BaseModel)), None)


def _default(info: FieldInfo) -> str:
    if info.is_required():
        return "*needed*"
    value = info.default
    if value in (None, (), {}, UNLIMITED_C) or isinstance(value, BaseModel):
        return ""
    if isinstance(value, float):
        return f"{value:g}"
    return (
        str(value).lower()
        if isinstance(value, bool)
        else str(value).replace("(", "[").replace(")", "]")
    )


def _section(path: str, model: type[BaseModel], seen: dict[type, str]) -> Iterator[str]:
    yield f"## `{path}`\n" if path else "## Top level\n"
    yield "| Field | Unit | Default | Meaning |\n| --- | --- | --- | --- |"
    inner = []
    for name, info in model.model_fields.items():
        extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
        text = f"{info.title}. {info.description}" if info.description else info.title or ""
        literals = (p for p in _parts(info.annotation) if typing.get_origin(p) is typing.Literal)
        if choices := [f"`{choice}`" for p in literals for choice in typing.get_args(p)]:
            text += f" One of {', '.join(choices)}."
        block, here = _block(info), f"{path}.{name}".lstrip(".")
        if block in seen:
            text += f" Fields as in `{seen[block]}`."
        elif block and here != "simulation.strategies":
            seen[block] = here
            inner.append((here, block))
        unit = str(extra.get("unit", "")).replace("{currency}", "money")
        yield f"| `{info.alias or name}` | {unit} | {_default(info)} | {text} |"
    yield ""
    for here, block in inner:
        yield from _section(here, block, seen)


def page() -> str:
    lines = [INTRO, *_section("", Study, {})]
    for name, strategy in strategies().items():
        section = _section(f"simulation.strategies: {name}", strategy.settings, {})
        heading, head, *rows = (line for line in section if not line.startswith("| `name`"))
        lines += [heading, f"{strategy.text}\n", *([head, *rows] if len(rows) > 1 else [])]
    lines.append(LIBRARY)
    for kind in ("batteries", "cells", "engines", "fuels", "modes"):
        lines += [f"| {kind}.yaml | `{name}` | {e.source} |" for name, e in library(kind).items()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
