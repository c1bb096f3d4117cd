"""What format 1 stored must open in every release. Never remake the files in format_1/.

They hold one synthetic study, as a data folder, a backup and an archive.
"""

import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import solver
from app.services import Services
from app.store.archive import import_archive
from app.store.backup import restore
from components.export.report import report_html
from components.views.view import View
from tests.app.support import LOG, make_settings

KEPT = Path(__file__).parent / "format_1"
# 3,600 trips a year for 10 years. Each has 1,200 kWh at 0.2 kg, and 160 engine minutes at 20 kg
# and 10 of maintenance an hour.
BASELINE_COST = 36_000 * (1200 * 0.2 + 160 / 60 * 30)


@pytest.mark.parametrize("kept", ["data.zip", "backup.zip"])
def test_a_store_opens_with_its_studies_files_runs_and_results(kept, tmp_path):
    settings = make_settings(tmp_path / "data")
    if kept == "backup.zip":
        restore(settings, KEPT / kept)
    else:
        with zipfile.ZipFile(KEPT / kept) as folder:
            folder.extractall(settings.data_dir)
    with closing(Services(settings)) as services:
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


def test_an_archive_opens_and_runs(open_store):
    store = open_store()
    study = import_archive(store, KEPT / "archive.zip")
    assert study.name == "Heron"
    assert store.file_path(study.id, "trip.csv").read_bytes() == LOG
    summary = solver.simulate_battery(store.parse(study.id)).summary
    assert [design.capacity_kwh for design in summary.designs] == [100, 200]
