"""The whole store as one zip file, taken while the server runs.

The tables are always saved as a SQLite file, so a backup also moves a store to
PostgreSQL or back, and an old backup is brought up to date by the usual migrations.
"""

import re
import shutil
import sys
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from app.settings import Settings
from app.store.database import Database
from app.store.disk import disk_errors, move_in, new_id
from app.store.studies import Store
from app.store.tables import files, jobs, runs, studies
from solver.errors import InputError

_TABLES = "keelwatt.sqlite"
_MEMBER = re.compile(r"(studies/[0-9a-f]{16}|results/[0-9a-f]{16}/[0-9a-f]{16})/([^/]+)")
_STANDARD_INPUT = Path("-")
_UNFINISHED = "This run had not finished when the backup was made. Retry it."


def backup(settings: Settings, path: Path) -> int:
    """Returns the number of saved studies."""
    if not settings.database_url and not (settings.data_dir / _TABLES).exists():
        raise InputError(f"There is no store in {settings.data_dir}. Check KEELWATT_DATA_DIR.")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write the backup to {path}. Name a file in a folder that exists.")
    store, partial = Store(settings), path.with_name(f".{path.name}.{new_id()}")
    try:
        with closing(store.database), store.data.workspace() as workspace:
            with closing(Database(workspace / _TABLES)) as copy, copy.write() as target:
                with store.database.read() as source:
                    _copy_rows(source, target)
                _fail_unfinished(target)
                members, count = list(_members(target, store.data.root)), _count(target)
            partial.touch(0o600)
            with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.write(workspace / _TABLES, _TABLES)
                for member in members:
                    archive.write(member, member.relative_to(store.data.root))
            move_in(partial, path)
    finally:
        partial.unlink(missing_ok=True)
    return count


def restore(settings: Settings, path: Path) -> int:
    """Fill a store that has no saved studies. Returns how many it then has.

    The path `-` is the standard input, which reaches a container whatever the file's owner.
    """
    store = Store(settings)
    with closing(store.database), store.data.workspace() as workspace:
        if path == _STANDARD_INPUT:
            path = workspace / "The input"
            with path.open("wb") as file:
                shutil.copyfileobj(sys.stdin.buffer, file)
        _unzip(path, workspace)
        with closing(Database(workspace / _TABLES)) as copy, copy.read() as source:
            with store.database.read() as target:
                _require_empty(source, target)
            # The rows come last, so an interrupted restore shows nothing and can be repeated.
            for folder in (*workspace.glob("studies/*"), *workspace.glob("results/*")):
                place = store.data.root / folder.relative_to(workspace)
                shutil.rmtree(place, ignore_errors=True)
                move_in(folder, place)
            with store.database.write() as target:
                _copy_rows(source, target)
            return _count(source)


def _copy_rows(source: sa.Connection, target: sa.Connection) -> None:
    for table in (studies, files, jobs, runs):
        for rows in source.execute(table.select()).mappings().partitions(500):
            target.execute(table.insert(), [dict(row) for row in rows])


def _fail_unfinished(db: sa.Connection) -> None:
    unfinished = jobs.update().where(jobs.c.ended_at.is_(None))
    blank = {"runner": None, "result": None, "verdict": "", "text": ""}
    problems = [[_UNFINISHED, []]]
    db.execute(unfinished.values(state="failed", ended_at=time.time(), problems=problems, **blank))


def _members(db: sa.Connection, root: Path) -> Iterator[Path]:
    for file in db.execute(files.select()):
        path = root / "studies" / file.study_id / file.name
        if not path.is_file():
            raise InputError(
                f"{path} is missing, so the backup would be incomplete. Check KEELWATT_DATA_DIR."
            )
        yield path
    for result in db.scalars(sa.select(jobs.c.result).where(jobs.c.result.is_not(None))):
        yield from sorted((root / "results" / result).glob("*"))


def _count(db: sa.Connection) -> int:
    saved = sa.select(sa.func.count()).where(studies.c.listed, studies.c.deleted_at.is_(None))
    return db.scalar(saved) or 0


def _require_empty(source: sa.Connection, target: sa.Connection) -> None:
    shared = any(
        set(source.scalars(ids)) & set(target.scalars(ids))
        for ids in (sa.select(studies.c.id), sa.select(jobs.c.id))
    )
    if shared or _count(target):
        raise InputError(
            "This store already holds studies, and a restore never overwrites any. "
            "Restore into an empty data folder and database."
        )


def _unzip(path: Path, folder: Path) -> None:
    if not path.is_file():
        raise InputError(f"Cannot find the backup {path}. Check the path.")
    try:
        path.open("rb").close()
    except PermissionError:
        raise InputError(
            f"This user may not read {path}. Change the file's permissions, or send it as "
            "input: keelwatt restore - < FILE"
        ) from None
    try:
        with disk_errors(), zipfile.ZipFile(path) as archive:
            names = archive.namelist()
            if _TABLES not in names or not all(map(_belongs, names)):
                raise zipfile.BadZipFile
            archive.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(
            f"{path.name} is damaged, or was not made by `keelwatt backup`. Nothing was changed."
        ) from error


def _belongs(name: str) -> bool:
    found = _MEMBER.fullmatch(name)
    return name == _TABLES or (found is not None and found[2] == found[2].strip(". "))
