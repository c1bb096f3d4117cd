"""Saved studies: their drafts, revisions and load files."""

import hashlib
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import sqlalchemy as sa

from app.access.identity import user_name
from app.settings import Settings
from app.store import drafts
from app.store.database import Database
from app.store.disk import DataFolder, disk_errors, link_or_copy, move_in, new_id, require_space
from app.store.drafts import Draft
from app.store.errors import NotFound, TooLarge
from app.store.tables import files, runs, studies
from solver.errors import InputError
from solver.study.model import Study

_CHUNK_BYTES = 1 << 20


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


@dataclass(frozen=True)
class SavedStudy:
    id: str
    draft: Draft
    revision: int
    created_at: float
    updated_at: float
    updated_by: str
    deleted: bool
    # An example that was opened but not changed has a URL, but is not in the list of studies.
    listed: bool
    example: str | None

    @property
    def name(self) -> str:
        return drafts.name_of(self.draft)


class Conflict(InputError):
    """Someone else saved the study first; `current` is their version."""

    def __init__(self, current: SavedStudy) -> None:
        self.current = current
        super().__init__(
            f"{current.updated_by or 'Someone else'} changed this study while you had it open. "
            "Load their version, or keep yours as a copy."
        )


@dataclass(frozen=True)
class StoredFile:
    name: str
    size: int
    sha256: str


def is_id(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{16}", text) is not None


class Store:
    def __init__(self, settings: Settings) -> None:
        self.max_file_bytes = int(settings.max_upload_mb * 1e6)
        self.data = DataFolder(settings.data_dir)
        self.data.make()
        self.database = Database(settings.database_url or self.data.database)

    def create(self, draft: Draft, listed: bool = True, example: str | None = None) -> SavedStudy:
        with self.database.write() as db:
            return _insert(db, new_id(), draft, listed, example)

    def get(self, study_id: str) -> SavedStudy:
        with self.database.read() as db:
            return _saved(_row(db, study_id))

    def search(self, text: str = "", deleted: bool = False) -> list[SavedStudy]:
        """Those with every word in a vessel, profile or file name, last changed first."""
        is_deleted = studies.c.deleted_at.is_not(None)
        query = studies.select().where(studies.c.listed, is_deleted if deleted else ~is_deleted)
        with self.database.read() as db:
            found = [_saved(row) for row in db.execute(query.order_by(studies.c.updated_at.desc()))]
        return [study for study in found if _matches(study, text.casefold().split())]

    def save(self, study_id: str, draft: Draft, revision: int, editor: str = "") -> SavedStudy:
        return self.edit(study_id, lambda _: draft, revision, editor)

    def edit(
        self,
        study_id: str,
        change: Callable[[Draft], Draft | None],
        revision: int | None = None,
        editor: str = "",
    ) -> SavedStudy:
        """Change the newest draft, unless another editor has saved since `revision`."""
        with self.database.write() as db:
            row = _row(db, study_id)
            same_editor = bool(editor) and editor == row.editor
            oldest_seen = row.editor_since if same_editor else row.revision
            if revision is not None and not oldest_seen <= revision <= row.revision:
                raise Conflict(_saved(row))
            draft = drafts.storable(row.draft)
            changed = change(draft)
            draft = drafts.storable(draft if changed is None else changed)
            if draft == row.draft:
                return _saved(row)
            return _update(
                db,
                study_id,
                draft=draft,
                revision=row.revision + 1,
                editor=editor,
                editor_since=oldest_seen,
                updated_at=time.time(),
                updated_by=user_name(),
                listed=True,
            )

    def rename(self, study_id: str, name: str, editor: str = "") -> SavedStudy:
        return self.edit(study_id, lambda draft: draft | {"name": name}, editor=editor)

    def duplicate(self, study_id: str, draft: Draft | None = None) -> SavedStudy:
        """A copy with the same files and runs, and the given draft if there is one."""
        original, own_files, copy_id = self.get(study_id), self.files(study_id), new_id()
        draft = original.draft if draft is None else draft
        with disk_errors():
            for name in own_files:
                link_or_copy(self.folder(study_id) / name, self.folder(copy_id) / name)
        with self.database.write() as db:
            copy = _insert(db, copy_id, draft | {"name": f"{drafts.name_of(draft)} (copy)"})
            _update(db, copy_id, pinned_runs=_row(db, study_id).pinned_runs)
            for file in own_files.values():
                db.execute(files.insert().values(study_id=copy_id, **vars(file)))
            earlier = db.execute(runs.select().where(runs.c.study_id == study_id)).mappings().all()
            ids = {run["id"]: new_id() for run in earlier}
            for run in earlier:
                own = {"id": ids[run["id"]], "source_run_id": ids.get(run["source_run_id"])}
                db.execute(runs.insert().values({**run, **own, "study_id": copy_id}))
        return copy

    def delete(self, study_id: str) -> None:
        """Mark it as deleted. `undelete` restores it."""
        with self.database.write() as db:
            _update(db, study_id, deleted_at=time.time())

    def undelete(self, study_id: str) -> None:
        with self.database.write() as db:
            _update(db, study_id, deleted_at=None)

    def parse(self, study_id: str, draft: Draft | None = None) -> Study:
        draft = self.get(study_id).draft if draft is None else draft
        return drafts.parse_confined(draft, self.folder(study_id), self.files(study_id))

    def folder(self, study_id: str) -> Path:
        if not is_id(study_id):
            raise _no_such_study()
        return self.data.studies / study_id

    def files(self, study_id: str) -> dict[str, StoredFile]:
        with self.database.read() as db:
            return _files(db, study_id)

    def file_path(self, study_id: str, name: str) -> Path:
        if not isinstance(name, str) or name not in self.files(study_id):
            raise NotFound(f"“{name}” is not one of this study's files. Upload it again.")
        return self.folder(study_id) / name

    def add_file(self, study_id: str, name: str, content: Readable) -> StoredFile:
        """Earlier runs need their files, so other content under a used name gets a new name."""
        name = drafts.plain_file_name(name)
        self.get(study_id)
        with self.data.workspace() as workspace:
            size, sha256 = self.receive(name, content, workspace / "file")
            # Syncing a large file takes long, so it happens before the lock is taken.
            move_in(workspace / "file", workspace / "whole")
            with self.database.write() as db:
                own = _files(db, study_id)
                for file in own.values():
                    unnumbered = re.sub(r" \(\d+\)", "", file.name)
                    if file.sha256 == sha256 and name in (file.name, unnumbered):
                        return file
                file = StoredFile(drafts.free_file_name(name, own), size, sha256)
                db.execute(files.insert().values(study_id=study_id, **vars(file)))
                move_in(workspace / "whole", self.folder(study_id) / file.name)
        return file

    def receive(self, name: str, content: Readable, target: Path) -> tuple[int, str]:
        """Stream to a file within the upload limit. Returns the size and SHA-256."""
        size, digest = 0, hashlib.sha256()
        with target.open("wb") as file:
            while chunk := content.read(_CHUNK_BYTES):
                size += len(chunk)
                self.check_size(name, size)
                require_space(target.parent)
                digest.update(chunk)
                file.write(chunk)
        return size, digest.hexdigest()

    def check_size(self, name: str, size: int) -> None:
        if size > self.max_file_bytes:
            raise TooLarge(
                f"{name} is over this server's limit of {self.max_file_bytes / 1e6:,g} MB. "
                "Compress it with gzip, or leave out the columns that are not needed."
            )


def _no_such_study() -> NotFound:
    return NotFound("There is no study at this address. Choose one from the home page.")


def _row(db: sa.Connection, study_id: str) -> sa.Row[Any]:
    query = studies.select().where(studies.c.id == study_id)
    if not is_id(study_id) or (row := db.execute(query).first()) is None:
        raise _no_such_study()
    return row


def _saved(row: sa.Row[Any]) -> SavedStudy:
    return SavedStudy(
        id=row.id,
        draft=row.draft,
        revision=row.revision,
        created_at=row.created_at,
        updated_at=row.updated_at,
        updated_by=row.updated_by,
        deleted=row.deleted_at is not None,
        listed=row.listed,
        example=row.example,
    )


def _insert(
    db: sa.Connection, study_id: str, draft: Draft, listed: bool = True, example: str | None = None
) -> SavedStudy:
    now = time.time()
    db.execute(
        studies.insert().values(
            id=study_id,
            draft=drafts.storable(draft),
            created_at=now,
            updated_at=now,
            updated_by=user_name(),
            listed=listed,
            example=example,
        )
    )
    return _saved(_row(db, study_id))


def _update(db: sa.Connection, study_id: str, **values: Any) -> SavedStudy:
    db.execute(studies.update().where(studies.c.id == _row(db, study_id).id).values(**values))
    return _saved(_row(db, study_id))


def _files(db: sa.Connection, study_id: str) -> dict[str, StoredFile]:
    query = files.select().where(files.c.study_id == _row(db, study_id).id).order_by(files.c.name)
    return {row.name: StoredFile(row.name, row.size, row.sha256) for row in db.execute(query)}


def _matches(study: SavedStudy, words: list[str]) -> bool:
    profiles = drafts.profiles_of(study.draft).values()
    names = [study.name, *(str(p.get(key) or "") for p in profiles for key in ("name", "file"))]
    text = " ".join(names).casefold()
    return all(word in text for word in words)
