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
    """Write all that a report needs. The summary comes last: a folder that has it is whole."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    _remove_earlier(folder)
    (folder / "study.json").write_text(result.study.model_dump_json(indent=1), "utf-8")
    # Under another name first, since this result may be reading the old file.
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
    """Read a folder that `write_result` made."""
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
        raise InputError(f"The result in “{folder.name}” is damaged. Run it again.") from error
    return Result(study, schedules.loads, summary, schedules)


def _remove_earlier(folder: Path) -> None:
    """An earlier run's schedules would pass for this one's. Other files are the user's."""
    try:
        earlier = Summary.model_validate_json((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return
    (folder / "summary.json").unlink()
    for outcome in (earlier.baseline, *earlier.levels, *earlier.designs):
        for ref in outcome.schedules if outcome else ():
            (folder / "schedules" / Path(ref.file).name).unlink(missing_ok=True)
