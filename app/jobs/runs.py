"""Runs as the dashboard sees them: start one, watch it, stop it, and get its result."""

import json
import re
import time
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import sqlalchemy as sa

from app.access.identity import requester, user_name
from app.jobs import queue
from app.jobs.cache import ResultCache, run_key, unused_fields
from app.jobs.results import ResultReader, keep_result
from app.store.disk import disk_errors, link_or_copy, new_id, require_space
from app.store.drafts import Draft, name_of
from app.store.errors import NotFound
from app.store.studies import Store, is_id
from app.store.tables import jobs, runs, studies
from solver.errors import InputError, Problem

if TYPE_CHECKING:
    from solver.results.result import Result

Kind = Literal["size", "simulate", "tune"]
MAX_NAME_LENGTH = 60
_UNCHECKED = re.compile(r"((?:battery(?: \(.*\))? pays back in|, and pays back in) [\d.,]+ \w+)\.$")


@dataclass(frozen=True)
class Run:
    id: str
    study_id: str
    # From 1 within the study.
    number: int
    # Given by a user, or empty.
    name: str
    study_name: str
    kind: Kind
    state: queue.State
    cancelling: bool
    # In the queue, where 1 is next.
    place: int | None
    share: float
    text: str
    # Changes whenever the result does; empty while there is none.
    result_version: str
    verdict: str
    problems: tuple[Problem, ...]
    from_cache: bool
    pinned: bool
    out_of_date: bool
    draft: Draft
    created_at: float
    started_at: float | None
    ended_at: float | None
    created_by: str
    # What a controller check started from. Only the first release checked a single design.
    source_run_id: str | None
    source_design: int | None

    @property
    def active(self) -> bool:
        return self.state in queue.ACTIVE

    @property
    def has_result(self) -> bool:
        """A cancelled or failed run keeps the best audited result that it had reached."""
        return bool(self.result_version)


_ROWS = (
    sa.select(
        runs,
        *(column for column in jobs.c if column.name not in runs.c),
        studies.c.draft.label("present_draft"),
    )
    .join_from(runs, jobs)
    .join(studies, studies.c.id == runs.c.study_id)
    .order_by(runs.c.number.desc())
)
# The runs that another study may show: those that anyone can reach from the home page.
_SHARED = _ROWS.where(studies.c.listed, studies.c.deleted_at.is_(None), jobs.c.result.is_not(None))


class Runs:
    def __init__(self, store: Store, wake: Callable[[], None]) -> None:
        """`wake` tells the runners that a job is ready."""
        self._store, self._database, self._wake = store, store.database, wake
        self._cache = ResultCache(store.data.cache)
        self._reader = ResultReader(store.data.results)

    def submit(self, study_id: str, kind: Kind, fresh: bool = False) -> Run:
        """Run the saved draft. Unless `fresh`, an identical finished or active run is reused."""
        if kind not in ("size", "simulate"):
            raise InputError("Choose a method: the optimiser or the simulator.")
        return self._start(study_id, kind, self._store.get(study_id).draft, {}, fresh=fresh)

    def tune(self, run_id: str) -> Run:
        """A new run with the result of an earlier one, checked under real controllers."""
        source = self._row(run_id)
        if source.state in queue.ACTIVE or source.result is None:
            raise InputError("There is no design yet. Let the run end, or cancel it, first.")
        return self._start(source.study_id, "tune", source.draft, {"source": source.result}, run_id)

    def retry(self, run_id: str) -> Run:
        row = self._row(run_id)
        return self._start(row.study_id, row.kind, row.draft, row.options, row.source_run_id)

    def is_known(self, key: str) -> bool:
        """Whether a run with this key can reuse a finished or active job."""
        with self._database.read() as db:
            return self._reusable(db, key) is not None

    def prepare(self, study_id: str, kind: Kind) -> None:
        """Fill the cache in the background, without adding a run to the study."""
        draft = self._store.get(study_id).draft
        key = self._key(study_id, kind, draft, {})
        with self._database.write() as db:
            if self._reusable(db, key) is None:
                queue.add(
                    db, "", kind=kind, key=key, study_id=study_id, draft=draft, background=True
                )
        self._wake()

    def adopt(self, study_id: str, result: "Result") -> Run:
        """Keep a result computed elsewhere as a finished run of the saved draft."""
        draft, job_id, now = self._store.get(study_id).draft, new_id(), time.time()
        kept = keep_result(result, self._store.data, job_id)
        with self._database.write() as db:
            queue.add(
                db,
                requester(),
                id=job_id,
                kind="simulate" if result.summary.method == "simulate" else "size",
                study_id=study_id,
                draft=draft,
                started_at=now,
            )
            queue.end(db, job_id, "finished", share=1, **kept)
            run_id = _add_run(db, study_id, job_id, draft)
        return self.status(run_id)

    def cancel(self, run_id: str) -> None:
        """Stop the run and keep its best result. A job that other runs share continues."""
        with self._database.write() as db:
            row = _row(db, run_id)
            others = sa.select(runs.c.id).where(runs.c.job_id == row.job_id, runs.c.id != run_id)
            if row.state in queue.ACTIVE and db.scalar(others.limit(1)):
                self._detach(db, row)
            else:
                queue.cancel(db, row.job_id)
        self._wake()

    def pin(self, run_id: str, pinned: bool = True) -> None:
        with self._database.write() as db:
            _list_study(db, _row(db, run_id).study_id)
            db.execute(runs.update().where(runs.c.id == run_id).values(pinned=pinned))

    def pin_in(self, study_id: str, run_id: str, pinned: bool = True) -> None:
        """Keep a run beside those of this study. It may be of any study on the home page."""
        if self._row(run_id).study_id == study_id:
            return self.pin(run_id, pinned)
        with self._database.write() as db:
            if pinned and not db.execute(_SHARED.where(runs.c.id == run_id)).first():
                raise NotFound("That run has no result, or its study has been deleted.")
            ids = [other for other in _pinned_ids(db, study_id) if other != run_id]
            change = {"pinned_runs": ids + [run_id] * pinned, "listed": True}
            db.execute(studies.update().where(studies.c.id == study_id).values(change))
        return None

    def pinned_from_others(self, study_id: str) -> list[Run]:
        """The last to be pinned comes first. Runs of deleted studies are left out."""
        with self._database.read() as db:
            ids = _pinned_ids(db, study_id)
            rows = {row.id: row for row in db.execute(_SHARED.where(runs.c.id.in_(ids)))}
            return [self._run(db, rows[run_id]) for run_id in reversed(ids) if run_id in rows]

    def studies_with_results(self) -> set[str]:
        query = sa.select(runs.c.study_id).join_from(runs, jobs).where(jobs.c.result.is_not(None))
        with self._database.read() as db:
            return set(db.scalars(query.distinct()))

    def rename(self, run_id: str, name: str) -> None:
        """An empty name removes the old one."""
        name = " ".join(name.split())
        if len(name) > MAX_NAME_LENGTH:
            raise InputError(
                f"This name has {len(name):,} characters. Shorten it to {MAX_NAME_LENGTH}."
            )
        if any(unicodedata.category(character) in ("Cc", "Cs") for character in name):
            raise InputError("This name has a character that cannot be shown. Type it again.")
        with self._database.write() as db:
            _list_study(db, _row(db, run_id).study_id)
            db.execute(runs.update().where(runs.c.id == run_id).values(name=name))

    def status(self, run_id: str) -> Run:
        with self._database.read() as db:
            return self._run(db, _row(db, run_id))

    def of_study(self, study_id: str, limit: int | None = None) -> list[Run]:
        """Newest first."""
        if not is_id(study_id):
            return []
        with self._database.read() as db:
            rows = db.execute(_ROWS.where(runs.c.study_id == study_id).limit(limit)).all()
            return [self._run(db, row) for row in rows]

    def latest(self, study_id: str) -> Run | None:
        return next(iter(self.of_study(study_id, 1)), None)

    def verdicts(self) -> dict[str, str]:
        """By study: the verdict of its newest finished run, or else the state of its newest run.

        A controller check may be of an earlier run, so its verdict is not used.
        """
        columns = jobs.c.kind, jobs.c.state, jobs.c.verdict, jobs.c.result
        query = sa.select(runs.c.study_id, *columns).join_from(runs, jobs)
        with self._database.read() as db:
            rows = db.execute(query.where(jobs.c.kind != "tune").order_by(runs.c.number)).all()
        unfinished = {row.study_id: _unfinished(row.state, _verdict(row)) for row in rows}
        finished = {row.study_id: row for row in rows if row.state == "finished"}
        return unfinished | {key: self._marked(row, _verdict(row)) for key, row in finished.items()}

    def result(self, run_id: str) -> "Result | None":
        row = self._row(run_id)
        if row.result is None:
            return None
        stopped = row.state in ("cancelled", "failed")
        return self._reader.get(row.result, name_of(row.present_draft), stopped)

    def _row(self, run_id: str) -> sa.Row[Any]:
        with self._database.read() as db:
            return _row(db, run_id)

    def _run(self, db: sa.Connection, row: sa.Row[Any]) -> Run:
        state: Any = "running" if row.state == "queued" and row.stage else row.state
        return Run(
            id=row.id,
            study_id=row.study_id,
            number=row.number,
            name=row.name,
            study_name=name_of(row.present_draft),
            kind=row.kind,
            state=state,
            cancelling=row.cancelling and state in queue.ACTIVE,
            place=queue.places(db)[row.job_id] if state == "queued" else None,
            share=row.share,
            text=row.text,
            result_version=f"{row.result.replace('/', '-')}-{state}" if row.result else "",
            verdict=self._marked(row, row.verdict),
            problems=tuple(Problem(message, tuple(path)) for message, path in row.problems),
            from_cache=row.from_cache,
            pinned=row.pinned,
            out_of_date=_inputs(row.draft, row.kind) != _inputs(row.present_draft, row.kind),
            draft=row.draft,
            created_at=row.created_at,
            started_at=row.started_at,
            ended_at=row.ended_at,
            created_by=row.created_by,
            source_run_id=row.source_run_id,
            source_design=row.options.get("design"),
        )

    def _marked(self, row: Any, verdict: str) -> str:
        """A run that reached its time limit has the state "finished", so its verdict tells."""
        if row.state != "finished" or row.kind == "simulate" or row.result is None:
            return verdict
        if not _reached_time_limit(self._store.data.results / row.result):
            return verdict
        from solver.results.verdict import MARKS

        # Some stored verdicts have the mark already.
        return MARKS["time_limit"] + verdict.removeprefix(MARKS["time_limit"])

    def _key(self, study_id: str, kind: Kind, draft: Draft, options: Mapping[str, Any]) -> str:
        study = self._store.parse(study_id, draft)
        digests = {name: file.sha256 for name, file in self._store.files(study_id).items()}
        return run_key(kind, study, digests, options)

    def _reusable(self, db: sa.Connection, key: str) -> queue.Job | None:
        job = db.execute(jobs.select().where(jobs.c.id == str(self._cache.get(key)))).first()
        if job and job.state == "finished" and (self._store.data.results / job.result).is_dir():
            return job
        return queue.active_with_key(db, key)

    def _start(
        self,
        study_id: str,
        kind: Kind,
        draft: Draft,
        options: Mapping[str, Any],
        source_run_id: str | None = None,
        fresh: bool = False,
    ) -> Run:
        key, owner = self._key(study_id, kind, draft, options), requester()
        with self._database.write() as db:
            job = None if fresh else self._reusable(db, key)
            if job is None:
                require_space(self._store.data.root)
                job_id = queue.add(
                    db, owner, kind=kind, key=key, study_id=study_id, draft=draft, options=options
                )
            else:
                job_id = job.id
                if job.background and job.state in queue.ACTIVE:
                    turn = queue.next_turn(db, owner)
                    queue.update(db, job_id, background=False, owner=owner, turn=turn)
            if kind == "tune":
                _list_study(db, study_id)
            # A second click on Run is the same run.
            same_run = sa.select(runs.c.id).where(
                runs.c.job_id == job_id, runs.c.study_id == study_id
            )
            run_id = db.scalar(same_run) if job and job.state in queue.ACTIVE else None
            cached = job is not None and job.state == "finished"
            run_id = run_id or _add_run(
                db, study_id, job_id, draft, source_run_id=source_run_id, from_cache=cached
            )
        self._wake()
        return self.status(run_id)

    def _detach(self, db: sa.Connection, row: sa.Row[Any]) -> None:
        """Give the run a cancelled job of its own, with a copy of the result so far."""
        inputs = {name: getattr(row, name) for name in ("kind", "study_id", "draft", "options")}
        job_id, result = queue.add(db, row.owner, started_at=row.started_at, **inputs), None
        if row.result is not None:
            results, result = self._store.data.results, f"{job_id}/{new_id()}"
            with disk_errors():
                for path in (results / row.result).rglob("*"):
                    if path.is_file():
                        link_or_copy(
                            path, results / result / path.relative_to(results / row.result)
                        )
        queue.end(db, job_id, "cancelled", result=result, verdict=row.verdict)
        db.execute(runs.update().where(runs.c.id == row.id).values(job_id=job_id))


@lru_cache(4096)
def _reached_time_limit(result_folder: Path) -> bool:
    """Only the result records this. A result folder never changes once it is written."""
    try:
        summary = json.loads((result_folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return False
    return bool(summary.get("ended") == "time_limit")


def _verdict(row: Any) -> str:
    """A run that is stored, stopped or under way may have only the optimiser's own payback."""
    if row.kind == "simulate":
        return str(row.verdict)
    return _UNCHECKED.sub(r"\1, with perfect knowledge of the future load.", row.verdict)


def _unfinished(state: str, verdict: str) -> str:
    if state == "failed":
        return "The last run failed."
    status = "The last run was cancelled." if state == "cancelled" else "A run is under way."
    return f"{status} Best so far: {verdict}" if verdict else status


def _row(db: sa.Connection, run_id: str) -> sa.Row[Any]:
    if not is_id(run_id) or (row := db.execute(_ROWS.where(runs.c.id == run_id)).first()) is None:
        raise NotFound("There is no such run. Open the study and run it again.")
    return row


def _add_run(db: sa.Connection, study_id: str, job_id: str, draft: Draft, **more: Any) -> str:
    run_id = new_id()
    last = db.scalar(sa.select(sa.func.max(runs.c.number)).where(runs.c.study_id == study_id))
    db.execute(
        runs.insert().values(
            id=run_id,
            study_id=study_id,
            job_id=job_id,
            number=(last or 0) + 1,
            draft=draft,
            created_at=time.time(),
            created_by=user_name(),
            **more,
        )
    )
    return run_id


def _pinned_ids(db: sa.Connection, study_id: str) -> list[str]:
    return db.scalar(sa.select(studies.c.pinned_runs).where(studies.c.id == study_id)) or []


def _list_study(db: sa.Connection, study_id: str) -> None:
    """An example that has been worked on is worth keeping."""
    db.execute(studies.update().where(studies.c.id == study_id).values(listed=True))


def _inputs(draft: Draft, kind: str) -> Draft:
    unused = unused_fields(kind)
    return {key: value for key, value in draft.items() if key not in unused and value is not None}
