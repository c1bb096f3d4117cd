"""Writing to the data folder so that a crash or a full disk leaves nothing half written."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from app.store.errors import DiskFull, StoreError
from solver.retry import retried

# Uploads and results leave this much disk space free, so that edits can still be saved.
RESERVE_BYTES = 50_000_000


def new_id() -> str:
    return secrets.token_hex(8)


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @property
    def database(self) -> Path:
        return self.root / "keelwatt.sqlite"

    @property
    def studies(self) -> Path:
        """Load files, in a folder for each study."""
        return self.root / "studies"

    @property
    def results(self) -> Path:
        """A folder for each job."""
        return self.root / "results"

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    @property
    def scratch(self) -> Path:
        """On the same disk as the rest, so that a finished file moves in by renaming."""
        return self.root / "scratch"

    def make(self) -> None:
        with disk_errors():
            self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
            for folder in (self.studies, self.results, self.cache, self.scratch):
                folder.mkdir(exist_ok=True)

    @contextmanager
    def workspace(self) -> Iterator[Path]:
        """An empty folder that is gone after the block."""
        folder = self.scratch / new_id()
        try:
            with disk_errors():
                folder.mkdir()
                yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def disk_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise DiskFull from error
        raise StoreError(
            f"A file could not be read or written: {error.strerror or error}. "
            "Check that the data folder is there and that Keelwatt may write to it."
        ) from error


def require_space(folder: Path) -> None:
    if shutil.disk_usage(folder).free < RESERVE_BYTES:
        raise DiskFull


def move_in(source: Path, target: Path) -> None:
    """Rename a finished file or folder into place, so that it survives a power cut."""
    for path in (*source.rglob("*"), source) if source.is_dir() else (source,):
        _sync(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    retried(lambda: source.replace(target))
    _sync(target.parent)
    _sync(target.parent.parent)


def link_or_copy(source: Path, target: Path) -> None:
    """Stored files never change, so two names can share one."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copyfile(source, target)


def _sync(path: Path) -> None:
    windows = sys.platform == "win32"
    if windows and path.is_dir():
        return
    handle = retried(lambda: os.open(path, os.O_RDWR if windows else os.O_RDONLY))
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
