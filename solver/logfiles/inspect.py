"""How a single file is read, for the command line."""

import re
import typing
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from solver.errors import InputError, Problem
from solver.logfiles.cells.names import POWER_KW, unit_alone
from solver.logfiles.log import read_log
from solver.logfiles.notes import ShaftSignal
from solver.study.messages import explain
from solver.study.reading import ReadOptions, Unit

_PERCENT = re.compile(r"(?i)(?:%|pct|percent|p\.?u\.?)\s*(?:of|:|=)?\s*(\d+(?:\.\d+)?)\s*(kW|MW)?")
_FLAGS = {
    "load": "--load COLUMN",
    "unit": "--unit",
    "rated_kw": "--unit '% of 2000'",
    "step_s": "--step-s N",
    "only": "--only COLUMN=VALUE",
}
_SHOWN = ("encoding", "separator", "decimal", "header_row", "time", "time_format", "unit", "only")


@dataclass(frozen=True)
class Inspection:
    step_s: float
    duration_h: float
    energy_kwh: float
    mean_kw: float
    peak_kw: float
    warnings: list[str]
    detected: dict[str, str]
    # Shaft power that the file has. `columns` can be given as a profile's `shaft_load`.
    shafts: tuple[ShaftSignal, ...] = ()


def inspect_file(
    path: Path,
    load: Sequence[str] = (),
    unit: str | None = None,
    step_s: float | None = None,
    only: Sequence[str] = (),
) -> Inspection:
    try:
        options = ReadOptions(step_s=step_s, only=_only(only), **_unit(unit))
    except ValidationError as error:
        raise InputError(*explain(error, ReadOptions)) from None
    reading = read_log([path], load, options)
    if reading.problems:
        raise InputError(*map(_with_flag, reading.problems))
    log, found = reading.log, reading.notes.found
    shown = [*(["sheet"] if reading.notes.sheets else []), *_SHOWN]
    detected = {
        str(ReadOptions.model_fields[key].title): _text(found[key])
        for key in shown
        if found.get(key)
    }
    return Inspection(
        step_s=log.step_s,
        duration_h=log.duration_h,
        energy_kwh=log.energy_kwh,
        mean_kw=log.energy_kwh / log.duration_h,
        peak_kw=float(log.load_kw.max()),
        warnings=reading.warnings,
        detected=detected | {"Load": _text(found["load"]), "Readings": f"{len(log.load_kw):,}"},
        shafts=reading.shafts,
    )


def _only(pairs: Sequence[str]) -> dict[str, Any]:
    chosen: dict[str, tuple[str, ...]] = {}
    for pair in pairs:
        column, equals, value = (part.strip() for part in pair.partition("="))
        if not (column and equals and value):
            raise InputError(f"“{pair}” does not name rows. Write --only COLUMN=VALUE.")
        chosen[column] = (*chosen.get(column, ()), value)
    return chosen


def _unit(text: str | None) -> dict[str, Any]:
    if text is None:
        return {}
    if match := _PERCENT.fullmatch(text.strip()):
        return {
            "unit": "%",
            "rated_kw": float(match[1]) * POWER_KW[unit_alone(match[2] or "kW") or ""],
        }
    if (unit := unit_alone(text)) in typing.get_args(Unit):
        return {"unit": unit}
    raise InputError(
        f"“{text}” is not a unit. Give W, kW, MW, PS, hp, Wh, kWh, MWh, or '% of 2000'."
    )


def _text(value: object) -> str:
    return " + ".join(value) if isinstance(value, tuple) else str(value)


def _with_flag(problem: Problem) -> str:
    if not problem.path:
        return problem.message
    if flag := _FLAGS.get(str(problem.path[-1])):
        return f"{problem.message} Use {flag}."
    return f"{problem.message} In a study, that is `{'.'.join(map(str, problem.path))}`."
