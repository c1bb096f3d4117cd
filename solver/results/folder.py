"""A result as a folder: summary.json, study.json, arrays.npz, and a CSV for each schedule."""

import io
import json
import secrets
import shutil
import sys
import zipfile
from functools import partial
from pathlib import Path
from typing import Any

from solver.errors import InputError
from solver.results.arrays import StoredSchedules, write_arrays
from solver.results.result import Result
from solver.results.summary import RESULT_FORMAT, Summary
from solver.results.table import schedule_ref, write_schedule_csv
from solver.retry import retried
from solver.study.model import Study

_SUMMARY = Path("summary.json")
# Windows does not replace or delete a file that is open.
_OPEN_FILES_ARE_LOCKED = sys.platform == "win32"


def write_result(result: Result, folder: str | Path, csv: bool = True) -> None:
    """Write a result to a folder, with everything that a report needs.

    The files are `summary.json`, `study.json` and `arrays.npz`. The summary is written last, so
    a folder that has one is complete.

    Parameters
    ----------
    result : Result
        From `size_battery`, `simulate_battery` or `read_result`.
    folder : str or Path
        Created if it is missing. An earlier result in it is replaced; other files are kept.
    csv : bool, default True
        Also write each schedule as a CSV file in `schedules/`, with a row for each time step.

    Returns
    -------
    None

    Raises
    ------
    OSError
        If the folder cannot be written. An earlier result is then unchanged. If the cause is a
        file that another program has open, the message names a folder with the new result.

    Examples
    --------
    >>> import os
    >>> solver.write_result(result, "out", csv=False)
    >>> sorted(os.listdir("out"))
    ['arrays.npz', 'study.json', 'summary.json']
    """
    folder = Path(folder)
    new = folder / f"new-{secrets.token_hex(3)}"
    new.mkdir(parents=True)
    try:
        names = _write_files(result, new, csv)
    except BaseException:
        shutil.rmtree(new, ignore_errors=True)
        raise
    try:
        _exchange(folder, new, names)
    except PermissionError as error:
        reason = (
            "it is read-only, or open in another program such as Excel. "
            f"The earlier result is unchanged, and the new one is in {new}"
        )
        raise PermissionError(error.errno, reason, error.filename) from error
    shutil.rmtree(new, ignore_errors=True)


def read_result(folder: str | Path) -> Result:
    """Read a stored result. The original load files are not needed.

    Parameters
    ----------
    folder : str or Path
        A folder written by `write_result`, `keelwatt size` or `keelwatt simulate`.

    Returns
    -------
    Result
        Each design's schedules are read from the folder when they are first used.

    Raises
    ------
    InputError
        If a file is missing or damaged, or was written in a newer format.

    Examples
    --------
    >>> solver.write_result(result, "out")
    >>> solver.read_result("out").summary == result.summary
    True
    """
    folder = Path(folder)
    try:
        fields = json.loads((folder / _SUMMARY).read_bytes())
        if fields["format"] > RESULT_FORMAT:
            raise InputError("This result was made by a newer Keelwatt. Upgrade to open it.")
        summary = Summary.model_validate(fields)
        study = Study.model_validate_json((folder / "study.json").read_bytes())
        path = folder / "arrays.npz"
        arrays: Any = io.BytesIO(path.read_bytes()) if _OPEN_FILES_ARE_LOCKED else path
        schedules = StoredSchedules(arrays)
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError(
            f"“{folder.name}” has no {Path(error.filename).name}. "
            "Give the folder that `keelwatt size` or `keelwatt simulate` wrote."
        ) from error
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile) as error:
        raise InputError(
            f"The result in “{folder.name}” is damaged. Run the study again."
        ) from error
    return Result(study, schedules.loads, summary, schedules)


def _write_files(result: Result, folder: Path, csv: bool) -> list[Path]:
    """Returns their names within the folder, with the summary last."""
    (folder / "study.json").write_text(result.study.model_dump_json(indent=1), "utf-8")
    write_arrays(folder / "arrays.npz", result.loads, result.schedules)
    for key, schedules in result.schedules.items() if csv else ():
        (folder / "schedules").mkdir(exist_ok=True)
        for schedule in schedules:
            with (folder / schedule_ref(result.study, key, schedule).file).open("wb") as file:
                write_schedule_csv(result.study, schedule, file)
    names = [path.relative_to(folder) for path in folder.rglob("*.*")]
    (folder / _SUMMARY).write_text(result.summary.model_dump_json(indent=1), "utf-8")
    return [*names, _SUMMARY]


def _exchange(folder: Path, new: Path, names: list[Path]) -> None:
    """Move the earlier files out and the new ones in. If one move fails, all are undone."""
    earlier = dict.fromkeys([_SUMMARY, *names, *_earlier_schedules(folder)])
    moves = [
        (folder / name, new / f"{name.name}.earlier")
        for name in earlier
        if (folder / name).is_file()
    ]
    moves += [(new / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            retried(partial(source.replace, target))
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            retried(partial(target.replace, source))
        raise


def _earlier_schedules(folder: Path) -> list[Path]:
    """An earlier run's schedules, which could be mistaken for this run's."""
    try:
        earlier = Summary.model_validate_json((folder / _SUMMARY).read_bytes())
    except (OSError, ValueError):
        return []
    headlines = (design.headline for design in earlier.designs)
    without = earlier.baseline, earlier.as_operated, *earlier.levels
    return [
        Path("schedules", Path(ref.file).name)
        for outcome in (*without, *earlier.designs, *headlines)
        for ref in (outcome.schedules if outcome else ())
    ]
