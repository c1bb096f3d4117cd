"""`keelwatt new`, and what `size` makes of its study."""

import json
import shutil
import sys

import numpy as np
import pytest

from app.cli import main
from solver.study.parse import read_study
from tests.metered_log import CURVES, STARTS_PER_DAY, write_metered_log


@pytest.fixture
def keelwatt(monkeypatch, capsys):
    def run(*args):
        monkeypatch.setattr(sys, "argv", ["keelwatt", *map(str, args)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code or 0, " ".join("".join(capsys.readouterr()).split())

    return run


@pytest.fixture
def log(tmp_path):
    return write_metered_log(tmp_path / "log.csv")


def flow_kg_h(genset, kw):
    curve = genset.fuel_curve
    if curve.sfoc_g_kwh is None:
        return (curve.idle_kg_h + curve.slope_kg_kwh * kw) / genset.generator_efficiency
    loads = np.array(list(curve.sfoc_g_kwh)) * genset.rated_kw / 100
    return np.interp(kw, loads, loads * list(curve.sfoc_g_kwh.values()) / 1000)


def test_a_metered_log_gives_back_its_curves_and_its_starts(keelwatt, log, tmp_path):
    study = tmp_path / "study.yaml"
    status, said = keelwatt("new", log, "--out", study, "--rated-kw", 450)
    assert status == 0
    assert "DG2 fuel (l/h)" in said
    for genset in read_study(study).gensets:
        idle_kg_h, slope_kg_kwh = CURVES[genset.name]
        for kw in (120, 160) if genset.name == "DG3" else (120, 250, 350):
            assert flow_kg_h(genset, kw) == pytest.approx(idle_kg_h + slope_kg_kwh * kw, rel=0.02)
    assert keelwatt("size", study, "--out", tmp_path, "--no-proof", "--time-limit", 1)[0] == 0
    starts = json.loads((tmp_path / "summary.json").read_text())["as_operated"]["starts_per_year"]
    assert starts == pytest.approx({name: 365 * n for name, n in STARTS_PER_DAY.items()})


def test_the_study_and_its_log_can_be_moved_together(keelwatt, tmp_path, monkeypatch):
    (tmp_path / "ship" / "logs").mkdir(parents=True)
    write_metered_log(tmp_path / "ship" / "logs" / "log.csv", days=1)
    monkeypatch.chdir(tmp_path / "ship")
    assert keelwatt("new", "logs/log.csv", "--out", "studies/a.yaml")[0] == 0
    monkeypatch.chdir(tmp_path)
    shutil.move("ship", "moved")
    study = read_study("moved/studies/a.yaml")
    assert (study.folder / study.profiles[0].file).is_file()


def test_an_existing_file_is_replaced_only_when_asked(keelwatt, log, tmp_path):
    study = tmp_path / "study.yaml"
    study.write_text("mine")
    status, said = keelwatt("new", log, "--out", study)
    assert (status, study.read_text()) == (2, "mine")
    assert "--overwrite" in said
    assert keelwatt("new", log, "--out", log, "--overwrite")[0] == 2
    assert keelwatt("new", log, "--out", study, "--overwrite")[0] == 0
    assert len(read_study(study).gensets) == 3


@pytest.mark.parametrize(
    ("options", "word"),
    [
        (["--rated-kw", 450, "--rated-kw", 450], "DG3"),
        (["--rated-kw", -5], "above 0"),
        (["--load", "nothing"], "nothing"),
    ],
)
def test_bad_input_writes_nothing(keelwatt, log, tmp_path, options, word):
    status, said = keelwatt("new", log, "--out", tmp_path / "study.yaml", *options)
    assert (status, word in said, (tmp_path / "study.yaml").exists()) == (2, True, False)
