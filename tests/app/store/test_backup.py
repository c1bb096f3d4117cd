import zipfile

import pytest

from app.services import Services
from app.store.backup import backup, restore
from app.store.studies import Store
from solver.errors import InputError
from tests.app.support import LOG, add_study, ended, make_settings, reached


@pytest.fixture
def saved(start_services, tmp_path):
    """A backup taken from a running server, with a run finished and another under way."""
    services = start_services()
    quick = add_study(services.store, name="Quick")
    slow = add_study(services.store, name="Slow", currency="hold")
    services.store.delete(add_study(services.store, name="Binned"))
    services.runs.pin(ended(services.runs, services.runs.submit(quick, "size")).id)
    reached(services.runs, services.runs.submit(slow, "size"), lambda run: run.has_result)
    assert backup(services.settings, tmp_path / "backup.zip") == 2
    return services, tmp_path / "backup.zip", quick, slow


def test_a_backup_moves_a_store_to_postgresql_and_back(saved, postgres_url, tmp_path):
    before, path, quick, slow = saved
    for settings in (
        make_settings(tmp_path / "second", database_url=postgres_url),
        make_settings(tmp_path / "third"),
    ):
        assert restore(settings, path) == 2
        after = Services(settings)
        assert after.store.search() == before.store.search()
        assert after.store.search(deleted=True) == before.store.search(deleted=True)
        assert after.store.file_path(quick, "trip.csv").read_bytes() == LOG
        assert after.runs.of_study(quick) == before.runs.of_study(quick)
        assert [file.read_text() for file in after.store.data.results.rglob("*.json")] == ["done"]
        unfinished = after.runs.latest(slow)
        assert unfinished.state == "failed"
        assert "Retry" in unfinished.problems[0].message
        after.close()
        backup(settings, path)


def test_a_restore_never_overwrites(saved):
    services, path, quick, _ = saved
    services.store.rename(quick, "Newer")
    with pytest.raises(InputError, match="already holds studies"):
        restore(services.settings, path)
    assert services.store.file_path(quick, "trip.csv").read_bytes() == LOG
    assert services.store.get(quick).name == "Newer"


def test_a_damaged_or_foreign_backup_restores_nothing(saved, tmp_path):
    _, path, _, _ = saved
    whole, empty = path.read_bytes(), make_settings(tmp_path / "empty")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("../stray", "")
    for content in (path.read_bytes(), whole[:-30], whole[:200] + b"damage" + whole[206:]):
        path.write_bytes(content)
        with pytest.raises(InputError, match="damaged"):
            restore(empty, path)
    assert Store(empty).search() == []
    path.write_bytes(whole)
    assert restore(empty, path) == 2


def test_a_backup_that_would_not_be_whole_leaves_the_last_one(saved, tmp_path):
    services, path, quick, _ = saved
    last = path.read_bytes()
    services.store.file_path(quick, "trip.csv").unlink()
    with pytest.raises(InputError, match="incomplete"):
        backup(services.settings, path)
    with pytest.raises(InputError, match="no store"):
        backup(make_settings(tmp_path / "mistyped"), path)
    assert path.read_bytes() == last
