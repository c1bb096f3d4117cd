"""Stores, backups and archives of format 1 must open in every release.

Each folder of files is named after the commit that wrote it. Never make the files again.
"""

import zipfile
from contextlib import closing

import pytest

import solver
from app.services import Services
from app.store.archive import import_archive
from app.store.backup import restore
from app.store.studies import Store
from components.export.report import report_html
from components.views.view import View
from tests.app.support import LOG, make_settings
from tests.released import files

# From shortly before the release. It also has a deleted study and an invalid draft.
EARLY = files.HERE / "c844f56"
# 3,600 trips a year for 10 years. Each has 1,200 kWh at 0.2 kg, and 160 engine minutes at 20 kg
# and 10 of maintenance an hour.
BASELINE_COST = 36_000 * (1200 * 0.2 + 160 / 60 * 30)


def opened(path, tmp_path):
    settings = make_settings(tmp_path / "data")
    if path.name == "backup.zip":
        restore(settings, path)
    else:
        with zipfile.ZipFile(path) as folder:
            folder.extractall(settings.data_dir)
    return closing(Services(settings))


@pytest.mark.parametrize("file", ["data.zip", "backup.zip"])
def test_the_store_of_the_release_opens_with_every_kind_of_result(file, tmp_path):
    with opened(files.RELEASE / file, tmp_path) as services:
        store, runs = services.store, services.runs
        ids = {study.name: study.id for study in store.search()}
        for name in files.STUDIES:
            assert store.parse(ids[name]).name == name
            assert runs.result(runs.latest(ids[name]).id).loads[0].load_kw.sum() == 1600
        tuned, sized = runs.of_study(ids["size"])
        assert (tuned.kind, tuned.source_run_id, sized.pinned) == ("tune", sized.id, True)
        assert not sized.out_of_date
        assert runs.result(sized.id).summary.designs[0].npv == pytest.approx(files.SAVING)
        if file == "data.zip":
            assert runs.latest(ids["queued size"]).state == "queued"
            assert "1 of 2" in runs.latest(ids["split cases"]).text


@pytest.mark.parametrize("file", ["data.zip", "backup.zip"])
def test_an_earlier_store_opens_with_its_studies_files_runs_and_results(file, tmp_path):
    with opened(EARLY / file, tmp_path) as services:
        store, runs = services.store, services.runs
        studies = {study.name: store.get(study.id) for study in store.search()}
        assert studies.keys() == {"Heron", "Unfinished"}
        assert studies["Unfinished"].draft["gensets"] == [{"name": "G1", "rated_kw": "1,500"}]
        assert [study.name for study in store.search(deleted=True)] == ["Binned"]
        heron = studies["Heron"].id
        assert store.file_path(heron, "trip.csv").read_bytes() == LOG
        assert [genset.rated_kw for genset in store.parse(heron).gensets] == [1000, 1000]

        simulated, sized = runs.of_study(heron)
        assert (sized.kind, sized.pinned, simulated.kind) == ("size", True, "simulate")
        assert [d.capacity_kwh for d in runs.result(simulated.id).summary.designs] == [100, 200]
        result = runs.result(sized.id)
        assert result.summary.baseline.lifetime_cost == pytest.approx(BASELINE_COST)
        assert result.loads[0].load_kw.sum() / 60 == pytest.approx(1200)
        assert sized.verdict in report_html(View(result, 0))


def test_an_earlier_archive_opens_and_runs(tmp_path, request):
    store = Store(make_settings(tmp_path))
    request.addfinalizer(store.database.close)
    study = import_archive(store, EARLY / "archive.zip")
    assert study.name == "Heron"
    assert store.file_path(study.id, "trip.csv").read_bytes() == LOG
    summary = solver.simulate_battery(store.parse(study.id)).summary
    assert [design.capacity_kwh for design in summary.designs] == [100, 200]
