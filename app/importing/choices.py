"""The import screen's working copy of a profile: its `load`, `mode_column` and `read`."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from app.services import services
from components.forms import typed
from components.pages.import_controls import FUEL_LINES, NONE, OPTIONS, as_list
from solver.errors import InputError, Problem
from solver.logfiles.log import Reading, read_log
from solver.logfiles.notes import Notes
from solver.study.messages import explain
from solver.study.reading import ReadOptions

Choices = dict[str, Any]

KEYS = ("load", "mode_column", "read")
_PICKED = ("sheet", "time", "more_files")


def choices_of(profile: Mapping[str, Any]) -> Choices:
    read = profile.get("read") if isinstance(profile.get("read"), dict) else {}
    given = {key: value for key, value in (read or {}).items() if value is not None}
    return {"load": profile.get("load"), "mode_column": profile.get("mode_column"), "read": given}


def reading_of(study_id: str, file: Any, choices: Choices) -> Reading:
    """A choice that is not valid is reported, and the file is read without it."""
    read: dict[str, Any] = choices["read"]
    problems: list[Problem] = []
    try:
        options = ReadOptions.model_validate(read)
    except ValidationError as error:
        problems = [_titled(problem) for problem in explain(error, ReadOptions, ("read",))]
        wrong = {part for problem in problems for part in problem.path}
        options = ReadOptions.model_validate({k: v for k, v in read.items() if k not in wrong})
    files = services().store.files(study_id)
    for name in (file, *options.more_files):
        if not isinstance(name, str) or name not in files:
            message = f"“{name}” is not one of this study's files. Upload it."
            return Reading(Notes(), problems=(Problem(message, ("more_files",) * (name != file)),))
    paths = [services().store.file_path(study_id, name) for name in (file, *options.more_files)]
    mode = None if choices["mode_column"] is None else str(choices["mode_column"])
    reading = read_log(paths, as_list(choices["load"]), options, mode)
    return Reading(reading.notes, reading.whole, None, tuple(problems)) if problems else reading


def _titled(problem: Problem) -> Problem:
    info = ReadOptions.model_fields.get(str(problem.path[1]))
    return Problem(f"{info.title}: {problem.message}", problem.path) if info else problem


def from_controls(
    choices: Choices, before: Mapping[str, Any], now: Mapping[str, Any], sections: Sequence[str]
) -> Choices:
    """The choices after the controls have changed from `before` to `now`."""
    changes: dict[str, Any] = {}
    for key, value in now.items():
        if (value or None) == (before.get(key) or None):
            continue
        field, per_column, _ = key.partition(":")
        if not per_column:
            changes[key] = _value(key, value)
            continue
        each = {k.partition(":")[2]: v for k, v in now.items() if k.startswith(f"{field}:")}
        if field in FUEL_LINES:
            # Return lines are detected only with their supply lines, so both are written out.
            changes |= {name: _fuel_columns(name, now, key) for name in FUEL_LINES}
        elif field == "section":
            by_section = {
                s: [c for c, v in each.items() if (v or sections[0]) == s] for s in sections
            }
            changes["load"] = {section: names for section, names in by_section.items() if names}
        else:
            read = _number if field == "rated_kw" else str
            changes[field] = {column: read(v) for column, v in each.items() if v} or None
    return changed(choices, changes)


def _fuel_columns(field: str, now: Mapping[str, Any], edited: str) -> Any:
    """Either the meter of all gensets or those of each, whichever kind was edited last."""
    each = {k.partition(":")[2]: v for k, v in now.items() if k.startswith(f"{field}:") and v}
    total = each.pop("", None)
    chosen = (total or each) if edited.endswith(":") else (each or total)
    return chosen or (False if field == "fuel_columns" else None)


def _value(key: str, value: Any) -> Any:
    if not value or key in (*OPTIONS, *_PICKED, "load"):
        return value or None
    if key in ("mode_column", "signal_column"):
        return value if value != NONE else None if key == "mode_column" else False
    if key == "sentinels":
        return [] if value.strip().lower() == "none" else list(map(_number, value.split(";")))
    return _number(value)


def _number(text: str) -> Any:
    """What cannot be read is kept as typed, so that validation reports it."""
    try:
        return typed.read(text, "number")
    except (typed.Unreadable, InputError):
        return text


def changed(choices: Choices, changes: Mapping[str, Any]) -> Choices:
    """A value of None means that the choice is detected automatically again."""
    choices = copy.deepcopy(choices)
    read = choices["read"]
    for key, value in changes.items():
        if key in ("load", "sheet", "time") and isinstance(value, list) and len(value) == 1:
            value = value[0]
        if key in KEYS:
            choices[key] = value
        elif value is None:
            read.pop(key, None)
        else:
            read[key] = value
    if "load" in changes:
        # These name the columns that were the load before.
        for key in ("gensets", "rated_kw"):
            if isinstance(read.get(key), dict):
                read[key] = {c: v for c, v in read[key].items() if c in as_list(choices["load"])}
        for key in FUEL_LINES:
            if isinstance(read.get(key), dict):
                del read[key]
    if changes.get("time") and read.get("time_format") == "none":
        del read["time_format"]
    choices["read"] = {key: value for key, value in read.items() if value != {}}
    return choices
