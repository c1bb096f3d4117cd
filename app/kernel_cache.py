"""Finds a folder that numba can use. It reads compiled kernels only where it may also write."""

import atexit
import os
import secrets
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from solver.digest import SOLVER

_VARIABLE = "NUMBA_CACHE_DIR"


def choose_kernel_cache() -> None:
    """Call this before numba is imported. Child processes inherit the choice."""
    given = os.environ.get(_VARIABLE)
    if _is_writable(Path(given) if given else SOLVER / "__pycache__"):
        return
    if not given and _is_writable(own := _user_cache_dir()):
        os.environ[_VARIABLE] = str(own)
        return
    # A new private folder: the kernels are code, so no other user may be able to put one there.
    temporary = os.environ[_VARIABLE] = tempfile.mkdtemp(prefix="keelwatt-kernels-")
    atexit.register(_remove, temporary, os.getpid())
    if not (given and _copy_files(Path(given), Path(temporary))):
        print(
            f"Compiled kernels cannot be kept in {given or own}, so they are compiled at every "
            f"start. Set {_VARIABLE} to a folder that you may write to.",
            file=sys.stderr,
        )


def _user_cache_dir() -> Path:
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    # Unlike `Path.home`, this does not fail for a user id that has no account.
    home = os.path.expanduser("~")  # noqa: PTH111
    return Path(os.environ.get(variable) or Path(home, ".cache")) / "keelwatt-kernels"


def _is_writable(folder: Path) -> bool:
    """By trying, because `os.access` ignores the permissions of a folder on Windows."""
    probe = folder / f"probe-{secrets.token_hex(8)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        return False
    with suppress(OSError):
        probe.unlink()
    return True


def _copy_files(source: Path, target: Path) -> int:
    """Without their permissions, which are read-only. Returns the number of files."""
    count = 0
    with suppress(OSError):
        for path in source.glob("*/*.nb[ic]"):
            (target / path.parent.name).mkdir(exist_ok=True)
            shutil.copyfile(path, target / path.parent.name / path.name)
            count += 1
    return count


def _remove(folder: str, owner_pid: int) -> None:
    # A forked server process inherits this exit handler.
    if os.getpid() == owner_pid:
        shutil.rmtree(folder, ignore_errors=True)
