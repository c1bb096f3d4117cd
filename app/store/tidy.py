"""Removes expired studies, unused results, and temporary files left by a crash."""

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
    """A study or result folder that the database does not list is never deleted."""
    now = time.time() if now is None else now
    cutoff = now - BIN_DAYS * _DAY_S
    active = jobs.c.ended_at.is_(None)
    with store.database.write() as db:
        expired = sa.or_(
            studies.c.deleted_at < cutoff, ~studies.c.listed & (studies.c.updated_at < cutoff)
        )
        in_use = studies.c.id.in_(sa.select(jobs.c.study_id).where(active))
        gone_studies = _delete(db, studies, sa.and_(expired, ~in_use))
        parent_job = jobs.alias()
        unwanted = sa.and_(
            jobs.c.ended_at < now - _DAY_S,
            jobs.c.id.not_in(sa.select(runs.c.job_id)),
            ~jobs.c.background | (jobs.c.ended_at < cutoff),
            ~sa.exists().where(
                parent_job.c.id == jobs.c.parent_id, parent_job.c.ended_at.is_(None)
            ),
        )
        gone_jobs = _delete(db, jobs, unwanted)
        old_jobs = sa.select(jobs.c.id, jobs.c.result).where(
            jobs.c.ended_at < now - 600, jobs.c.parent_id.is_(None)
        )
        ended = db.execute(old_jobs).all()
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
