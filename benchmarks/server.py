"""The server under load, and killed. Targets: a 95th percentile under 500 ms, and no edit lost."""

import itertools
import json
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil
import requests

from app.bundled import EXAMPLES
from benchmarks.measure import print_table
from benchmarks.visitor import Json, Visitor, address_of, zipped
from solver.results.folder import read_result

BROWSERS = 10
LOAD_S = 30
KILLS = 20
# The page polls at this pace during a run, and more slowly otherwise.
BEAT_S = 0.6
TABS = ("engines", "payback", "size", "battery", "compare", "operation")
DREDGER = zipped(EXAMPLES / "dredger")


@contextmanager
def served(data: Path) -> Iterator[tuple[str, psutil.Popen]]:
    env = {name: value for name, value in os.environ.items() if not name.startswith("KEELWATT_")}
    server = psutil.Popen(
        [sys.executable, "-m", "app", "serve", "--port", "0", "--data-dir", str(data)],
        env=env | {"KEELWATT_FILL_EXAMPLES": "0"},
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        yield address_of(server), server
    finally:
        with suppress(psutil.NoSuchProcess):
            server.terminate()
        server.wait()


def put(*path: str, value: object) -> Json:
    return {"do": "put", "path": path, "json": json.dumps(value)}


def dredger(url: str, time_limit_s: float) -> Visitor:
    """With a gap that cannot be proved, so that the optimiser works for all of its time."""
    visitor = Visitor(url)
    visitor.upload("dredger.zip", DREDGER)
    visitor.send(
        put("sizing", "time_limit_s", value=time_limit_s), put("sizing", "gap", value=1e-6)
    )
    return visitor


def browse(visitor: Visitor, seed: int) -> None:
    """A busy user: an edit every 2 s, another tab every 5 s, and another page every 15 s."""
    chance, end = random.Random(seed), time.monotonic() + LOAD_S
    study = visitor.view["study"]
    shown = {"run": visitor.view["results"], "version": "", "place": None}
    time.sleep(chance.uniform(0, BEAT_S))
    while (start := time.monotonic()) < end:
        edits = [put("economics", "life_years", value=chance.randint(5, 25))]
        visitor.send(*edits if chance.random() < BEAT_S / 2 else ())
        if chance.random() < BEAT_S / 5:
            values = {"results-tabs.value": chance.choice(TABS), "results-shown.data": shown}
            visitor.callback("tab", "results-body.children", values)
        if chance.random() < BEAT_S / 15:
            visitor.page(chance.choice(["/", f"/study/{study}"]))
        time.sleep(max(0, start + BEAT_S - time.monotonic()))


def timings(visitors: list[Visitor]) -> list[tuple[str, float]]:
    for visitor in visitors:
        visitor.timings.clear()
    with ThreadPoolExecutor(len(visitors)) as threads:
        list(threads.map(browse, visitors, range(len(visitors))))
    return [timing for visitor in visitors for timing in visitor.timings]


def under_load(data: Path) -> bool:
    with served(data) as (url, _):
        visitors = [dredger(url, 10) for _ in range(BROWSERS)]
        for visitor in visitors:
            assert visitor.run("size")["run_state"] == "done"
            visitor.page(f"/study/{visitor.view['study']}")
        idle = timings(visitors)
        solving = [dredger(url, 600 + n) for n in range(2)]
        for visitor in solving:
            visitor.send({"do": "run", "method": "size"})
        time.sleep(2)
        busy = timings(visitors)
        assert [visitor.send()["run_state"] for visitor in solving] == ["running"] * 2

    def row(name: str, found: list[tuple[str, float]], kind: str = "") -> list[object]:
        ms = [1000 * seconds for label, seconds in found if kind in ("", label)]
        return [name, len(ms), *(f"{value:.0f}" for value in np.percentile(ms, [50, 95, 100]))]

    print_table(
        [f"{BROWSERS} browsers", "Requests", "Median (ms)", "95th percentile (ms)", "Slowest (ms)"],
        [
            row("With no run", idle),
            row("While two optimisations run", busy),
            *(
                row(f"of those, each {kind}", busy, kind)
                for kind in ("poll", "edit", "tab", "page")
            ),
        ],
    )
    return bool(np.percentile([seconds for _, seconds in busy], 95) < 0.5)


def keep_editing(url: str, study: str, acknowledged: dict[str, int]) -> None:
    with suppress(requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
        visitor = Visitor(url)
        visitor.open(study)
        for number in itertools.count(acknowledged[study] + 1):
            assert visitor.send(put("name", value=str(number)))["name"] == str(number)
            acknowledged[study] = number


def kill(server: psutil.Popen) -> int:
    """As a crash would, with no warning. Returns how many solver processes outlive it."""
    family = server.children(recursive=True)
    for process in (server, *server.children()):
        process.kill()

    def alive(process: psutil.Process) -> bool:
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE
        return False

    deadline = time.monotonic() + 10
    while any(map(alive, family)) and time.monotonic() < deadline:
        time.sleep(0.1)
    return sum(map(alive, family))


def killed(data: Path) -> bool:
    chance, states, lost, orphans = random.Random(0), Counter[str](), 0, 0
    with served(data) as (url, _):
        run_study = dredger(url, 600).view["study"]
        acknowledged = {dredger(url, 600).send(put("name", value="0"))["study"]: 0 for _ in "abc"}
    for kills in range(KILLS + 1):
        with served(data) as (url, server):
            visitor = Visitor(url)
            for study, number in acknowledged.items():
                lost += max(0, number - int(visitor.open(study)["name"]))
            view = visitor.open(run_study)
            if kills:
                states[view["run_state"]] += 1
            if kills == KILLS:
                assert visitor.send(put("sizing", "time_limit_s", value=10))
                assert visitor.run("size")["run_state"] == "done"
                break
            visitor.send({"do": "retry", "run": view["shown"]} if kills else {"do": "run"})
            # Every other kill comes while results are being written.
            while visitor.send()["active"] and not (
                visitor.view["results"] if kills % 2 else visitor.view["run_state"] == "running"
            ):
                time.sleep(0.1)
            with ThreadPoolExecutor(len(acknowledged)) as threads:
                editing = [threads.submit(keep_editing, url, s, acknowledged) for s in acknowledged]
                time.sleep(chance.uniform(0.5, 2))
                orphans += kill(server)
            for editor in editing:
                editor.result()

    with closing(sqlite3.connect(data / "keelwatt.sqlite")) as db:
        (integrity,) = db.execute("PRAGMA integrity_check").fetchone()
    results = [read_result(folder) for folder in data.glob("results/*/*")]
    print_table(
        [f"Killed {KILLS} times during saves and a run", "Count"],
        [
            ["Edits acknowledged", sum(acknowledged.values())],
            ["Acknowledged edits lost", lost],
            ["Runs marked as failed, then retried", states["failed"]],
            ["Runs stuck", states["running"] + states["queued"]],
            ["Solver processes left behind", orphans],
            ["Results on disk, all read back whole", len(results)],
            ["SQLite's integrity check", integrity],
        ],
    )
    return (lost, orphans, states["failed"], integrity) == (0, 0, KILLS, "ok")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        met = [under_load(Path(folder, "load")), killed(Path(folder, "killed"))]
    sys.exit(0 if all(met) else "A target was missed.")


if __name__ == "__main__":
    main()
