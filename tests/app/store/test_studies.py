import errno
import io
import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.store import disk, drafts, tables
from app.store.errors import DiskFull, NotFound, StoreError, TooLarge
from app.store.studies import Conflict
from app.store.tidy import tidy
from solver.errors import InputError
from tests.app.support import LOG, add_study, free_port, make_draft, make_settings
from tests.builders import profile

DAY_S = 86_400


@pytest.fixture
def store(open_store):
    return open_store()


@pytest.fixture
def either_store(open_store, either_database):
    return open_store(either_database)


def test_a_draft_comes_back_as_typed_however_wrong(open_store, either_database):
    draft = {"z": "1,5", "name": "Sjø\x00'; DROP TABLE studies; --", "gensets": None, "a": [{}]}
    study_id = open_store(either_database).create(draft).id
    found = open_store(either_database).get(study_id).draft
    assert list(found.items()) == list(draft.items())


def test_the_migrations_make_the_tables_that_the_code_expects(either_store):
    with either_store.database.read() as db:
        context = MigrationContext.configure(db)
        assert context.get_current_revision() == tables.STORE_FORMAT
        assert compare_metadata(context, tables.metadata) == []


def test_a_newer_store_is_refused_untouched(store, open_store):
    with store.database.write() as db:
        db.execute(sa.text("UPDATE alembic_version SET version_num = '99'"))
    with pytest.raises(StoreError, match=r"format 99.*Upgrade"):
        open_store()


def test_the_second_of_two_editors_is_told(either_store):
    study = either_store.create({"name": "A"})
    either_store.save(study.id, {"name": "Ann's"}, study.revision, editor="ann")
    with pytest.raises(Conflict) as refused:
        either_store.save(study.id, {"name": "Bo's"}, study.revision, editor="bo")
    assert refused.value.current.name == either_store.get(study.id).name == "Ann's"
    either_store.save(study.id, {"name": "Bo's"}, refused.value.current.revision, editor="bo")
    assert either_store.get(study.id).revision == 3


def test_a_tab_does_not_conflict_with_itself_unless_another_came_between(store):
    study = store.create({"n": 0})
    store.save(study.id, {"n": 1}, 1, editor="ann")
    store.save(study.id, {"n": 2}, 1, editor="ann")
    store.save(study.id, {"n": 3}, 3, editor="bo")
    store.save(study.id, {"n": 4}, 4, editor="ann")
    with pytest.raises(Conflict):
        store.save(study.id, {"n": 5}, 3, editor="ann")


def test_an_edit_that_skips_the_check_does_not_hide_anothers_change(store):
    study = store.create({"n": 0})
    store.save(study.id, {"n": 1}, 1, editor="bo")
    store.rename(study.id, "New", editor="ann")
    with pytest.raises(Conflict):
        store.save(study.id, {"n": 0, "name": "New"}, 1, editor="ann")


def test_edits_from_two_servers_at_once_are_all_kept(open_store, either_database):
    stores = [open_store(either_database), open_store(either_database)]
    study_id = stores[0].create({"n": 0}).id
    with ThreadPoolExecutor(4) as pool:
        list(
            pool.map(lambda i: stores[i % 2].edit(study_id, lambda d: {"n": d["n"] + 1}), range(40))
        )
    assert stores[0].get(study_id).draft == {"n": 40}


def test_search_delete_and_undo(either_store):
    dredger = add_study(either_store, name="Hopper DREDGER 100%")
    tug = add_study(either_store, name="Tug", profiles=[profile("Ålesund")])

    def found(*args, **more):
        return [study.id for study in either_store.search(*args, **more)]

    assert found() == [tug, dredger]
    assert found("dredger hop") == found("%") == [dredger]
    assert found("åles") == [tug]
    either_store.delete(tug)
    assert (found(), found(deleted=True)) == ([dredger], [tug])
    either_store.undelete(tug)
    assert found() == [tug, dredger]


def test_a_copy_outlives_its_original(either_store):
    original = add_study(either_store)
    copy = either_store.duplicate(original)
    either_store.delete(original)
    tidy(either_store, time.time() + 29 * DAY_S)
    assert either_store.get(original).deleted
    tidy(either_store, time.time() + 31 * DAY_S)
    with pytest.raises(NotFound):
        either_store.get(original)
    assert not either_store.folder(original).exists()
    assert copy.name == "Test vessel (copy)"
    assert either_store.file_path(copy.id, "trip.csv").read_bytes() == LOG


def test_an_unlisted_study_is_listed_by_its_first_real_change(store):
    study = store.create({"name": "Example"}, listed=False)
    assert store.save(study.id, {"name": "Example"}, 1).revision == 1
    assert store.search() == []
    store.rename(study.id, "Mine")
    assert [found.name for found in store.search()] == ["Mine"]


def test_a_stored_file_never_changes(store):
    study_id = store.create({}).id
    names = [
        store.add_file(study_id, name, io.BytesIO(content)).name
        for name, content in [
            ("log.csv.gz", b"1"),
            ("log.csv.gz", b"1"),
            ("log.csv.gz", b"2"),
            ("log.csv.gz", b"2"),
            ("LOG.csv.gz", b"3"),
            ("a (1).csv", b"4"),
            ("a (1).csv", b"4"),
        ]
    ]
    assert names == [
        *["log.csv.gz"] * 2,
        *["log (2).csv.gz"] * 2,
        "LOG (3).csv.gz",
        *["a (1).csv"] * 2,
    ]
    assert store.file_path(study_id, "log.csv.gz").read_bytes() == b"1"


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("../../other.csv", "other.csv"),
        ("C:\\logs\\tur på sjø.csv", "tur på sjø.csv"),
        ("..", "load"),
        ("a\x00b\n.csv", "a_b_.csv"),
        ("NUL.csv", "_NUL.csv"),
        ("å" * 300 + ".csv", "å" * 90 + ".csv"),
    ],
)
def test_file_names_are_made_plain(given, kept):
    assert drafts.plain_file_name(given) == kept


@pytest.mark.parametrize("field", ["file", "more_files"])
def test_a_study_can_name_only_its_own_files(store, tmp_path, field):
    study_id, other = add_study(store), add_study(store)
    (tmp_path / "outside.csv").write_bytes(LOG)
    assert store.parse(study_id).folder == store.folder(study_id)
    for name in (str(tmp_path / "outside.csv"), f"../{other}/trip.csv", "./trip.csv"):
        named = {"file": name} if field == "file" else {"read": {"more_files": [name]}}
        with pytest.raises(InputError, match="not one of this study's files") as refused:
            store.parse(study_id, make_draft(profiles=[profile(**named)]))
        assert refused.value.problems[0].path[-1] == field
        with pytest.raises(NotFound):
            store.file_path(study_id, name)


@pytest.mark.parametrize("study_id", ["..", "", None, "0" * 16, "\x00", {"a": 1}])
def test_an_unknown_address_is_not_found(store, study_id):
    with pytest.raises(NotFound):
        store.files(study_id)


def test_an_upload_over_the_limit_leaves_nothing(open_store, tmp_path):
    store = open_store(make_settings(tmp_path, max_upload_mb=0.001))
    study_id = store.create({}).id
    with pytest.raises(TooLarge, match=r"big.csv is over"):
        store.add_file(study_id, "big.csv", io.BytesIO(b"x" * 1001))
    assert store.files(study_id) == {}
    assert list(store.data.scratch.iterdir()) == []


def test_a_full_database_refuses_an_edit_and_keeps_the_last(store):
    study = store.create({"name": "Kept"})
    with store.database.read() as db:
        db.exec_driver_sql("PRAGMA max_page_count = 1")
    with pytest.raises(DiskFull, match="disk is full"):
        store.save(study.id, {"name": "x" * 500_000}, study.revision)
    store.database.close()
    with store.database.read() as db:
        assert db.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"
    assert store.get(study.id) == study
    assert store.rename(study.id, "x" * 500_000).revision == 2


def test_a_disk_that_fills_during_an_upload_keeps_no_part_of_it(store, monkeypatch):
    def no_space(_handle):
        raise OSError(errno.ENOSPC, "No space left on device")

    study_id = add_study(store)
    monkeypatch.setattr(disk.os, "fsync", no_space)
    with pytest.raises(DiskFull):
        store.add_file(study_id, "more.csv", io.BytesIO(LOG))
    assert [path.name for path in store.folder(study_id).iterdir()] == ["trip.csv"]
    assert list(store.files(study_id)) == ["trip.csv"]


def test_the_last_of_the_disk_is_kept_for_edits(store, monkeypatch):
    study_id = add_study(store)
    monkeypatch.setattr(disk, "RESERVE_BYTES", 2 * shutil.disk_usage(store.data.root).total)
    with pytest.raises(DiskFull):
        store.add_file(study_id, "more.csv", io.BytesIO(LOG))
    assert store.rename(study_id, "Still saved").name == "Still saved"


def test_a_database_that_is_away_or_misnamed_gets_a_message(open_store, postgres, tmp_path):
    away = f"postgresql://keelwatt:hush@127.0.0.1:{free_port()}/keelwatt"
    with pytest.raises(StoreError, match="cannot be used") as refused:
        open_store(make_settings(tmp_path, database_url=away))
    assert "hush" not in str(refused.value)
    with pytest.raises(InputError, match="should look like"):
        open_store(make_settings(tmp_path, database_url="nonsense"))
