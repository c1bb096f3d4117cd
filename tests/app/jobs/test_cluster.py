"""Celery workers, on real Redis and PostgreSQL."""

import psutil
import pytest

from app.jobs.cluster import run_worker
from app.store import tables
from solver.errors import InputError
from tests.app.servers import redis_server
from tests.app.support import (
    WORKER,
    add_study,
    ended,
    free_port,
    is_gone,
    make_settings,
    program,
    reached,
    until,
)


@pytest.fixture(scope="module")
def broker_url():
    with redis_server() as url:
        yield url


@pytest.fixture
def start_cluster(start_services, postgres_url, broker_url):
    return lambda **fields: start_services(
        **{"database_url": postgres_url, "broker_url": broker_url, "parallel_runs": 1, **fields}
    )


def submit(services, script):
    return services.runs.submit(add_study(services.store, currency=script), "size")


def parts(services):
    with services.store.database.read() as db:
        return db.execute(tables.jobs.select().where(tables.jobs.c.parent_id.is_not(None))).all()


def workers_at_work(services):
    """The process ids of the workers that are in the middle of a part."""
    return {int(part.runner.split()[1]) for part in parts(services) if part.runner and part.result}


def test_parts_spread_across_workers_and_are_merged_even_if_cancelled(start_cluster):
    services = start_cluster()
    run = submit(services, "spread")
    assert run.place == 1
    with program(services.settings, WORKER) as one, program(services.settings, WORKER) as two:
        until(lambda: workers_at_work(services) == {one.pid, two.pid})
        during = services.runs.status(run.id)
        assert during.state == "running"
        assert "1 of 3 parts done" in during.text
        services.runs.cancel(run.id)
        after = ended(services.runs, run)
        assert (after.state, after.verdict) == ("cancelled", "merged 1")

        retried = services.runs.retry(run.id)
        until(lambda: workers_at_work(services) == {one.pid, two.pid})
        one.kill()
        assert "Retry it" in ended(services.runs, retried).problems[0].message
        until(lambda: all(part.ended_at for part in parts(services)))

        (services.settings.data_dir / "go").touch()
        after = ended(services.runs, services.runs.retry(run.id))
        assert (after.state, after.verdict) == ("finished", "merged 3")
        assert services.runs.retry(run.id).from_cache


def test_a_worker_that_falls_silent_loses_its_run_for_good(start_cluster):
    """As when another machine loses its network: there is no process to look for."""
    services = start_cluster(lost_after_s=5)
    run = submit(services, "hold")
    with program(services.settings, WORKER) as worker:
        solver = int(reached(services.runs, run, lambda now: now.share).text)
        worker.suspend()
        failed = ended(services.runs, run)
        assert failed.state == "failed"
        worker.resume()
        until(lambda: is_gone(solver))
        assert ended(services.runs, submit(services, "quick")).state == "finished"
        assert services.runs.status(run.id) == failed


def test_a_run_waits_for_the_broker_and_a_stopped_worker_hands_it_back(start_cluster):
    port = free_port()
    services = start_cluster(broker_url=f"redis://127.0.0.1:{port}/0")
    run = submit(services, "deaf")
    with redis_server(port), program(services.settings, WORKER) as worker:
        pids = reached(services.runs, run, lambda now: now.share).text.split()
        assert psutil.Process(int(pids[0])).ppid() == worker.pid
        worker.terminate()
        worker.wait(60)
        assert services.runs.status(run.id).state == "failed"
        assert until(lambda: all(is_gone(int(pid)) for pid in pids))


def test_a_worker_without_the_servers_folder_says_so(start_cluster, tmp_path):
    settings = start_cluster().settings
    with pytest.raises(InputError, match="shared volume"):
        run_worker(settings.model_copy(update={"data_dir": tmp_path / "elsewhere"}))
    with pytest.raises(InputError, match="KEELWATT_BROKER_URL"):
        run_worker(make_settings(tmp_path))


def test_a_worker_on_another_machine_does_not_open_sqlite(start_services, broker_url, monkeypatch):
    settings = start_services(broker_url=broker_url).settings
    monkeypatch.setattr("app.jobs.cluster._machine_names", lambda: ["elsewhere"])
    monkeypatch.setattr("app.jobs.cluster.Store", lambda _: pytest.fail("It was opened."))
    with pytest.raises(InputError, match="PostgreSQL"):
        run_worker(settings)
