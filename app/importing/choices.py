"""The import screen's working copy of a profile: the fields of `KEYS`."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from app.services import services
from components.forms import typed
from components.pages.import_controls import FUEL_LINES, NONE, OPTIONS, STOPPED, as_list
from components.views.form import Form, is_number
from solver.errors import InputError, Problem
from solver.logfiles.log import Reading, read_log
from solver.logfiles.notes import Notes
from solver.logfiles.shafts.match import WantedShaft
from solver.study.messages import explain
from solver.study.reading import ReadOptions

Choices = dict[str, Any]

KEYS = ("load", "load_kw", "shaft_load", "mode_column", "read")
_PICKED = ("sheet", "time", "more_files")


def choices_of(profile: Mapping[str, Any]) -> Choices:
    read = profile.get("read") if isinstance(profile.get("read"), dict) else {}
    given = {key: value for key, value in (read or {}).items() if value is not None}
    return {key: profile.get(key) for key in KEYS} | {"read": given}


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
    if (load_kw := choices["load_kw"]) is not None and not (is_number(load_kw) and load_kw >= 0):
        load_kw = 0.0
        message = "The constant electrical load must be a number of kW, 0 or more."
        problems.append(Problem(message, ("load_kw",)))
    shafts = _wanted(Form(services().store.get(study_id).draft), choices)
    reading = read_log(paths, as_list(choices["load"]), options, mode, shafts, load_kw)
    return Reading(reading.notes, reading.whole, None, tuple(problems)) if problems else reading


def _shaft_load(choices: Choices) -> dict[str, Any]:
    return choices["shaft_load"] if isinstance(choices["shaft_load"], dict) else {}


def _wanted(form: Form, choices: Choices) -> list[WantedShaft]:
    wanted = []
    for i in range(len(form.items("shafts"))):
        name = str(form.effective(("shafts", i, "name")))
        given = _shaft_load(choices).get(name)
        columns = None if given is None else () if is_number(given) else tuple(as_list(given))
        engines = tuple(map(str, form.items("shafts", i, "main_engines")))
        wanted.append(WantedShaft(name, columns, engines))
    return wanted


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
        elif field == "shaft_load":
            changes.setdefault(field, {})[key.partition(":")[2]] = _shaft_columns(value or [])
        elif field == "section":
            by_section = {
                s: [c for c, v in each.items() if (v or sections[0]) == s] for s in sections
            }
            changes["load"] = {section: names for section, names in by_section.items() if names}
        else:
            read = _number if field == "rated_kw" else str
            changes[field] = {column: read(v) for column, v in each.items() if v} or None
    return changed(choices, changes)


def _shaft_columns(picked: list[str]) -> Any:
    """A shaft is stopped or has columns, whichever was picked last."""
    return 0 if picked[-1:] == [STOPPED] else [name for name in picked if name != STOPPED] or None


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
        if key == "shaft_load":
            # The other shafts keep their columns.
            each = {s: v[0] if isinstance(v, list) and len(v) == 1 else v for s, v in value.items()}
            choices[key] = {s: v for s, v in (_shaft_load(choices) | each).items() if v is not None}
        elif key in KEYS:
            choices[key] = value
        elif value is None:
            read.pop(key, None)
        else:
            read[key] = value
    # The electrical load is either a column or a constant.
    if changes.get("load_kw") is not None:
        choices["load"] = None
    elif changes.get("load"):
        choices["load_kw"] = None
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
