"""Today's server, started on the data folder of release 6113deb."""

import io
import json
import zipfile

import pytest

from app.pages.discovery import all_actions, all_tabs
from components.views.view import View
from tests.app.support import ended
from tests.released.files import PASSWORD, RELEASE, SAVING, STUDIES
from tests.released.interface import describe


@pytest.fixture
def client(upgraded):
    client = upgraded.test_client()
    assert client.post("/login", data={"password": PASSWORD}).status_code == 303
    return client


def runs_of(server, name):
    services = server.extensions["keelwatt"]
    (study,) = (study for study in services.store.search() if study.name == name)
    return services.runs.of_study(study.id)


def test_every_name_flag_route_variable_and_field_is_kept(upgraded):
    released, today = json.loads((RELEASE / "interface.json").read_text()), describe(upgraded)
    assert all(released.values())
    for topic, facts in released.items():
        assert set(facts) - set(today[topic]) == set(), topic


@pytest.mark.parametrize("name", STUDIES)
def test_an_old_result_is_shown_in_every_tab(upgraded, name):
    # "size" also has a run that tuned the controllers.
    for run in runs_of(upgraded, name):
        view = View(upgraded.extensions["keelwatt"].runs.result(run.id), 0, run.id)
        with upgraded.test_request_context():
            drawn = [tab.render(view) for tab in all_tabs() if tab.shows(view.result)]
            assert len(drawn) >= 4
            assert None not in drawn
            assert any(action.render(view) is not None for action in all_actions())


@pytest.mark.parametrize("name", STUDIES)
def test_old_addresses_give_the_pages_and_the_downloads(upgraded, client, name):
    run = runs_of(upgraded, name)[-1]
    for path in (f"/study/{run.study_id}", f"/present/{run.id}/1"):
        request = {
            "output": "page.children",
            "outputs": {"id": "page", "property": "children"},
            "inputs": [{"id": "location", "property": "pathname", "value": path}],
            "state": [{"id": "location", "property": "search", "value": f"?run={run.id}"}],
        }
        page = client.post("/_dash-update-component", json=request)
        assert page.status_code == 200
        assert run.id in page.text
    files = f"/api/runs/{run.id}"
    report, mark = client.get(f"{files}/report.html").text, "Stopped at the time limit"
    assert run.verdict.removeprefix(f"{mark}. ") in report
    # These two reached their time limit, which the release's list of runs did not say.
    in_report = "stopped at its time limit" in report
    assert (mark in run.verdict) == in_report == (name in ("size", "cases"))
    workbook = zipfile.ZipFile(io.BytesIO(client.get(f"{files}/workbook.xlsx").data))
    assert "xl/workbook.xml" in workbook.namelist()
    schedule = client.get(f"{files}/schedule.csv?design=1&profile=1&price=1").text
    assert len(schedule.splitlines()) == 1 + 4
    assert "time_s,load_kw" in schedule


def test_an_old_archive_is_uploaded_and_exported_again(client):
    content = (RELEASE / "archive.zip").read_bytes()
    study_id = client.post("/api/studies?name=old.zip", data=content).json["study_id"]
    added = client.post(f"/api/studies/{study_id}/files?name=more.csv", data=b"kW\n1\n")
    assert added.json == {"name": "more.csv", "size": 5}
    with client.get(f"/api/studies/{study_id}/archive") as response:
        old, new = (zipfile.ZipFile(io.BytesIO(data)) for data in (content, response.data))
    assert new.namelist() == old.namelist()
    assert new.read("trip.csv") == old.read("trip.csv")
    assert client.get("/healthz").text == "ok\n"


def finished(server, name):
    runs = server.extensions["keelwatt"].runs
    # Long enough to compile the kernels in a new checkout.
    run = ended(runs, *runs_of(server, name), timeout_s=600)
    assert (run.state, run.problems) == ("finished", ())
    return runs.result(run.id).summary


def test_jobs_that_the_release_queued_are_run(upgraded):
    assert finished(upgraded, "queued size").designs[0].npv == pytest.approx(SAVING)
    designs = finished(upgraded, "queued simulate").designs
    assert sorted(design.capex for design in designs) == [1000, 1000, 2000, 2000]
    # One trip takes 1,600 kWh.
    assert finished(upgraded, "queued electric").designs[0].capacity_kwh == pytest.approx(1600)


def test_a_run_that_the_release_split_and_half_solved_is_completed(upgraded):
    savings = {case.prices: case.npv for case in finished(upgraded, "split cases").cases}
    expected = {f"Fuel at {per_t}": 40 * per_t - 4000 for per_t in (500, 1500, 2000)}
    assert savings == pytest.approx(expected)
