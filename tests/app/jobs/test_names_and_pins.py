"""Names of runs, runs pinned from other studies, and the mark of a run at its time limit."""

import pytest
import sqlalchemy as sa

from app.jobs.runs import Runs
from app.store.backup import backup, restore
from app.store.errors import NotFound
from app.store.tables import jobs
from solver.errors import InputError
from tests.app.support import make_draft, make_settings
from tests.components import samples


@pytest.fixture
def store(open_store):
    return open_store()


def runs_of(store):
    return Runs(store, lambda: None)


def add_run(store, result=None, listed=True):
    study = store.create(make_draft(), listed=listed)
    return runs_of(store).adopt(study.id, result or samples.paying())


def test_a_name_is_kept_as_typed_or_refused_whole(store):
    runs, run = runs_of(store), add_run(store, listed=False)
    runs.rename(run.id, "  =1+1 <b>Sjø</b>\n'; --")
    for wrong, word in (("x" * 61, "60"), ("a\x00b", "character"), ("\ud800", "character")):
        with pytest.raises(InputError, match=word):
            runs.rename(run.id, wrong)
    assert runs.status(run.id).name == "=1+1 <b>Sjø</b> '; --"
    # An example that is not listed would be removed after a month, with the name.
    assert store.get(run.study_id).listed
    runs.rename(run.id, " ")
    assert runs.status(run.id).name == ""


def test_a_run_is_pinned_only_from_a_study_on_the_home_page(store):
    runs, own, other = runs_of(store), add_run(store), add_run(store)
    for _ in range(2):
        runs.pin_in(own.study_id, other.id)
    assert [(r.id, r.pinned) for r in runs.pinned_from_others(own.study_id)] == [(other.id, False)]
    store.delete(other.study_id)
    assert runs.pinned_from_others(own.study_id) == []
    for run_id in (other.id, add_run(store, listed=False).id, "gone"):
        with pytest.raises(NotFound):
            runs.pin_in(own.study_id, run_id)
    store.undelete(other.study_id)
    assert len(runs.pinned_from_others(own.study_id)) == 1
    runs.pin_in(own.study_id, other.id, False)
    assert runs.pinned_from_others(own.study_id) == []


def test_names_and_pins_survive_a_copy_and_a_backup(open_store, either_database, tmp_path):
    store = open_store(either_database)
    runs, own, other = runs_of(store), add_run(store), add_run(store)
    runs.rename(own.id, "Four gensets")
    runs.rename(other.id, "Three gensets")
    runs.pin_in(own.study_id, other.id)
    copy = store.duplicate(own.study_id)
    backup(either_database, tmp_path / "backup.zip")
    restore(settings := make_settings(tmp_path / "restored"), tmp_path / "backup.zip")
    runs = runs_of(open_store(settings))
    for study_id in (own.study_id, copy.id):
        assert runs.latest(study_id).name == "Four gensets"
        assert [run.name for run in runs.pinned_from_others(study_id)] == ["Three gensets"]


def test_a_store_of_format_1_keeps_its_runs_and_can_name_them(open_store, either_database):
    store = open_store(either_database)
    own, other = add_run(store), add_run(store)
    with store.database.write() as db:
        db.execute(sa.text("ALTER TABLE runs DROP COLUMN name"))
        db.execute(sa.text("ALTER TABLE studies DROP COLUMN pinned_runs"))
        db.execute(sa.text("UPDATE alembic_version SET version_num = '1'"))
    store.database.close()
    runs = runs_of(open_store(either_database))
    assert (runs.status(own.id), runs.pinned_from_others(own.study_id)) == (own, [])
    runs.rename(other.id, "Old")
    runs.pin_in(own.study_id, other.id)
    assert [run.name for run in runs.pinned_from_others(own.study_id)] == ["Old"]


@pytest.mark.parametrize("stored", ["It pays.", "Stopped at the time limit. It pays."])
def test_the_time_limit_is_marked_once_whichever_release_stored_the_run(store, stored):
    runs, run = (
        runs_of(store),
        add_run(store, samples.changed(samples.paying(), ended="time_limit")),
    )
    with store.database.write() as db:
        db.execute(jobs.update().values(verdict=stored))
    for said in (runs.status(run.id).verdict, runs.verdicts()[run.study_id]):
        assert said.count("time limit") == said.count("It pays.") == 1
