"""A run's inputs as a flat list, under the names that the forms use."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic.fields import FieldInfo

from components.ui import format as fmt
from components.views.choices import label as choice_label
from components.views.choices import library_title
from components.views.shapes import extra, shape_of
from solver.results.result import Result
from solver.study.batteries import UNLIMITED_C
from solver.study.fields import Block
from solver.study.model import Study
from solver.study.shafts import ShaftMachine
from solver.study.simulation import PROPULSION_FIELDS
from solver.study.strategies import StrategySettings, strategies

METHOD_NAMES = {
    "size": "Optimiser",
    "simulate": "Simulator",
    "all_electric": "All-electric sizing",
}
_NOT_INPUTS = ("format", "assumed", "report")
_FOR_SHAFTS = (*PROPULSION_FIELDS, "main_engines", "min_main_engines")
_BETWEEN_JOBS = ("recharge_kw", "electricity_price_per_kwh", "turnaround_min")
_METHODS_USING = {
    "sizing": ("size", "all_electric"),
    "simulation": ("simulate",),
    "all_electric": ("all_electric",),
}


@dataclass(frozen=True)
class Input:
    # "Gensets", "G1", "Rating". The item is empty in a group that is not a list.
    group: str
    item: str
    label: str
    value: Any
    # "share" for a fraction that is shown as a percentage.
    unit: str = ""
    # Left at a default that switches nothing on.
    idle: bool = False

    @property
    def key(self) -> tuple[str, str, str]:
        return self.group, self.item, self.label

    @property
    def text(self) -> str:
        words = _words(self.value, self.unit == "share")
        if isinstance(self.value, dict) and self.unit not in ("", "share"):
            return f"{words} ({self.unit})"
        return words if self.unit in ("", "share") else f"{words} {self.unit}"


def inputs(result: Result) -> list[Input]:
    """Every input that is set, except the settings of methods that this run did not use."""
    study, method = result.study, result.summary.method
    found = [Input("Study", "", "Method", METHOD_NAMES[method])]
    for name, info in Study.model_fields.items():
        value, title = getattr(study, name), info.title or name
        if name in _NOT_INPUTS or method not in _METHODS_USING.get(name, (method,)):
            continue
        if isinstance(value, Block):
            found += _block(study, value, title, "")
        elif isinstance(value, dict | tuple):
            named = value if isinstance(value, dict) else {item.name: item for item in value}
            for item, block in named.items():
                found += _block(study, block, title, item, skip="name")
        else:
            found += _field(study, value, info, "Study", "", title)
    return found


def unused_groups(result: Result) -> set[str]:
    method = result.summary.method
    return {
        Study.model_fields[k].title or k for k, ms in _METHODS_USING.items() if method not in ms
    }


def _block(
    study: Study, block: Block, group: str, item: str, under: str = "", skip: str = ""
) -> Iterator[Input]:
    for name, info in type(block).model_fields.items():
        title = info.title or name
        if name == "generator_efficiency" and any(block is main for main in study.main_engines):
            continue
        if name in _BETWEEN_JOBS and not study.recharges_between_jobs:
            continue
        if name != skip and (study.shafts or name not in _FOR_SHAFTS):
            label = f"{under}: {_lowered(title)}" if under else title
            value = library_title(name, getattr(block, name))
            yield from _field(study, value, info, group, item, label)


def _field(
    study: Study, value: Any, info: FieldInfo, group: str, item: str, label: str
) -> Iterator[Input]:
    if value is None or (value in ((), {}) and info.default is not None):
        return
    if isinstance(value, Block):
        yield from _block(study, value, group, item, label)
    elif isinstance(value, dict) and all(isinstance(block, Block) for block in value.values()):
        for name, block in value.items():
            yield from _block(study, block, group, item, f"{label}, {name}")
    elif isinstance(value, tuple) and value and isinstance(value[0], Block):
        for count, block in enumerate(value, 1):
            if isinstance(block, StrategySettings):
                title = strategies()[block.name].title
                yield Input(group, item, f"Strategy {count}", title)
                yield from _block(study, block, group, item, f"Strategy {count}", skip="name")
            else:
                yield from _block(study, block, group, item, f"{label}, row {count}")
    else:
        unit = (extra(info, "unit") or "").replace("{currency}", study.currency)
        if unit == "C" and value == UNLIMITED_C:
            return
        if extra(info, "sweep"):
            value = _swept(value)
        elif isinstance(value, str) and shape_of(info.annotation).kind == "choice":
            value = choice_label(value)
        elif info is ShaftMachine.model_fields["modes"]:
            value = " and ".join(mode.upper() for mode in value)
        elif isinstance(value, int) and _is_year(info):
            value = str(value)
        idle = value in (0, ()) and value == info.default and not extra(info, "common")
        yield Input(group, item, label, value, unit, idle)


def _is_year(info: FieldInfo) -> bool:
    return any(getattr(limit, "ge", None) == 1990 for limit in info.metadata)


def _swept(values: Any) -> Any:
    return values[0] if isinstance(values, tuple) and len(values) == 1 else values


def _lowered(title: str) -> str:
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def _words(value: Any, share: bool) -> str:
    """Inputs are shown with eight digits, so that two different values do not look the same."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        digits = f"{100 * value:,.8g}%" if share else f"{value:,.8g}"
        return digits.replace("-", "−", 1) if value < 0 else digits
    if isinstance(value, dict):
        return "; ".join(
            f"{_words(v, share)} at {k:g}" if isinstance(k, float) else f"{k}: {_words(v, share)}"
            for k, v in value.items()
        )
    if isinstance(value, tuple):
        parts = [_words(part, share) for part in value]
        return ("; " if any("," in part for part in parts) else ", ").join(parts) or "None"
    return str(value)


def differences(results: list[Result]) -> list[tuple[str, list[str]]]:
    """Each input that is not the same in all the runs that use it: its name, and its texts."""
    by_run = [{entry.key: entry.text for entry in inputs(result)} for result in results]
    unused = [unused_groups(result) for result in results]
    items = [{key[:2] for key in run} for run in by_run]
    rows: dict[str, list[str]] = {}
    for key in dict.fromkeys(key for run in by_run for key in run):
        group, item, label = key
        present = [(group, item) in known for known in items]
        if item and not all(present):
            rows[f"{group}: {item}"] = ["Yes" if there else "No" for there in present]
        counted = [
            group not in skipped and (there or not item)
            for skipped, there in zip(unused, present, strict=True)
        ]
        texts = [run.get(key, "None") for run in by_run]
        if len({text for text, counts in zip(texts, counted, strict=True) if counts}) > 1:
            name = f"{item}: {_lowered(label)}" if item else label
            rows[name] = [t if c else fmt.NOTHING for t, c in zip(texts, counted, strict=True)]
    return list(rows.items())


def load_facts(result: Result) -> Iterator[Input]:
    """What was read from each load file, to check against the log."""
    group = Study.model_fields["profiles"].title or ""
    for load in result.loads:
        yield Input(group, load.name, "Length as read", float(f"{load.duration_h:.4g}"), "h")
        yield Input(group, load.name, "Step as read", load.step_s, "s")
        yield Input(group, load.name, "Mean load", round(float(load.load_kw.mean())), "kW")
        yield Input(group, load.name, "Peak load", round(float(load.load_kw.max())), "kW")
        for shaft, kw in zip(result.study.shafts, load.propeller_kw, strict=True):
            for label, value in (("Mean", kw.mean()), ("Peak", kw.max())):
                label += f" propeller load, {shaft.name}"
                yield Input(group, load.name, label, round(float(value)), "kW")
