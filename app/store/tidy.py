"""Removes what nobody can reach any more, and what a crash left behind."""

import shutil
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import sqlalchemy as sa

from app.store.studies import Store, is_id
from app.store.tables import jobs, runs, studies

BIN_DAYS = 30
_DAY_S = 86_400


def tidy(store: Store, now: float | None = None) -> None:
    """Only what the database says is over gets deleted, never a folder that it does not know."""
    now = time.time() if now is None else now
    long_ago = now - BIN_DAYS * _DAY_S
    active = jobs.c.ended_at.is_(None)
    with store.database.write() as db:
        forgotten = sa.or_(
            studies.c.deleted_at < long_ago, ~studies.c.listed & (studies.c.updated_at < long_ago)
        )
        in_use = studies.c.id.in_(sa.select(jobs.c.study_id).where(active))
        gone_studies = _delete(db, studies, sa.and_(forgotten, ~in_use))
        whole = jobs.alias()
        unwanted = sa.and_(
            jobs.c.ended_at < now - _DAY_S,
            jobs.c.id.not_in(sa.select(runs.c.job_id)),
            ~jobs.c.background | (jobs.c.ended_at < long_ago),
            ~sa.exists().where(whole.c.id == jobs.c.parent_id, whole.c.ended_at.is_(None)),
        )
        gone_jobs = _delete(db, jobs, unwanted)
        settled = sa.select(jobs.c.id, jobs.c.result).where(
            jobs.c.ended_at < now - 600, jobs.c.parent_id.is_(None)
        )
        ended = db.execute(settled).all()
    for parent, ids in ((store.data.studies, gone_studies), (store.data.results, gone_jobs)):
        for gone in filter(is_id, ids):
            shutil.rmtree(parent / gone, ignore_errors=True)
    for job in ended:
        kept = [Path(job.result).name] if job.result else []
        _clear(store.data.results / job.id, kept, now)
    _clear(store.data.scratch, [], now - _DAY_S)


def _delete(db: sa.Connection, table: sa.Table, where: sa.ColumnElement[bool]) -> list[str]:
    """Returns the ids. `DELETE ... RETURNING` would need SQLite 3.35."""
    ids = list(db.scalars(sa.select(table.c.id).where(where)))
    db.execute(table.delete().where(where))
    return ids


def _clear(folder: Path, kept: Collection[str], before: float) -> None:
    with suppress(OSError):
        for path in folder.iterdir():
            if path.name not in kept and path.stat().st_mtime < before:
                shutil.rmtree(path, ignore_errors=True)
