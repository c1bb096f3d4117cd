"""Runs with the real solver."""

import psutil

import solver
from app.jobs.examples import open_example
from app.store import tables
from tests.app.servers import redis_server
from tests.app.support import WORKER, add_study, ended, is_gone, program, reached, until

# 420 designs, which is enough to be worth spreading.
SWEEP = {
    "capacity_kwh": list(range(100, 1150, 5)),
    "strategies": [{"name": "load_smoothing", "window_s": [120, 600]}],
}


def highs_processes():
    family = psutil.Process().children(recursive=True)
    return [
        one.pid for one in family if not is_gone(one.pid) and "milp.child" in str(one.cmdline())
    ]


def test_cancel_ends_highs_and_keeps_the_best_design(start_services):
    services, others = start_services(real=True), set(highs_processes())
    run = services.runs.latest(open_example(services, "dredger").id)
    during = reached(services.runs, run, lambda now: now.has_result or not now.active, 600)
    assert during.state == "running"
    highs = until(lambda: set(highs_processes()) - others)
    services.runs.cancel(run.id)
    assert ended(services.runs, run).state == "cancelled"
    assert until(lambda: all(map(is_gone, highs)))
    summary = services.runs.result(run.id).summary
    assert summary.ended == "cancelled"
    assert summary.designs[summary.best].lifetime_cost <= summary.baseline.lifetime_cost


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
