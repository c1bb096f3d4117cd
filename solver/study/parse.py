"""From a study file, or the same fields as a dict, to a checked `Study`."""

from pathlib import Path
from typing import Any

from pydantic import ValidationError

from solver.errors import InputError, Problem
from solver.study.checks import cross_check
from solver.study.complete import complete
from solver.study.messages import explain
from solver.study.model import FORMAT, Study
from solver.study.yaml_text import MAX_BYTES, load_yaml


def read_study(path: str | Path) -> Study:
    """Read a study file. Its load files are looked for beside it."""
    path = Path(path)
    return parse_study(read_fields(path), path.parent)


def read_fields(path: Path) -> dict[str, Any]:
    """A study file's fields as written, neither filled in nor checked."""
    try:
        with path.open("rb") as file:
            return load_yaml(file.read(MAX_BYTES + 1), path.name)
    except OSError as error:
        raise InputError(
            f"Cannot read the study {path}: {error.strerror}. Check the path."
        ) from error


def parse_study(fields: dict[str, Any], folder: str | Path = ".") -> Study:
    """Fill in and check a study's fields. Load files are looked for in `folder`."""
    version = fields.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        message = f"This study has format {version}, and this Keelwatt reads up to {FORMAT}."
        raise InputError(Problem(f"{message} Upgrade Keelwatt to open it.", ("format",)))
    data, problems = complete(fields)
    try:
        study = Study.model_validate(data)
    except ValidationError as error:
        raise InputError(*problems, *explain(error, Study)) from None
    if problems := problems + cross_check(study):
        raise InputError(*problems)
    study._folder = Path(folder)
    return study
