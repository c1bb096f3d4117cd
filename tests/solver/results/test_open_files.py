"""Result folders on a simulated Windows, which refuses to move or delete a file that is open."""

import errno
import os
from pathlib import Path

import psutil
import pytest

from solver import read_result, retry, write_result
from solver.results import folder
from tests.solver.results.test_folder import result


@pytest.fixture
def in_excel(monkeypatch):
    """The files that another program has open. Those of this process are locked as well."""
    held = set()

    def refusing(operation):
        def attempt(*paths, **options):
            locked = held | {Path(file.path) for file in psutil.Process().open_files()}
            if locked & set(map(Path, paths)):
                raise PermissionError(errno.EACCES, "In use by another process", str(paths[0]))
            return operation(*paths, **options)

        return attempt

    for name in ("replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    monkeypatch.setattr(folder, "_OPEN_FILES_ARE_LOCKED", True)
    monkeypatch.setattr(retry, "_WAITS_S", (0,))
    return held


def contents(path):
    return {file: file.read_bytes() for file in path.rglob("*") if file.is_file()}


@pytest.mark.parametrize("new_name", ["old", "new"])
def test_with_a_schedule_open_neither_result_is_lost(in_excel, tmp_path, new_name):
    write_result(result(name="old"), tmp_path)
    before, second = contents(tmp_path), result(cost_per_kwh=1, name=new_name)
    in_excel.add(schedule := tmp_path / "schedules/design-1-1-old.csv")
    with pytest.raises(PermissionError, match="Excel") as refusal:
        write_result(second, tmp_path)
    assert refusal.value.filename == str(schedule)
    assert before.items() <= contents(tmp_path).items()
    (kept,) = tmp_path.glob("new-*")
    assert str(kept) in refusal.value.strerror
    assert read_result(kept).summary == second.summary
    in_excel.clear()
    write_result(second, tmp_path)
    assert read_result(tmp_path).summary == second.summary


def test_a_result_that_was_read_does_not_lock_its_own_folder(in_excel, tmp_path):
    write_result(result(), tmp_path)
    write_result(read_result(tmp_path), tmp_path)
    assert read_result(tmp_path).schedules["design-1"][0].soc.tolist() == [[1, 0], [0, 0]]
    assert sorted(os.listdir(tmp_path)) == ["arrays.npz", "schedules", "study.json", "summary.json"]  # noqa: PTH208


def test_a_full_disk_leaves_the_earlier_result_and_nothing_else(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left")

    write_result(result(), tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(folder, "write_schedule_csv", full)
    with pytest.raises(OSError, match="No space"):
        write_result(result(cost_per_kwh=1), tmp_path)
    assert contents(tmp_path) == before
