"""The study page's route, spoken to as a browser tab does."""

import io
import json

import pytest

from app.editor.reuse import offers
from app.importing.preview import preview
from app.pages.study import exchange
from app.server import create_bare_server
from app.settings import Settings
from app.store.errors import DiskFull

RATING = {"do": "type", "path": ["gensets", 0, "rated_kw"], "kind": "number"}


class Tab:
    def __init__(self, server, study_id, editor):
        self.client, self.study_id, self.editor = server.test_client(), study_id, editor
        self.view = {"state": {}, "seen": {}}
        self.send()

    def post(self, *edits):
        sent = {key: self.view[key] for key in ("state", "seen")}
        sent |= {"editor": self.editor, "edits": edits}
        return self.client.post(f"/api/studies/{self.study_id}/page", json=sent)

    def send(self, *edits):
        self.view = self.post(*edits).get_json()
        return self.view

    @property
    def rating(self):
        return json.loads(self.view["state"]["draft"])["gensets"][0]["rated_kw"]


@pytest.fixture
def server(tmp_path):
    server = create_bare_server(Settings(data_dir=tmp_path, fill_examples=False, prewarm=False))
    server.add_url_rule("/api/studies/<study_id>/page", view_func=exchange, methods=["POST"])
    yield server
    server.extensions["keelwatt"].close()


@pytest.fixture
def store(server):
    return server.extensions["keelwatt"].store


@pytest.fixture
def runs(server):
    return server.extensions["keelwatt"].runs


@pytest.fixture
def study_id(store):
    study = store.create({"profiles": [{"file": "a.csv"}], "gensets": [{"rated_kw": 600}]})
    store.add_file(study.id, "a.csv", io.BytesIO(b"time_s,load_kw\n0,100\n60,200\n"))
    return study.id


@pytest.fixture
def mine(server, study_id):
    return Tab(server, study_id, "mine")


@pytest.fixture
def in_conflict(server, study_id, mine):
    Tab(server, study_id, "theirs").send(RATING | {"text": "900"})
    mine.send(RATING | {"text": "700"})
    return mine


def rating(store, study_id):
    return store.get(study_id).draft["gensets"][0]["rated_kw"]


def test_a_run_has_the_edits_before_it_and_none_after(mine, runs, study_id):
    view = mine.send(RATING | {"text": "700"}, {"do": "run"}, RATING | {"text": "800"})
    assert runs.latest(study_id).draft["gensets"][0]["rated_kw"] == 700
    assert view["run_state"] == "queued"
    assert view["stale"]
    assert "next in the queue" in json.dumps(view["parts"]["status"])


def test_an_invalid_draft_is_saved_but_not_run(mine, store, runs, study_id):
    view = mine.send(RATING | {"text": "1,500"}, {"do": "run"})
    assert rating(store, study_id) == "1,500"
    assert runs.latest(study_id) is None
    assert "1 thing to" in json.dumps(view["parts"]["status"])


def test_edits_sent_twice_are_made_once(mine, store, study_id):
    mine.post({"do": "add", "path": ["gensets"]})
    assert not mine.send({"do": "add", "path": ["gensets"]})["conflict"]
    assert len(store.get(study_id).draft["gensets"]) == 2


def test_an_unchanged_page_is_not_sent_again(mine):
    assert mine.send()["parts"] == {}


def test_an_idle_tab_follows_another_and_says_so(server, study_id, mine):
    Tab(server, study_id, "theirs").send(RATING | {"text": "900"})
    assert "changed elsewhere" in mine.send()["notice"]["text"]
    assert mine.rating == 900


def test_a_conflict_keeps_both_versions_and_runs_neither(in_conflict, store, runs, study_id):
    assert in_conflict.send({"do": "run"})["conflict"]
    assert (in_conflict.rating, rating(store, study_id)) == (700, 900)
    assert runs.latest(study_id) is None


def test_a_conflict_ends_with_their_version(in_conflict):
    assert not in_conflict.send({"do": "take_theirs"})["conflict"]
    assert in_conflict.rating == 900


def test_a_conflict_ends_with_a_copy(in_conflict, store, study_id):
    copy_id = in_conflict.send({"do": "copy_mine"})["go"].removeprefix("study/")
    assert (rating(store, copy_id), rating(store, study_id)) == (700, 900)


def test_only_the_version_that_was_shown_is_overwritten(in_conflict, server, store, study_id):
    shown = store.get(study_id).revision
    Tab(server, study_id, "third").send(RATING | {"text": "950"})
    assert in_conflict.send({"do": "keep_mine", "revision": shown})["conflict"]
    assert not in_conflict.send({"do": "keep_mine", "revision": shown + 1})["conflict"]
    assert rating(store, study_id) == 700


def test_an_edit_that_could_not_be_saved_is_not_acknowledged(mine, store, monkeypatch):
    def full(*_):
        raise DiskFull

    monkeypatch.setattr(store, "save", full)
    answer = mine.post(RATING | {"text": "700"})
    assert (answer.status_code, answer.get_json()) == (503, {"error": str(DiskFull())})


def test_an_earlier_run_gives_back_its_inputs(mine):
    run_id = mine.send({"do": "run"}, RATING | {"text": "800"})["shown"]
    assert not mine.send({"do": "inputs_of", "run": run_id})["stale"]
    assert mine.rating == 600


def test_a_new_item_names_its_first_field(mine):
    assert mine.send({"do": "add", "path": ["gensets"]})["made"] == "gensets.1.rated_kw"
    assert mine.send()["made"] is None


def test_a_file_that_is_no_table_is_refused_and_the_others_are_added(mine, store, study_id):
    store.add_file(study_id, "photo.png", io.BytesIO(b"\x89PNG\r\n\x1a\n" + bytes(range(256))))
    store.add_file(study_id, "b.csv", io.BytesIO(b"time_s,load_kw\n0,100\n60,300\n"))
    notice = mine.send({"do": "attach", "files": ["photo.png", "b.csv"]})["notice"]
    assert notice["error"]
    assert "photo.png" in notice["text"]
    assert [p["file"] for p in store.get(study_id).draft["profiles"]] == ["a.csv", "b.csv"]


def test_a_study_is_copied_and_deleted_with_the_edits_before(mine, store, study_id):
    view = mine.send(RATING | {"text": "700"}, {"do": "duplicate_study"})
    assert rating(store, view["go"].removeprefix("study/")) == 700
    assert "has been deleted" in json.dumps(mine.send({"do": "delete"})["parts"]["status"])
    mine.send({"do": "undelete"})
    assert not store.get(study_id).deleted


def test_only_entered_batteries_in_the_same_currency_are_offered_for_reuse(store, study_id):
    offer = {"name": "Offer A", "cost_per_kwh": 410}
    store.create(
        {"name": "Tern", "batteries": [{"chemistry": "NMC"}, offer, offer | {"name": "B"}]}
    )
    store.create({"currency": "NOK", "batteries": [{"name": "Tilbud", "cost_per_kwh": 4500}]})
    found = offers("batteries", store.get(study_id), store.search())
    assert [(source, form.draft["batteries"]) for source, form in found] == [("Tern", [offer])]


def test_a_poll_sends_the_form_only_when_what_it_shows_has_changed(
    server, store, study_id, tmp_path, monkeypatch
):
    office = tmp_path / "office"
    office.mkdir()
    monkeypatch.setenv("KEELWATT_LIBRARY", str(office))
    tab = Tab(server, study_id, "a")
    assert tab.send()["parts"] == {}

    (office / "batteries.yaml").write_text("Na-ion: {source: offer, values: {cost_per_kwh: 300}}")
    assert "Na-ion" in json.dumps(tab.send()["parts"]["inputs"])

    Tab(server, study_id, "b").send(RATING | {"text": "731"})
    assert "731" in json.dumps(tab.send()["parts"]["inputs"])
    assert tab.send()["parts"] == {}


def test_another_currency_is_asked_for_its_rate_before_a_run(server, runs, study_id):
    tab = Tab(server, study_id, "a")
    currency = {"do": "type", "path": ["currency"], "kind": "text"}
    rate = {"do": "type", "path": ["economics", "per_eur"], "kind": "number", "unit": "NOK/EUR"}
    view = tab.send(currency | {"text": "NOK"}, {"do": "run"})
    assert "How many NOK" in json.dumps(view["parts"]["status"])
    assert not runs.of_study(study_id)
    view = tab.send(rate | {"text": "11,7 NOK"})
    assert not view["state"]["refused"]
    assert '"placeholder": "5382"' in json.dumps(view["parts"]["inputs"])
    view = tab.send(currency | {"text": "USD"}, {"do": "run"})
    assert "How many USD" in json.dumps(view["parts"]["status"])


@pytest.mark.parametrize(
    ("header", "rows", "asked"),
    [
        ("time_s,unit,power_kw", ["{t},ship1,500", "{later},ship2,3000"], "ship2"),
        ("time_s,chiller_kw,hotel_kw", ["{t},80,4000"], "hotel_kw"),
    ],
)
def test_a_saved_study_whose_log_has_two_readings_opens_and_asks(
    server, store, header, rows, asked
):
    draft = {"profiles": [{"file": "a.csv"}], "gensets": [{"rated_kw": 600}]}
    study = store.create(draft)
    lines = [row.format(t=60 * i, later=3600 + 60 * i) for row in rows for i in range(60)]
    store.add_file(study.id, "a.csv", io.BytesIO("\n".join([header, *lines]).encode()))
    tab = Tab(server, study.id, "a")
    assert tab.rating == 600
    with server.test_request_context():
        assert asked in str(preview(study.id, 0))
    assert store.get(study.id).draft == draft
