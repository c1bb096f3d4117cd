"""The report's cover and text belong to the study, and never to a run."""

import io

import docx
import pytest
from dash import Dash, html

from app.buttons import downloads
from app.editor.session import EditSession
from app.jobs.cache import run_key
from app.terminal.report import write_report_of
from components.export import with_report
from components.export.sections import OPTIONAL
from solver.errors import InputError
from solver.results.folder import write_result
from solver.study.report import Report
from tests.app.support import add_study
from tests.components import samples
from tests.components.export.readers import picture

SHORT = {"leave_out": list(OPTIONAL)}


@pytest.fixture
def server(make_server):
    server = make_server()
    app = Dash(server=server)
    app.layout = html.Div()
    downloads.register(app)
    return server


def text_of(word_file):
    return " ".join(paragraph.text for paragraph in docx.Document(word_file).paragraphs)


def test_editing_the_text_needs_no_new_run_and_a_download_has_the_newest(server):
    services, client = server.extensions["keelwatt"], server.test_client()
    store, study_id = services.store, add_study(services.store)
    # As from the cache, where another study with the same inputs has left its own text.
    run = services.runs.adopt(study_id, with_report(samples.paying(), Report(author="Other")))
    key = run_key("size", store.parse(study_id), {"trip.csv": ""}, {})

    logo = client.post("/api/logo", data=picture("JPEG")).json["logo"]
    report = SHORT | {"client": "Client AS", "logo": logo}
    store.edit(study_id, lambda draft: draft | {"report": report})
    assert not services.runs.status(run.id).out_of_date
    assert run_key("size", store.parse(study_id), {"trip.csv": ""}, {}) == key
    said = text_of(io.BytesIO(client.get(f"/api/runs/{run.id}/report.docx").data))
    assert "Client AS" in said and "Other" not in said

    with server.test_request_context():
        EditSession(study_id, {}).apply_edits([{"do": "inputs_of", "run": run.id}])
    archive = client.get(f"/api/studies/{study_id}/archive", buffered=True).data
    copy = client.post("/api/studies?name=a.zip", data=archive).json["study_id"]
    assert store.parse(copy).report == Report(**report)

    store.edit(study_id, lambda draft: draft | {"report": {"clint": "x"}})
    refused = client.get(f"/api/runs/{run.id}/workbook.xlsx")
    assert refused.status_code == 400 and "“client”" in refused.json["error"]
    assert client.get(f"/api/runs/{run.id}/schedule.csv").status_code == 200
    assert "PNG or JPEG" in client.post("/api/logo", data=b"words").json["error"]


def test_the_command_takes_the_results_text_or_that_of_a_study(tmp_path):
    out, study, logo = tmp_path / "r.docx", tmp_path / "study.yaml", tmp_path / "logo.png"
    write_result(with_report(samples.paying(), Report(client="First", **SHORT)), tmp_path, False)
    write_report_of(tmp_path, out, None, None)
    assert "First" in text_of(out)

    study.write_text(f"report: {{client: Second, revision: 2, leave_out: {list(OPTIONAL)}}}")
    logo.write_bytes(picture())
    write_report_of(tmp_path, out, study, logo)
    assert "Second" in text_of(out) and len(docx.Document(out).inline_shapes) == 1
    with pytest.raises(InputError, match="PNG or JPEG"):
        write_report_of(tmp_path, out, None, study)
