"""Result folders of release 6113deb can be read, and today's folders have the same contents."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import solver
from app.cli import cli
from tests.released.files import BASELINE_COST, RELEASE, SAVING, STUDIES


def keelwatt(*arguments):
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output


def is_within(old, new):
    """Whether `new` has every value of `old`. It may have more fields."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def arrays(folder):
    with np.load(folder / "arrays.npz") as file:
        return dict(file)


def array_fields(folder):
    """The names in the index of arrays.npz, for a load and for a schedule."""
    index = json.loads(arrays(folder)["index"].tobytes())
    schedule = next(iter(index["schedules"].values()))[0]["schedule"]
    return {*index["schedules"], *index["loads"][0]["load"], *schedule}


def tables(folder):
    return {path.name: path.read_text() for path in (folder / "schedules").iterdir()}


@pytest.mark.parametrize("name", STUDIES)
def test_reading_and_writing_an_old_result_loses_nothing(old_results, tmp_path, name):
    old, new = old_results / name, tmp_path / "new"
    solver.write_result(solver.read_result(old), new)
    for file in ("summary.json", "study.json"):
        assert is_within(*(json.loads((folder / file).read_bytes()) for folder in (old, new)))
    assert tables(new) == tables(old)
    stored, written = dict(arrays(old)), dict(arrays(new))
    # The index is JSON, and may gain fields.
    assert is_within(*(json.loads(one.pop("index").tobytes()) for one in (stored, written)))
    for key, values in stored.items():
        np.testing.assert_array_equal(written[key], values, key, strict=True)


@pytest.mark.parametrize("name", STUDIES)
def test_an_old_study_file_gives_the_same_files_columns_and_cost(old_results, tmp_path, name):
    old, new = old_results / name, tmp_path / "new"
    command = "simulate" if name == "simulate" else "size"
    keelwatt(command, old_results / f"studies/{name}.yaml", "--out", new)
    written = tables(new)
    for file, text in tables(old).items():
        assert written[file].splitlines()[0] == text.splitlines()[0]
    assert array_fields(new) >= array_fields(old)
    before, now = (
        [design.lifetime_cost for design in solver.read_result(folder).summary.designs]
        for folder in (old, new)
    )
    assert now == pytest.approx(before, rel=1e-4)


@pytest.mark.parametrize("file", ["report.html", "workbook.xlsx"])
def test_the_report_command_reads_an_old_folder(old_results, tmp_path, file):
    keelwatt("report", old_results / "size", "--out", tmp_path / file)
    assert (tmp_path / file).stat().st_size > 1000


def test_the_size_command_runs_an_old_archive(tmp_path):
    keelwatt("size", RELEASE / "archive.zip", "--out", tmp_path, "--time-limit", 300)
    summary = solver.read_result(tmp_path).summary
    assert summary.baseline.lifetime_cost == pytest.approx(BASELINE_COST)
    assert summary.designs[0].npv == pytest.approx(SAVING)
