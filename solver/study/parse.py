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
    """Read a study file, fill in what it leaves out, and check it.

    Parameters
    ----------
    path : str or Path
        A YAML file of at most 1 MB, with the fields of docs/study-fields.md. The paths of its
        load files are relative to its folder. They are not read until the study is run.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        If the file cannot be read, is not valid YAML, or has a field that `parse_study` refuses.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("tug.yaml").write_text('''
    ... gensets: [{rated_kw: 800}, {rated_kw: 400}]
    ... profiles: [{activities: [{duration_min: 30, load_kw: 600}]}]
    ... ''')
    >>> sum(genset.rated_kw for genset in solver.read_study("tug.yaml").gensets)
    1200.0
    """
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
    """Make a study from a dict, fill in what it leaves out, and check it.

    Parameters
    ----------
    fields : dict
        The fields of a study file, in the units of docs/study-fields.md. It is not changed.
    folder : str or Path, default "."
        The folder that the paths of the load files are relative to.

    Returns
    -------
    Study
        Its `assumed` lists the values that were assumed.

    Raises
    ------
    InputError
        If a field is missing, unknown, out of range or in conflict with another, or the study
        has a newer format. Its `problems` give the path of each such field.

    Examples
    --------
    Only a load and the genset ratings are needed. A single profile then fills the year.

    >>> profile = {"activities": [{"duration_min": 30, "load_kw": 600}]}
    >>> tug = solver.parse_study({"gensets": [{"rated_kw": 800}], "profiles": [profile]})
    >>> tug.profiles[0].days_per_year
    365.0
    >>> "profiles.0.days_per_year" in tug.assumed
    True
    """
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
