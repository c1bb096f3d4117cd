"""What differs on Windows, simulated on any system."""

import ast
import errno
import io
import mimetypes
import os
import re
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from app import cli
from app.jobs import attempt, runner
from app.store.drafts import plain_file_name
from app.store.errors import StoreError
from benchmarks.visitor import Visitor, address_of
from solver import retry
from tests.app.support import LOG, ROOT, add_study, ended, is_gone, program, reached, until

PACKAGES = ("app", "components", "solver")


def solver_pid(services, run):
    return int(reached(services.runs, run, lambda now: now.share == 0.5).text)


def submit(services, script):
    return services.runs.submit(add_study(services.store, currency=script), "size")


def test_scripts_and_styles_get_their_type_whatever_the_registry_says(make_server, monkeypatch):
    client = make_server(dashboard=True, url_prefix="/kw").test_client()
    mimetypes.guess_type("loads the table")
    for suffix in (".js", ".css"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
        assert mimetypes.guess_type(f"a{suffix}")[0] == "text/plain"
    links = re.findall(r'(?:src|href)="(/kw/[^"?]*)', client.get("/kw/").text)
    assert {"assets", "_dash-component-suites"} == {link.split("/")[2] for link in links}
    for link in links:
        with client.get(link) as answer:
            assert answer.mimetype == ("text/css" if link.endswith(".css") else "text/javascript")
    assert client.get("/kw/assets/missing.js").mimetype == "text/html"


def test_an_upload_waits_for_a_virus_scanner(open_store, monkeypatch):
    store, replace, refusals = open_store(), os.replace, [2]

    def scanned(source, target):
        refusals[0] -= 1
        if refusals[0] >= 0:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", scanned)
    monkeypatch.setattr(retry, "_WAITS_S", (0, 0, 0))
    assert store.file_path(add_study(store), "trip.csv").read_bytes() == LOG
    refusals[0] = 4
    with pytest.raises(StoreError, match="denied"):
        add_study(store)


def test_a_solver_behind_a_launcher_is_reused_and_ends_with_the_server(
    start_services, tmp_path, monkeypatch
):
    launcher = tmp_path / "python"
    # The last line keeps the shell as the parent. It also gives a status to a killed solver.
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    services = start_services()
    pid = solver_pid(services, first := submit(services, "hold"))
    services.runs.cancel(first.id)
    ended(services.runs, first)
    assert solver_pid(services, second := submit(services, "wait")) == pid
    os.kill(pid, signal.SIGKILL)
    assert "from outside" in ended(services.runs, second).problems[0].message
    pid = solver_pid(services, submit(services, "wait"))
    services.close()
    assert until(lambda: is_gone(pid))


@pytest.mark.slow
def test_ctrl_c_reaches_every_process_and_is_no_fault(start_services):
    beside = start_services(idle=True, port=0)
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from app import serve; serve.with_waitress(settings, serve._listen(settings))"
    )
    run = submit(beside, "hold")
    with program(beside.settings, code) as server:
        assert Visitor(address_of(server)).ask("GET", "/healthz").headers["Server"] == "waitress"
        pid = solver_pid(beside, run)
        # The worst order: the solver has time to react before the server does.
        os.kill(pid, signal.SIGINT)
        time.sleep(0.5)
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == 0
        assert is_gone(pid)
    assert beside.runs.status(run.id).problems[0].message == attempt.SERVER_STOPPED


def test_a_run_continues_after_a_night_with_the_lid_closed(start_services, monkeypatch):
    asleep = SimpleNamespace(s=0)
    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + asleep.s)
    for module in (attempt, runner):
        monkeypatch.setattr(module, "time", clock)
    services = start_services()
    monitor = runner.LostJobMonitor(services.store, services.settings.lost_after_s)
    solver_pid(services, run := submit(services, "hold"))
    monitor.check()
    asleep.s = 8 * 3600
    monitor.check()
    time.sleep(0.5)
    (services.settings.data_dir / "go").touch()
    assert ended(services.runs, run).state == "finished"


@pytest.mark.parametrize(
    ("chosen", "expected"), [("", "Bateria Ł".encode()), ("cp1252", rb"Bateria \u0141")]
)
def test_redirected_output_takes_any_name(tmp_path, monkeypatch, chosen, expected):
    (log := tmp_path / "log.csv").write_text("time_s,Bateria Ł kW\n0,1\n60,2\n120,3\n", "utf-8")
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "argv", ["keelwatt", "inspect", str(log)])
    with pytest.raises(SystemExit) as ended:
        cli.main()
    assert ended.value.code == 0
    assert expected in pipe.buffer.getvalue()


def test_no_text_file_is_opened_in_the_default_encoding():
    found = []
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        text = path.read_text("utf-8")
        for node in ast.walk(ast.parse(text)) if re.search(r"open\(|_text\(", text) else ():
            name = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
            # The `open` of `os`, of an archive, of `gzip` and of `Image` reads no text.
            if re.search(
                r"(^|(?<!\bos)(?<!archive)(?<!gzip)(?<!Image)\.)(open|read_text|write_text)$", name
            ):
                call = ast.unparse(node)
                found += [] if re.search(r"'utf-8|'[rwax]b'", call) else [f"{path}: {call}"]
    assert found == []


def test_windows_accepts_the_name_of_every_file_in_the_project():
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    paths = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT).decode().split("\0")[:-1]
    assert len({path.casefold() for path in paths}) == len(paths)
    names = {name.lstrip(".") for path in paths for name in path.split("/")}
    assert [name for name in names if plain_file_name(name) != name] == []
