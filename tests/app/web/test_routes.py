import io

import pytest

from app.store import disk
from app.store.errors import StoreError
from tests.app.support import LOG, add_study


@pytest.fixture
def server(make_server):
    return make_server(max_upload_mb=1)


@pytest.fixture
def store(server):
    return server.extensions["keelwatt"].store


def upload(server, name, content, to="/api/studies", **more):
    return server.test_client().post(to, query_string={"name": name}, data=content, **more)


def test_an_archive_is_downloaded_and_uploaded_whatever_the_vessel_is_called(server, store):
    study_id = add_study(store, name='M/S "Øy"\r\nSet-Cookie: x')
    got = server.test_client().get(f"/api/studies/{study_id}/archive", buffered=True)
    assert "Set-Cookie" not in got.headers
    assert "M-S%20_%C3%98y" in got.headers["Content-Disposition"]
    copy = upload(server, "ship.zip", got.data).json["study_id"]
    assert store.get(copy).draft == store.get(study_id).draft
    assert store.files(copy) == store.files(study_id)
    assert list(store.data.scratch.iterdir()) == []


def test_a_files_name_is_never_a_path(server, store):
    made = upload(server, "../../log.csv", LOG).json
    assert made["file"] == "log.csv"
    assert store.file_path(made["study_id"], "log.csv").read_bytes() == LOG


def test_an_upload_that_is_too_large_or_breaks_off_keeps_nothing(server, store):
    to = f"/api/studies/{(study_id := store.create({}).id)}/files"
    large = upload(server, "log.csv", bytes(1_000_001), to)
    assert (large.status_code, "limit of 1 MB" in large.json["error"]) == (413, True)
    cut = {"wsgi.input": io.BytesIO(LOG[:100]), "wsgi.input_terminated": True}
    assert "interrupted" in upload(server, "log.csv", LOG, to, environ_overrides=cut).json["error"]
    assert store.files(study_id) == {}


def test_a_full_disk_gets_a_message(server, monkeypatch):
    monkeypatch.setattr(disk, "RESERVE_BYTES", float("inf"))
    refused = upload(server, "log.csv", LOG)
    assert (refused.status_code, "disk is full" in refused.json["error"]) == (507, True)


@pytest.mark.parametrize("text", ["a: " + "[" * 50 + "]" * 50, "a: !!python/name:os.getcwd", "- 1"])
def test_a_bad_study_file_is_refused(server, store, text):
    assert upload(server, "study.yaml", text).status_code == 400
    assert store.search() == []


def test_the_health_check_follows_the_database(server, store, monkeypatch):
    assert server.test_client().get("/healthz").status_code == 200

    def away():
        raise StoreError("a secret")

    monkeypatch.setattr(store.database, "read", away)
    answer = server.test_client().get("/healthz")
    assert (answer.status_code, "secret" in answer.text) == (503, False)
