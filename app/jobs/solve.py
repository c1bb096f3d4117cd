"""Does one task with the solver. It runs in a solver process, and never touches the database."""

import importlib
import json
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import solver
from app.jobs.results import keep_result
from app.store.disk import DataFolder, move_in
from app.store.drafts import parse_confined
from solver.api import check_controllers, checked_loads
from solver.loads.read import read_profiles
from solver.progress import Progress
from solver.results.folder import read_result
from solver.results.result import Result
from solver.study.model import Study
from solver.study.plants import optional_units
from solver.warm import warm_up

__all__ = ["keep", "solve", "warm_up"]

Task = dict[str, Any]
Answer = dict[str, Any]

_PARTS = {"size": "solver.sizing.parts", "simulate": "solver.simulate.parts"}
_PARTS_WITH_OPTIONAL = {"size": "solver.plants.parts", "simulate": "solver.plants.simulate"}
_OUTPUT = "output.json"


def keep(task: Task, result: Result) -> Answer:
    return keep_result(result, DataFolder(Path(task["data"])), task["id"])


def solve(task: Task, progress: Progress) -> Answer:
    """The answer has `result` and `verdict` if there is one, and `parts` if they must run next."""
    data = DataFolder(Path(task["data"]))
    study = parse_confined(task["draft"], data.studies / task["study_id"], task["files"])
    options = task["options"]
    if "part" in options:
        output = _parts(task, study).run_part(
            study, read_profiles(study), options["part"], progress
        )
        with data.workspace() as workspace:
            (workspace / _OUTPUT).write_text(json.dumps(output), "utf-8")
            move_in(workspace / _OUTPUT, data.results / task["id"] / _OUTPUT)
        return {}
    if task["stage"] == "merge":
        result = _checked(_merge(task, data, study, progress), progress)
    elif task["kind"] == "tune":
        result = check_controllers(_ended(read_result(data.results / options["source"])), progress)
    elif task["spread"] and _parts(task, study).can_split(study):
        loads = checked_loads(study)
        first, parts = _parts(task, study).split(study, loads, task["spread"], progress)
        if parts:
            return {"parts": parts} | (keep(task, first) if first else {})
        result = _checked(_parts(task, study).merge(study, loads, first, [], progress), progress)
    elif task["kind"] == "size":
        result = solver.size_battery(study, progress=progress, check=True)
    else:
        result = solver.simulate_battery(study, progress=progress)
    return keep(task, result) | {"ended": result.summary.ended}


def _ended(result: Result) -> Result:
    """A run that was stopped may have left an interim result."""
    if result.summary.ended != "interim":
        return result
    return replace(result, summary=result.summary.model_copy(update={"ended": "cancelled"}))


def _checked(result: Result, progress: Progress) -> Result:
    return check_controllers(result, progress) if result.summary.method == "size" else result


def _parts(task: Task, study: Study) -> ModuleType:
    modules = _PARTS_WITH_OPTIONAL if optional_units(study) else _PARTS
    return importlib.import_module(modules[task["kind"]])


def _merge(task: Task, data: DataFolder, study: Study, progress: Progress) -> Result:
    first = read_result(data.results / task["first"]) if task["first"] else None
    outputs = [
        json.loads((data.results / part / _OUTPUT).read_bytes()) if part else None
        for part in task["finished_parts"]
    ]
    loads = first.loads if first else read_profiles(study)
    return _parts(task, study).merge(study, loads, first, outputs, progress)
