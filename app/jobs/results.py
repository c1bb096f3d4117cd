"""Writes results to disk atomically, and caches the most recently read ones in memory."""

import dataclasses
import threading
from collections import OrderedDict
from pathlib import Path
from typing import TYPE_CHECKING

from app.store.disk import DataFolder, move_in, new_id, require_space
from app.store.errors import NotFound

if TYPE_CHECKING:
    from solver.results.result import Result

_MAX_CACHED = 24
_MAX_CACHED_BYTES = 1_000_000_000


def keep_result(result: "Result", data: DataFolder, job_id: str) -> dict[str, str]:
    """Write it to a new folder of the job's. Returns the job's columns that point at it."""
    from solver.results.folder import write_result

    path = f"{job_id}/{new_id()}"
    with data.workspace() as workspace:
        require_space(workspace)
        write_result(result, workspace / "result", csv=False)
        move_in(workspace / "result", data.results / path)
    return {"result": path, "verdict": result.summary.verdict}


class ResultReader:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._cached: OrderedDict[tuple[str, str, bool], tuple[Result, int]] = OrderedDict()
        self._cache_lock = threading.Lock()
        # The plots of one page ask for the same result at once; only the first reads it.
        self._reading = [threading.Lock() for _ in range(16)]

    def get(self, path: str, name: str, stopped: bool) -> "Result":
        """`name` is the vessel's current name. `stopped` marks an interim result as final."""
        key = (path, name, stopped)
        with self._reading[hash(key) % len(self._reading)]:
            with self._cache_lock:
                if key in self._cached:
                    self._cached.move_to_end(key)
                    return self._cached[key][0]
            result = self._read(path, name, stopped)
            size = sum(file.stat().st_size for file in (self._folder / path).iterdir())
            with self._cache_lock:
                self._cached[key] = result, size
                while len(self._cached) > 1 and (
                    len(self._cached) > _MAX_CACHED
                    or sum(held for _, held in self._cached.values()) > _MAX_CACHED_BYTES
                ):
                    self._cached.popitem(last=False)
            return result

    def _read(self, path: str, name: str, stopped: bool) -> "Result":
        from solver.results.folder import read_result

        if not (self._folder / path).is_dir():
            raise NotFound("This run's result is missing from the data folder. Run it again.")
        result = read_result(self._folder / path)
        changes = {"name": name}
        if stopped and result.summary.ended == "interim":
            changes["ended"] = "cancelled"
        return dataclasses.replace(
            result,
            study=result.study.model_copy(update={"name": name}),
            summary=result.summary.model_copy(update=changes),
        )
