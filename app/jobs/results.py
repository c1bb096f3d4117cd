"""Results on disk, written whole or not at all, and the most recent of them in memory."""

import dataclasses
import threading
from collections import OrderedDict
from pathlib import Path
from typing import TYPE_CHECKING

from app.store.disk import DataFolder, move_in, new_id, require_space
from app.store.errors import NotFound

if TYPE_CHECKING:
    from solver.results.result import Result

_MAX_KEPT = 24
_MAX_KEPT_BYTES = 1_000_000_000


def keep_result(result: "Result", data: DataFolder, job_id: str) -> dict[str, str]:
    """Write it to a new folder of the job's. Returns the job's columns that point at it."""
    from solver.results.folder import write_result
    from solver.results.verdict import marked

    path = f"{job_id}/{new_id()}"
    with data.workspace() as workspace:
        require_space(workspace)
        write_result(result, workspace / "result", csv=False)
        move_in(workspace / "result", data.results / path)
    return {"result": path, "verdict": marked(result.summary)}


class ResultShelf:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._kept: OrderedDict[tuple[str, str, bool], tuple[Result, int]] = OrderedDict()
        self._keeping = threading.Lock()
        # The figures of one page ask for the same result at once; only the first reads it.
        self._reading = [threading.Lock() for _ in range(16)]

    def get(self, path: str, name: str, stopped: bool) -> "Result":
        """Under the vessel's present name. `stopped` marks an interim result as the last."""
        key = (path, name, stopped)
        with self._reading[hash(key) % len(self._reading)]:
            with self._keeping:
                if key in self._kept:
                    self._kept.move_to_end(key)
                    return self._kept[key][0]
            result = self._read(path, name, stopped)
            size = sum(file.stat().st_size for file in (self._folder / path).iterdir())
            with self._keeping:
                self._kept[key] = result, size
                while len(self._kept) > 1 and (
                    len(self._kept) > _MAX_KEPT
                    or sum(held for _, held in self._kept.values()) > _MAX_KEPT_BYTES
                ):
                    self._kept.popitem(last=False)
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
