"""Runs with the real solver."""

import subprocess
import sys

import psutil

import solver
from app.examples import open_example
from app.store import tables
from tests.app.servers import redis_server
from tests.app.support import ROOT, WORKER, add_study, ended, program, reached

# 420 designs, which is enough to be worth spreading.
SWEEP = {
    "capacity_kwh": list(range(100, 1150, 5)),
    "strategies": [{"name": "load_smoothing", "window_s": [120, 600]}],
}
# No run is this quick, so the limit stops it at its first result.
AT_ONCE = {"time_limit_s": 1e-6}
PRICES = [{"name": f"{per_t}", "prices": [{"per_t": per_t}]} for per_t in (600, 1400)]


def test_the_design_stands_before_the_proof_and_cancel_keeps_it(start_services):
    services = start_services(real=True)
    run = services.runs.latest(open_example(services.store, services.runs, "supply-vessel").id)

    def stands(now):
        result = services.runs.result(now.id)
        return not now.active or (result and not result.summary.designs[0].sizing.provisional)

    during = reached(services.runs, run, stands, 600)
    answer = services.runs.result(run.id).summary
    assert (during.state, answer.ended) == ("running", "interim")
    assert all(design.lifetime_cost_bound is None for design in answer.designs)
    solvers = psutil.Process().children()
    assert solvers
    assert not any(one.children() for one in solvers if "app.jobs" in str(one.cmdline()))

    services.runs.cancel(run.id)
    assert ended(services.runs, run).state == "cancelled"
    summary = services.runs.result(run.id).summary
    assert summary.ended == "cancelled"
    cost = summary.designs[summary.best].lifetime_cost
    assert cost <= answer.designs[answer.best].lifetime_cost < summary.baseline.lifetime_cost


def is_marked_and_not_cached(services, study_id):
    run = ended(services.runs, services.runs.submit(study_id, "size"), 600)
    assert (run.state, run.problems) == ("finished", ())
    summary = services.runs.result(run.id).summary
    assert summary.ended == "time_limit"
    # What the list of runs and the home page show.
    assert run.verdict == f"Stopped at the time limit. {summary.verdict}"
    assert services.runs.verdicts()[study_id] == run.verdict
    again = services.runs.submit(study_id, "size")
    assert not again.from_cache
    assert ended(services.runs, again, 600).result_version != run.result_version
    return summary


def test_a_run_that_the_time_limit_stops_is_marked_and_not_cached(start_services):
    services = start_services(real=True)
    is_marked_and_not_cached(services, add_study(services.store, sizing=AT_ONCE))


def test_so_is_a_matrix_that_was_spread_across_workers(start_services):
    with redis_server() as broker_url:
        services = start_services(broker_url=broker_url, parallel_runs=1)
        study_id = add_study(services.store, sizing=AT_ONCE | {"cases": {"price_sets": PRICES}})
        with program(services.settings, WORKER, False):
            assert len(is_marked_and_not_cached(services, study_id).cases) == 2
    with services.store.database.read() as db:
        assert any(job.parent_id for job in db.execute(tables.jobs.select()))


def test_the_dashboard_and_the_command_line_agree_to_the_last_digit(start_services, tmp_path):
    services = start_services(real=True)
    run = ended(
        services.runs,
        services.runs.latest(open_example(services.store, services.runs, "offshore-quay").id),
        600,
    )
    command = [sys.executable, "-m", "app", "size", "examples/offshore-quay/study.yaml", "--check"]
    subprocess.run([*command, "--out", tmp_path / "out"], cwd=ROOT, check=True, capture_output=True)
    summary = services.runs.result(run.id).summary
    assert summary.ended == "finished"
    assert summary.model_dump() == solver.read_result(tmp_path / "out").summary.model_dump()
    assert services.runs.submit(run.study_id, "size").from_cache


def figures(summary):
    return [(d.label, d.capacity_kwh, d.lifetime_cost, d.npv) for d in summary.designs]


def test_work_spread_across_workers_gives_the_figures_of_one_process(start_services, postgres_url):
    def spread(kind, **fields):
        study_id = add_study(services.store, **fields)
        run = ended(services.runs, services.runs.submit(study_id, kind), 600)
        assert (run.state, run.problems) == ("finished", ())
        with services.store.database.read() as db:
            jobs = db.execute(tables.jobs.select().where(tables.jobs.c.study_id == study_id)).all()
        assert sum(job.parent_id is not None for job in jobs) > 1
        return services.runs.result(run.id).summary, services.store.parse(study_id)

    with redis_server() as broker_url:
        services = start_services(database_url=postgres_url, broker_url=broker_url, parallel_runs=1)
        with program(services.settings, WORKER, False), program(services.settings, WORKER, False):
            swept, study = spread("simulate", simulation=SWEEP)
            alone = solver.simulate_battery(study).summary
            assert len(swept.designs) == 420
            assert (figures(swept), swept.verdict) == (figures(alone), alone.verdict)
