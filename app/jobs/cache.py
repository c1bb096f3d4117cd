"""Finds the finished job that had the same inputs and was solved by the same code."""

import hashlib
import json
import os
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from cachelib.serializers import JSONSerializer
from flask_caching.backends import FileSystemCache

from app.store.drafts import files_read_by
from solver.digest import SOLVER, folder_digest
from solver.study.model import Study

_NUMERICAL_LIBRARIES = (
    *("highspy", "llvmlite", "numba", "numpy", "pyomo", "scipy"),
    *("charset-normalizer", "pandas", "pyarrow", "python-calamine"),
)
_SOURCES = ("*.py", "*.yaml")
# The fields of a study that change no figure.
_NO_FIGURES = {"name", "report"}


class ResultCache(FileSystemCache):
    """From a run's key to a job's id, as JSON."""

    serializer = JSONSerializer()  # type: ignore[assignment]

    def __init__(self, folder: Path) -> None:
        super().__init__(str(folder), threshold=5000, default_timeout=0)


def run_key(kind: str, study: Study, sha256: Mapping[str, str], options: Mapping[str, Any]) -> str:
    """`sha256` has the digest of each load file by name."""
    own = os.environ.get("KEELWATT_LIBRARY")
    content = {
        "kind": kind,
        # The check under controllers starts from the `simulation` block, so that counts too.
        "study": study.model_dump(mode="json", exclude=_NO_FIGURES),
        "files": [sha256[name] for name in files_read_by(study)],
        "options": options,
        "library": folder_digest(Path(own), *_SOURCES) if own else "",
    }
    return f"{code_version()}-{hashlib.sha256(json.dumps(content).encode()).hexdigest()}"


def unused_fields(kind: str) -> set[str]:
    """The parts of a study that can change without making this kind of run out of date."""
    return _NO_FIGURES | ({"simulation"} if kind != "simulate" else set())


@cache
def code_version() -> str:
    """Changes with any edit to the solver or its data, released or not."""
    libraries = [metadata.version(name) for name in _NUMERICAL_LIBRARIES]
    source = folder_digest(SOLVER, *_SOURCES)
    return hashlib.sha256(json.dumps([source, libraries]).encode()).hexdigest()[:16]
