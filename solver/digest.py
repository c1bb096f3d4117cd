"""Digests of source files, by which a cache tells that the code has changed."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

SOLVER = Path(__file__).parent
# Compiled code reads nothing from these, so an edit in them does not compile it again.
NOT_COMPILED = ("study", "logfiles", "loads", "results", "economics", "errors", "words")
_IMPORT = re.compile(r"^from solver((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


def folder_digest(folder: Path, *patterns: str) -> str:
    return _digest((path for pattern in patterns for path in folder.rglob(pattern)), folder)


@cache
def kernel_digest(file: Path) -> str:
    """Of every file of the solver from which a kernel in `file` can take code or constants."""
    found: set[Path] = set()
    waiting = [file]
    while waiting:
        new = _imported(waiting.pop()) - found
        found |= new
        waiting += new
    return _digest(found, SOLVER)


@cache
def _imported(file: Path) -> set[Path]:
    files = set()
    for module, names in _IMPORT.findall(file.read_text("utf-8") if file.is_file() else ""):
        for name in ["", *re.findall(r"\w+", names)]:
            parts = f"{module}.{name}".strip(".").split(".")
            if parts[0] not in NOT_COMPILED:
                files.add(SOLVER / f"{'/'.join(parts)}.py")
    return {path for path in files if path.is_file()}


def _digest(paths: Iterable[Path], folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(paths):
        digest.update(path.relative_to(folder).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
