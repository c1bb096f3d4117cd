"""A draft is a study's fields as typed, valid or not. It may name only its own files."""

import json
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from solver.errors import InputError, Problem
from solver.study.messages import explain
from solver.study.model import Study
from solver.study.parse import parse_study
from solver.study.report import Report
from solver.study.yaml_text import MAX_BYTES

Draft = dict[str, Any]

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$)", re.IGNORECASE)


def storable(draft: Draft) -> Draft:
    """A copy, as it will come back from the store."""
    try:
        text = json.dumps(draft, allow_nan=False)
    except (TypeError, ValueError, RecursionError):
        raise InputError(
            "A study can hold only text, finite numbers, lists and fields. Remove other values."
        ) from None
    if len(text) > MAX_BYTES:
        raise InputError("The study is over 1 MB. Keep loads in load files.")
    return json.loads(text)


def name_of(draft: Draft) -> str:
    name = draft.get("name")
    return Study.model_fields["name"].default if name in (None, "") else str(name)


def report_of(draft: Draft) -> Report:
    """The report's cover and text, even if the rest of the draft is not valid."""
    try:
        return Report.model_validate(draft.get("report") or {})
    except ValidationError as error:
        raise InputError(*explain(error, Report, ("report",))) from None


def profiles_of(draft: Draft) -> dict[int, dict[str, Any]]:
    """The profiles by index, from a draft of any shape."""
    profiles = draft.get("profiles")
    listed = profiles if isinstance(profiles, list) else []
    return {place: one for place, one in enumerate(listed) if isinstance(one, dict)}


def named_files(draft: Draft) -> list[str]:
    return list(dict.fromkeys(str(holder[key]) for _, holder, key in _file_fields(draft)))


def rename_files(draft: Draft, new_names: Mapping[str, str]) -> None:
    for _, holder, key in _file_fields(draft):
        holder[key] = new_names.get(str(holder[key]), holder[key])


def _file_fields(draft: Draft) -> Iterator[tuple[tuple[str | int, ...], Any, str | int]]:
    """Each place that names a file: the field's path, and the name's container and key."""
    for place, profile in profiles_of(draft).items():
        if profile.get("file") is not None:
            yield ("profiles", place, "file"), profile, "file"
        read = profile.get("read")
        if isinstance(read, dict) and isinstance(more := read.get("more_files"), list):
            for key in range(len(more)):
                yield ("profiles", place, "read", "more_files"), more, key


def files_read_by(study: Study) -> list[str]:
    return [name for p in study.profiles for name in (p.file, *p.read.more_files) if name]


def parse_confined(draft: Draft, folder: Path, own_files: Collection[str]) -> Study:
    draft = storable(draft)
    problems = [
        Problem(f"“{holder[key]}” is not one of this study's files. Upload it.", path)
        for path, holder, key in _file_fields(draft)
        if str(holder[key]) not in own_files
    ]
    try:
        study = parse_study(draft, folder)
    except InputError as error:
        raise InputError(*error.problems, *problems) from None
    # Checked again on the parsed study, since that is what the readers will open.
    if problems or not set(files_read_by(study)) <= set(own_files):
        foreign = Problem("A profile names a file that is not this study's own.")
        raise InputError(*problems or [foreign])
    return study


def plain_file_name(name: str) -> str:
    """The last part of a path, made safe as a file name on every system."""
    name = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1])
    name = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in name)
    name = name.strip(" .") or "load"
    if _WINDOWS_DEVICE.match(name):
        name = f"_{name}"
    stem, suffix = _split_suffix(name)
    return stem.encode()[:180].decode(errors="ignore") + suffix


def free_file_name(name: str, taken: Collection[str]) -> str:
    """`name`, or "log (2).csv" and so on. Some file systems ignore case."""
    folded = {other.casefold() for other in taken}
    stem, suffix = _split_suffix(name)
    number = 1
    while name.casefold() in folded:
        number += 1
        name = f"{stem} ({number}){suffix}"
    return name


def _split_suffix(name: str) -> tuple[str, str]:
    found = re.search(r"(\.[A-Za-z]\w{0,7}){0,2}$", name, re.ASCII)
    cut = found.start() if found else len(name)
    return name[:cut], name[cut:]
