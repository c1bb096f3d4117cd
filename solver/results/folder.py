"""A result as a folder: summary.json, study.json, arrays.npz, and a CSV for each schedule."""

import json
import zipfile
from pathlib import Path

from solver.errors import InputError
from solver.results.arrays import StoredSchedules, write_arrays
from solver.results.result import Result
from solver.results.summary import RESULT_FORMAT, Summary
from solver.results.table import schedule_ref, write_schedule_csv
from solver.study.model import Study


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
        If the folder cannot be written.

    Examples
    --------
    >>> import os
    >>> solver.write_result(result, "out", csv=False)
    >>> sorted(os.listdir("out"))
    ['arrays.npz', 'study.json', 'summary.json']
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    _remove_earlier(folder)
    (folder / "study.json").write_text(result.study.model_dump_json(indent=1), "utf-8")
    # Write to a temporary name first, because this result may still be reading the old file.
    write_arrays(folder / "arrays.part", result.loads, result.schedules)
    (folder / "arrays.part").replace(folder / "arrays.npz")
    for key, schedules in result.schedules.items() if csv else ():
        (folder / "schedules").mkdir(exist_ok=True)
        for schedule in schedules:
            with (folder / schedule_ref(result.study, key, schedule).file).open("wb") as file:
                write_schedule_csv(result.study, schedule, file)
    (folder / "summary.part").write_text(result.summary.model_dump_json(indent=1), "utf-8")
    (folder / "summary.part").replace(folder / "summary.json")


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
        fields = json.loads((folder / "summary.json").read_bytes())
        if fields["format"] > RESULT_FORMAT:
            raise InputError("This result was made by a newer Keelwatt. Upgrade to open it.")
        summary = Summary.model_validate(fields)
        study = Study.model_validate_json((folder / "study.json").read_bytes())
        schedules = StoredSchedules(folder / "arrays.npz")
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


def _remove_earlier(folder: Path) -> None:
    """Delete an earlier run's schedules, which could be mistaken for this run's."""
    try:
        earlier = Summary.model_validate_json((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return
    (folder / "summary.json").unlink()
    headlines = (design.headline for design in earlier.designs)
    without = earlier.baseline, earlier.as_operated, *earlier.levels
    for outcome in (*without, *earlier.designs, *headlines):
        for ref in outcome.schedules if outcome else ():
            (folder / "schedules" / Path(ref.file).name).unlink(missing_ok=True)
