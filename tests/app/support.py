"""Drafts, waiting and real processes for the tests of the store, the runs and the server."""

import io
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from app.settings import Settings
from tests.builders import battery, genset, profile

ROOT = Path(__file__).parents[2]
SCRIPTED = "tests.app.scripted"
WORKER = "from app.jobs.cluster import run_worker; run_worker(settings)"

# Two hours, in minutes: 20 at 300 kW, then 10 at 1,200 kW.
LOG = b"time_s,load_kw\n" + b"".join(
    b"%d,%d\n" % (60 * minute, 300 if minute % 30 < 20 else 1200) for minute in range(120)
)


def make_settings(folder, **fields):
    return Settings(**{"data_dir": folder, "prewarm": False, "fill_examples": False, **fields})


def make_draft(**fields):
    return {
        "name": "Test vessel",
        "gensets": [genset("G1"), genset("G2")],
        "batteries": [battery()],
        "profiles": [profile(days_per_year=300)],
        "fuel": {"prices": [{"per_t": 1000}]},
        "economics": {"life_years": 10},
        **fields,
    }


def add_study(store, log=LOG, **fields):
    study = store.create(make_draft(**fields))
    store.add_file(study.id, "trip.csv", io.BytesIO(log))
    return study.id


def until(look, timeout_s=60):
    """The first true value of `look`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + timeout_s
    while not (found := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return found


def reached(runs, run, condition, timeout_s=60):
    return until(lambda: condition(now := runs.status(run.id)) and now, timeout_s)


def ended(runs, run, timeout_s=60):
    return reached(runs, run, lambda now: not now.active, timeout_s)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def program(settings, code, scripted=True):
    """Run `code` in a process of its own, with `settings` from the environment."""
    given = settings.model_dump(mode="json", exclude_defaults=True)
    start = "from app.settings import Settings; settings = Settings.from_env()\n"
    if scripted:
        start += f"from app.jobs import processes; processes.SOLVING_MODULE = {SCRIPTED!r}\n"
    process = psutil.Popen(
        [sys.executable, "-c", start + code],
        cwd=ROOT,
        env=os.environ | {f"KEELWATT_{name.upper()}": str(value) for name, value in given.items()},
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        yield process
    finally:
        kill_family(process)
        process.stdout.close()


def kill_family(process):
    with suppress(psutil.Error):
        for member in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                member.kill()
    process.wait()
