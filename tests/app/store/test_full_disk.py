"""A disk that is really full: a small one in memory, which only this test's process can see."""

import errno
import io
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from app.services import Services
from app.store.errors import DiskFull
from tests.app.support import LOG, ROOT, add_study, make_settings

MOUNT = 'mount -t tmpfs -o size=60m tmpfs "$0" && exec "$@"'


def test_a_full_disk_gives_a_message_and_damages_nothing(tmp_path):
    alone = ["unshare", "--map-root-user", "--mount", "sh", "-c", MOUNT, tmp_path]
    if not shutil.which("unshare") or subprocess.run([*alone, "true"]).returncode:
        pytest.skip("this machine does not let a process mount a disk of its own")
    module = "tests.app.store.test_full_disk"
    subprocess.run([*alone, sys.executable, "-m", module, tmp_path], cwd=ROOT, check=True)


def fill_and_free(disk):
    services = Services(make_settings(disk / "data"))
    study_id = add_study(services.store, name="Before")
    with pytest.raises(OSError, match=str(errno.ENOSPC)), (disk / "filler").open("wb", 0) as filler:
        while True:
            filler.write(bytes(4096))
    for change in (
        lambda: services.store.rename(study_id, "Refused"),
        lambda: services.store.add_file(study_id, "more.csv", io.BytesIO(LOG)),
        lambda: services.store.duplicate(study_id),
        lambda: services.runs.submit(study_id, "size"),
    ):
        with pytest.raises(DiskFull):
            change()
    assert [study.name for study in services.store.search()] == ["Before"]
    (disk / "filler").unlink()
    services.store.rename(study_id, "After")
    services.close()

    store = Services(services.settings).store
    assert [study.name for study in store.search()] == ["After"]
    assert [file.read_bytes() for file in store.folder(study_id).iterdir()] == [LOG]
    with store.database.read() as db:
        assert db.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"


if __name__ == "__main__":
    fill_and_free(Path(sys.argv[1]))
