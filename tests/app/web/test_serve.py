"""`keelwatt serve` as a real process."""

import re
import signal
import socket
import subprocess
import sys

import psutil
import pytest

from app.serve import serve
from app.settings import Settings
from benchmarks.visitor import Visitor, address_of
from solver.errors import InputError
from tests.app.support import ROOT, add_study, is_gone, make_settings, program, reached, until

SERVE = "from app.serve import serve; serve(settings)"


def test_an_edit_and_a_run_outlive_the_tab_and_the_server_stops_cleanly(start_services):
    beside = start_services(idle=True, port=0)
    study_id = add_study(beside.store, currency="deaf")
    with program(beside.settings, SERVE) as server:
        visitor = Visitor(address_of(server))
        assert visitor.ask("GET", "/healthz").headers["Server"] == "gunicorn"
        visitor.open(study_id)
        visitor.send({"do": "put", "path": ["name"], "json": '"Saved"'}, {"do": "run"})
        assert beside.store.get(study_id).name == "Saved"
        run = reached(beside.runs, beside.runs.latest(study_id), lambda now: now.share)
        assert Visitor(visitor.url).open(study_id)["run_state"] == "running"
        server.terminate()
        assert server.wait(60) == 0
        assert until(lambda: all(is_gone(int(pid)) for pid in run.text.split()))
    assert "Retry" in beside.runs.status(run.id).problems[0].message


def hang_up(server):
    """A terminal that closes signals every process that was started from it."""
    for process in [server, *server.children(recursive=True)]:
        process.send_signal(signal.SIGHUP)


def test_a_closed_terminal_stops_the_server_and_frees_the_port(tmp_path):
    code = f"import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL); {SERVE}"
    with program(make_settings(tmp_path, port=0), code) as server:
        port = int(address_of(server).rpartition(":")[2].strip("/"))
        hang_up(server)
        assert server.wait(60) == 0
        socket.create_server(("127.0.0.1", port)).close()


def test_under_nohup_the_server_outlives_its_terminal(tmp_path):
    code = f"import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN); {SERVE}"
    with program(make_settings(tmp_path, port=0), code) as server:
        visitor, workers = Visitor(address_of(server)), server.children()
        hang_up(server)
        with pytest.raises(psutil.TimeoutExpired):
            server.wait(1)
        assert visitor.ask("GET", "/healthz").headers["Server"] == "gunicorn"
        assert server.children() == workers


def test_a_port_in_use_gets_a_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        serve(make_settings(tmp_path, port=taken.getsockname()[1]))


def test_flags_win_over_the_environment_and_a_wrong_variable_is_named(monkeypatch):
    for name, value in {
        "PORT": "9000",
        "NO_LOGIN": "1",
        "ALLOWED_HOSTS": "a, b",
        "HOST": "",
    }.items():
        monkeypatch.setenv(f"KEELWATT_{name}", value)
    settings = Settings.from_env(port=9001, host=None)
    assert (settings.port, settings.host) == (9001, "127.0.0.1")
    assert (settings.no_login, settings.allowed_hosts) == (True, ("a", "b"))
    monkeypatch.setenv("KEELWATT_PARALLEL_RUNS", "many")
    with pytest.raises(InputError, match="KEELWATT_PARALLEL_RUNS"):
        Settings.from_env()


def test_the_manual_and_the_docker_files_name_the_real_settings():
    def named(file):
        return set(re.findall(r"KEELWATT_(\w+)", (ROOT / file).read_text()))

    settings = {name.upper() for name in Settings.model_fields}
    assert named("docs/deployment.md") == settings | {"LIBRARY"}
    assert named("compose.yaml") | named("Dockerfile") <= settings | {"LIBRARY"}


def test_pandas_is_whole_before_any_request_can_meet_it_half_imported():
    code = "import sys, app.pages.build; print(sys.modules['pandas'].NaT)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "NaT\n"
