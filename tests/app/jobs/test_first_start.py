"""While the kernels compile, with a scripted solver."""

import time
from types import SimpleNamespace

from app.jobs import attempt
from tests.app.support import add_study, ended, reached, until


def test_the_page_shows_progress_and_a_run_waits_beyond_its_time_limit(
    make_server, start_services, tmp_path, monkeypatch
):
    (compiling := tmp_path / "compiling").touch()
    monkeypatch.setenv("SCRIPTED_COMPILING", str(compiling))
    ahead = SimpleNamespace(s=0)
    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + ahead.s)
    monkeypatch.setattr(attempt, "time", clock)
    services = start_services(prewarm=True, run_time_limit_s=3)
    server = make_server(dashboard=True)
    server.extensions["keelwatt"].close()
    server.extensions["keelwatt"] = services

    def poll():
        outputs = [("home-first-start", "children"), ("home-poll", "disabled")]
        body = {
            "output": "..home-first-start.children...home-poll.disabled..",
            "outputs": [{"id": name, "property": part} for name, part in outputs],
            "inputs": [{"id": "home-poll", "property": "n_intervals", "value": 1}],
        }
        answer = server.test_client().post("/_dash-update-component", json=body).json["response"]
        return [answer[name][part] for name, part in outputs]

    # Each of the two processes has one kernel of its own, and they share a third, out of ten.
    until(lambda: services.compiled_share == 0.3)
    shown, stopped = poll()
    assert "First start" in str(shown) and "30%" in str(shown) and not stopped
    run = services.runs.submit(add_study(services.store, currency="quick"), "size")
    assert "First start" in reached(services.runs, run, lambda now: "30%" in now.text).text
    ahead.s = 4
    time.sleep(0.5)
    compiling.unlink()
    assert ended(services.runs, run).state == "finished"
    assert until(lambda: poll() == [None, True])
