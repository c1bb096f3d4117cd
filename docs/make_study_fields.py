"""Writes study-fields.md and library.md. Run it after changing a field or a library entry."""

import typing
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from solver.study.batteries import UNLIMITED_C
from solver.study.library import Entry, LibraryKind, library, starting_values
from solver.study.model import Study
from solver.study.sources import confidence_text
from solver.study.strategies import strategies

PAGE = Path(__file__).with_name("study-fields.md")
LIBRARY_PAGE = PAGE.with_name("library.md")
INTRO = """\
# Study fields

<!-- Made by `python docs/make_study_fields.py`. Edit the study model, not this page. -->

A study file is YAML; `examples/` has complete studies. The dashboard's forms have the same fields.

- A field left out means no such limit or cost, unless `chemistry`, `engine`, `preset` or the fuel's
  `type` fills it from [the library](library.md). An unknown field is an error.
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
| Standing load | over 200 W/kWh | over 30 W/kWh |
| Grant plus salvage value | over 100% | |
| Fuel curve | | extends to no fuel at no load |
| Load, for 2% of running hours | | under half the SFOC table's first load, or 15 points below it |
| Installation cost | | none, and the best battery pays |
| Starts of one genset in the best design | | over 12 in 24 hours of operation |
| Best capacity | | under the smallest system: the study's, or else the library's |
"""
LIBRARY = """\
# The library

<!-- Made by `python docs/make_study_fields.py`. Edit solver/study/data, not this page. -->

A study takes values from the library through `chemistry`, `engine`, `cell`, `preset` and the fuel's
`type`, or by naming an efficiency table. A value in the study always replaces the library's. Ask a
supplier before you rely on one.

| Confidence | Meaning |
| --- | --- |
| maker's data | checked against the maker's own document. No bundled entry has this level |
| second-hand | taken from the source named, and not checked with the maker or the legal text |
| calculated | arithmetic on second-hand figures |
| assumed | there is no source for this product |

A study without `batteries` sizes each battery marked *default*. A genset without a fuel curve gets
that of the *default* engine nearest to its rating. Other entries are used only by name.
"""
EFFICIENCIES = """\
## Efficiency tables

Write a set's name instead of a number, as in `converter_efficiency: DC bus`. The result lists the
table as an assumption. [Losses by load](audit.md#losses-by-load) says how a table is used.

A library battery's charge and discharge efficiencies include a converter. If the study gives
`converter_efficiency` and leaves those two to the library, they are divided by 0.98, the assumed
efficiency of that converter. So 0.96 becomes 0.98 for the cells alone.
"""
OWN_LIBRARY = """\
## Your own entries

The entries are in `solver/study/data/`. To add or replace some for a whole office, put files of the
same names in a folder and set `KEELWATT_LIBRARY` to it. Only `values` is needed:

```yaml
Our supplier:
  source: Quotation of 3 March.
  confidence: maker's data
  confidence_of: {cycle_life: assumed}
  default: false  # true if left out
  values: {cost_per_kwh: 420, charge_c: 2, discharge_c: 2, cycle_life: 6000}
  starting:
    installation_cost: {value: 250000, source: The yard's price for the last conversion.}
```

An entry's prices are in euros, unless it has a `currency` beside its `values`. In another
currency, `economics.per_eur` converts every euro price that you did not enter: cells, converter,
shore power, the assumed fuel price and the FuelEU penalty. A price that cannot be converted is used
unchanged, with a warning in the result and the report.

An engine's `fuel` names the fuel its curve was measured on. The curve is scaled by heating value to
the study's fuel: by 42.7 / 19.9 for methanol. A curve without `fuel`, or one that you enter, is
used as given. An engine marked `propeller_law` is used only where a genset names it."""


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
    return "\n".join(lines).rstrip() + "\n"


def _table(head: list[str], rows: Iterable[list[str]]) -> list[str]:
    return [*(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows)), ""]


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(
            _cell(v) if isinstance(v, dict) else f"{k}%: {_cell(v)}" for k, v in value.items()
        )
    return f"{value:,g}" if isinstance(value, int | float) else str(value or "")


def _figures(kind: LibraryKind, across: bool) -> list[str]:
    """With `across`, each entry is a column. Lists of coefficients are left to the data files."""
    entries = library(kind)
    pairs = (pair for entry in entries.values() for pair in entry.values.items())
    fields = dict.fromkeys(name for name, value in pairs if not isinstance(value, list))
    titles = {
        "fuel_curve": "g/kWh at the shaft, by load",
        "efficiency": "shaft machine's `efficiency`",
    }
    rows = [["", *(titles.get(name, f"`{name}`") for name in fields)]]
    rows += [[key, *(_cell(e.values.get(name)) for name in fields)] for key, e in entries.items()]
    head, *body = [list(row) for row in zip(*rows, strict=True)] if across else rows
    return _table(head, body)


def _sources(kind: LibraryKind) -> list[str]:
    def row(name: str, entry: Entry) -> list[str]:
        mark = ", *default*" * (entry.default and kind in ("batteries", "engines"))
        return [f"`{name}`{mark}", entry.source, confidence_text(kind, entry)]

    entries = library(kind).items()
    return _table(["Entry", "Source", "Confidence"], (row(*entry) for entry in entries))


def _starting() -> list[str]:
    users: dict[tuple[str, str, str], list[str]] = {}
    for name in library("batteries"):
        for key, (value, source) in starting_values(name).items():
            users.setdefault((f"`{key}`", _cell(value), source), []).append(name)
    rows = (
        [title, value, "all" if len(names) == len(library("batteries")) else ", ".join(names), why]
        for (title, value, why), names in users.items()
    )
    return [
        "### Starting values\n",
        "These are for a new study to write into its own file. `chemistry` never fills them in.\n",
        *_table(["Field", "Value", "For", "Source"], rows),
    ]


def library_page() -> str:
    lines = [
        LIBRARY,
        *("## Batteries\n", *_figures("batteries", True), *_sources("batteries"), *_starting()),
        *("## Engines\n", *_figures("engines", False), *_sources("engines")),
        *(EFFICIENCIES, *_figures("efficiencies", True), *_sources("efficiencies")),
        *("## Fuels\n", *_figures("fuels", False), *_sources("fuels")),
        *("## Cells\n", *_figures("cells", False), *_sources("cells")),
        *("## Modes\n", *_sources("modes")),
        OWN_LIBRARY,
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    LIBRARY_PAGE.write_text(library_page(), "utf-8")
