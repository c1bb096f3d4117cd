"""The queue of jobs, which is stored in the database so that it survives a restart.

A job is queued, then running, then finished, cancelled or failed. One that is spread across
workers stays running while its parts go through the queue, and is queued again to merge them.
"""

import time
from collections.abc import Sequence
from typing import Any, Literal

import sqlalchemy as sa

from app.store.disk import new_id
from app.store.tables import jobs

Job = sa.Row[Any]
State = Literal["queued", "running", "finished", "cancelled", "failed"]

ACTIVE = ("queued", "running")

_active = jobs.c.state.in_(ACTIVE)
_foreground = ~jobs.c.background
_in_order = (jobs.c.background, jobs.c.turn, jobs.c.created_at, jobs.c.id)


def get(db: sa.Connection, job_id: str) -> Job:
    return db.execute(jobs.select().where(jobs.c.id == job_id)).one()


def update(db: sa.Connection, job_id: str, **values: Any) -> None:
    db.execute(jobs.update().where(jobs.c.id == job_id).values(**values))


def add(db: sa.Connection, owner: str, **values: Any) -> str:
    job = {"id": new_id(), "state": "queued", "created_at": time.time()} | values
    db.execute(jobs.insert().values({"owner": owner, "turn": next_turn(db, owner)} | job))
    return str(job["id"])


def next_turn(db: sa.Connection, owner: str) -> int:
    """Round robin: every user's first job runs before any user's second job."""
    waiting = sa.select(sa.func.min(jobs.c.turn)).where(_active, _foreground, jobs.c.stage == "")
    present = db.scalar(waiting) or 0
    own = db.scalar(
        sa.select(sa.func.max(jobs.c.turn)).where(_active, _foreground, jobs.c.owner == owner)
    )
    return present if own is None else max(present, own + 1)


def active_with_key(db: sa.Connection, key: str) -> Job | None:
    return db.execute(jobs.select().where(_active, jobs.c.key == key, ~jobs.c.cancelling)).first()


def places(db: sa.Connection) -> dict[str, int]:
    """Each waiting job's position, from 1. The parts of a spread job count as one."""
    parent = sa.func.coalesce(jobs.c.parent_id, jobs.c.id)
    ids = db.scalars(sa.select(parent).where(jobs.c.state == "queued").order_by(*_in_order))
    return {job_id: place for place, job_id in enumerate(dict.fromkeys(ids), 1)}


def has_foreground_jobs(db: sa.Connection) -> bool:
    return db.scalar(sa.select(jobs.c.id).where(_active, _foreground).limit(1)) is not None


def ready(db: sa.Connection, background: bool = True) -> Sequence[str]:
    """The jobs that may start, in order. A background job starts only if no other is active."""
    queued = sa.select(jobs.c.id).where(jobs.c.state == "queued").order_by(*_in_order)
    if has_foreground_jobs(db):
        return db.scalars(queued.where(_foreground)).all()
    busy = db.scalar(sa.select(jobs.c.id).where(jobs.c.state == "running").limit(1))
    return db.scalars(queued.limit(1)).all() if background and not busy else []


def claim(db: sa.Connection, runner: str, background: bool = True) -> Job | None:
    if not (waiting := ready(db, background)):
        return None
    started_at = sa.func.coalesce(jobs.c.started_at, time.time())
    update(db, waiting[0], state="running", runner=runner, started_at=started_at)
    return get(db, waiting[0])


def release(db: sa.Connection, job_id: str) -> None:
    """Put a running job back, to start again from the beginning."""
    blank = {"runner": None, "share": 0, "text": "", "result": None, "started_at": None}
    update(db, job_id, state="queued", verdict="", **blank)


def end(db: sa.Connection, job_id: str, state: State, **values: Any) -> None:
    update(db, job_id, state=state, runner=None, ended_at=time.time(), text="", **values)
    job = get(db, job_id)
    if job.parent_id is not None:
        _after_part(db, job)
    elif job.stage == "parts":
        _cancel_parts(db, job_id)


def cancel(db: sa.Connection, job_id: str) -> None:
    job = get(db, job_id)
    if job.state == "queued":
        end(db, job_id, "cancelled")
    elif job.state == "running":
        update(db, job_id, cancelling=True)
        _cancel_parts(db, job_id)


def spread(db: sa.Connection, job: Job, parts: Sequence[Any]) -> None:
    """Each part is queued separately, so that a large sweep does not block other users."""
    update(db, job.id, stage="parts", runner=None)
    for place, part in enumerate(parts):
        add(
            db,
            job.owner,
            kind=job.kind,
            study_id=job.study_id,
            draft=job.draft,
            options={"part": part, "place": place},
            parent_id=job.id,
            turn=job.turn + place,
        )
    update_progress_from_parts(db, job.id)


def parts_of(db: sa.Connection, job_id: str) -> list[Job]:
    found = db.execute(jobs.select().where(jobs.c.parent_id == job_id))
    return sorted(found, key=lambda part: part.options["place"])


def update_progress_from_parts(db: sa.Connection, job_id: str) -> None:
    """Sum the parts' progress into their job's."""
    parts = db.execute(
        sa.select(jobs.c.state, jobs.c.share).where(jobs.c.parent_id == job_id)
    ).all()
    done = sum(part.state == "finished" for part in parts)
    share = sum(part.share for part in parts) / len(parts)
    update(
        db, job_id, share=share, text=f"Spread across workers: {done} of {len(parts)} parts done"
    )


def _cancel_parts(db: sa.Connection, job_id: str) -> None:
    for part in parts_of(db, job_id):
        cancel(db, part.id)


def _after_part(db: sa.Connection, part: Job) -> None:
    parent = get(db, part.parent_id)
    if parent.state != "running":
        return
    states = {other.state for other in parts_of(db, parent.id)}
    if part.state == "failed":
        end(db, parent.id, "failed", problems=part.problems)
    elif states & set(ACTIVE):
        update_progress_from_parts(db, parent.id)
    elif "finished" in states:
        # Even a cancelled job merges the parts that it has.
        update(db, parent.id, state="queued", stage="merge", text="Putting the parts together")
    else:
        end(db, parent.id, "cancelled")
