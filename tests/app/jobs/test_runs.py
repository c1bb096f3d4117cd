"""The queue and the watching of solver processes, with a scripted solver."""

import io
import os
import shutil
import time

import psutil
import pytest

from app.examples import examples, fill_cache, open_example
from app.jobs import attempt, cache, processes
from app.jobs import runs as runs_module
from app.store import disk, tables
from app.store.errors import DiskFull
from app.store.tidy import tidy
from solver.errors import InputError, Problem
from tests.app.support import (
    LOG,
    add_study,
    ended,
    is_gone,
    program,
    reached,
    until,
)


@pytest.fixture
def services(start_services):
    return start_services()


def submit(services, script, **fields):
    return services.runs.submit(add_study(services.store, currency=script, **fields), "size")


def solving(services, run):
    """The ids of its processes, once they are at work."""
    text = reached(services.runs, run, lambda now: now.share == 0.5).text
    return [int(pid) for pid in text.split()]


def let_go(services):
    (services.settings.data_dir / "go").touch()


def all_jobs(services):
    with services.store.database.read() as db:
        return db.execute(tables.jobs.select().order_by(tables.jobs.c.created_at)).all()


def test_a_run_shows_progress_and_its_best_from_another_process_at_low_priority(services):
    run = submit(services, "hold")
    (pid,) = solving(services, run)
    assert pid != os.getpid()
    assert psutil.Process(pid).nice() == min(19, os.nice(0) + 10)
    during = services.runs.status(run.id)
    assert (during.state, during.verdict) == ("running", "best so far")
    let_go(services)
    after = ended(services.runs, run)
    assert (after.state, after.verdict, after.share) == ("finished", "done", 1)
    assert after.result_version not in ("", during.result_version)
    assert services.runs.verdicts() == {run.study_id: "done"}


def test_the_next_run_finds_the_solver_already_loaded(services):
    first = submit(services, "hold")
    pids = solving(services, first)
    services.runs.cancel(first.id)
    ended(services.runs, first)
    assert solving(services, submit(services, "wait")) == pids


def test_an_invalid_draft_is_refused_at_once(services):
    study_id = add_study(services.store, batteries=[])
    with pytest.raises(InputError, match="batteries"):
        services.runs.submit(study_id, "size")
    assert services.runs.of_study(study_id) == []


def test_the_solvers_problems_reach_the_user_and_its_faults_stay_in_the_log(services):
    bad = ended(services.runs, submit(services, "bad"))
    assert bad.state == "failed"
    assert bad.problems == (Problem("Too small.", ("gensets", 0, "rated_kw")),)
    (fault,) = ended(services.runs, submit(services, "crash")).problems
    assert "fault in Keelwatt" in fault.message
    assert "/a/path" not in fault.message


def test_a_solver_that_cannot_start_is_not_blamed_on_memory(services, monkeypatch):
    monkeypatch.setattr(processes, "SOLVING_MODULE", "no_such_module")
    assert (
        "fault in Keelwatt" in ended(services.runs, submit(services, "quick")).problems[0].message
    )


def test_a_run_keeps_its_inputs_and_knows_when_they_have_changed(services):
    run = ended(services.runs, submit(services, "quick"))
    services.store.rename(run.study_id, "Another name")
    services.store.edit(run.study_id, lambda draft: draft.update(simulation={}))
    assert not services.runs.status(run.id).out_of_date
    services.store.edit(run.study_id, lambda draft: draft["economics"].update(life_years=11))
    now = services.runs.status(run.id)
    assert now.out_of_date
    assert now.draft["economics"] == {"life_years": 10}
    services.store.edit(run.study_id, lambda draft: draft["economics"].update(life_years=10.0))
    assert not services.runs.status(run.id).out_of_date


def test_the_cache_is_keyed_on_content_and_code(services, monkeypatch):
    first = ended(services.runs, submit(services, "quick"))
    same = submit(services, "quick", name="Its sister")
    assert (same.state, same.from_cache) == ("finished", True)
    assert same.result_version == first.result_version
    assert not submit(services, "quick", log=LOG + b"7200,1\n").from_cache
    assert not submit(services, "quick", economics={"life_years": 9}).from_cache
    assert not services.runs.submit(first.study_id, "simulate").from_cache
    assert not services.runs.submit(first.study_id, "size", fresh=True).from_cache
    monkeypatch.setattr(cache, "code_version", lambda: "next release")
    assert not submit(services, "quick").from_cache


def test_the_cache_holds_json_and_survives_damage(services):
    first = ended(services.runs, submit(services, "quick"))
    (job,) = all_jobs(services)
    entries = list(services.store.data.cache.iterdir())
    assert sorted(entry.read_bytes()[4:].decode() for entry in entries) == [f'"{job.id}"', "1"]
    shutil.rmtree(services.store.data.results / job.id)
    assert ended(services.runs, services.runs.retry(first.id)).from_cache is False
    for entry in entries:
        entry.write_bytes(b"\0\0\0\0\x80\x04")
    assert ended(services.runs, services.runs.retry(first.id)).state == "finished"


def test_people_take_turns_and_see_their_place(start_services, monkeypatch):
    services, runs = start_services(parallel_runs=1), {}
    for years, name in enumerate(["ann 1", "ann 2", "ann 3", "bo 1", "cy 1", "bo 2"], 1):
        monkeypatch.setattr(runs_module, "requester", lambda name=name: name.split()[0])
        runs[name] = submit(services, "wait", economics={"life_years": years})
    solving(services, runs["ann 1"])
    places = {name: services.runs.status(run.id).place for name, run in runs.items()}
    assert places == {"ann 1": None, "bo 1": 1, "cy 1": 2, "ann 2": 3, "bo 2": 4, "ann 3": 5}
    let_go(services)
    order = sorted(runs, key=lambda name: ended(services.runs, runs[name]).started_at)
    assert order == ["ann 1", "bo 1", "cy 1", "ann 2", "bo 2", "ann 3"]


def test_a_second_click_is_the_same_run(services):
    run = submit(services, "wait")
    assert services.runs.submit(run.study_id, "size").id == run.id


def test_cancel_keeps_the_best_and_is_never_served_as_finished(services):
    run = submit(services, "hold")
    solving(services, run)
    services.runs.cancel(run.id)
    after = ended(services.runs, run)
    assert (after.state, after.verdict) == ("cancelled", "best when stopped")
    again = services.runs.submit(run.study_id, "size")
    assert again.active
    assert again.number == 2


def test_cancel_before_the_start_or_before_any_result(start_services):
    services = start_services(parallel_runs=1)
    first, second = submit(services, "wait"), submit(services, "quick")
    solving(services, first)
    for run in (second, first):
        services.runs.cancel(run.id)
        after = ended(services.runs, run)
        assert (after.state, after.has_result, after.problems) == ("cancelled", False, ())


def test_cancel_ends_a_solver_that_does_not_listen_with_its_children(services, monkeypatch):
    monkeypatch.setattr(attempt, "GRACE_S", 0.2)
    run = submit(services, "deaf")
    pids = solving(services, run)
    services.runs.cancel(run.id)
    after = ended(services.runs, run)
    assert (after.state, after.verdict) == ("cancelled", "best so far")
    assert until(lambda: all(map(is_gone, pids)))


def test_cancelling_shared_work_leaves_it_to_the_other(services):
    mine, theirs = submit(services, "hold"), submit(services, "hold")
    assert solving(services, mine) == solving(services, theirs)
    services.runs.cancel(mine.id)
    let_go(services)
    assert ended(services.runs, theirs).verdict == "done"
    tidy(services.store, time.time() + 3600)
    after = services.runs.status(mine.id)
    assert (after.state, after.verdict) == ("cancelled", "best so far")
    kept = sorted(file.read_text() for file in services.store.data.results.rglob("*.json"))
    assert kept == ["best so far", "done"]


def test_the_time_limit_ends_a_run_and_keeps_its_best(start_services):
    services = start_services(run_time_limit_s=2)
    after = ended(services.runs, submit(services, "hold"))
    assert (after.state, after.verdict) == ("failed", "best when stopped")
    assert "time limit of 2 s" in after.problems[0].message


def test_the_memory_limit_ends_a_run_and_the_next_one_works(start_services):
    services = start_services(run_memory_limit_mb=200)
    after = ended(services.runs, submit(services, "hog"))
    assert after.state == "failed"
    assert "limit of 200 MB" in after.problems[0].message
    assert ended(services.runs, submit(services, "quick")).state == "finished"


def test_a_killed_solver_leaves_a_failed_run_and_no_child(services):
    run = submit(services, "deaf")
    solver, child = solving(services, run)
    psutil.Process(solver).kill()
    after = ended(services.runs, run)
    assert after.state == "failed"
    assert "Retry" in after.problems[0].message
    assert until(lambda: is_gone(child))


def test_a_partial_result_does_not_pass_for_the_studys_verdict(services):
    run = submit(services, "deaf")
    solver, _ = solving(services, run)
    assert services.runs.verdicts()[run.study_id] == "A run is under way. Best so far: best so far"
    psutil.Process(solver).kill()
    assert ended(services.runs, run).has_result
    assert services.runs.verdicts()[run.study_id] == "The last run failed."


def test_a_finished_run_stays_the_verdict_after_a_cancelled_one(services):
    run = submit(services, "hold")
    let_go(services)
    ended(services.runs, run)
    (services.store.data.root / "go").unlink()
    again = services.runs.submit(run.study_id, "size", fresh=True)
    solving(services, again)
    services.runs.cancel(again.id)
    assert ended(services.runs, again).verdict == "best when stopped"
    assert services.runs.verdicts()[run.study_id] == "done"


def test_a_killed_server_leaves_a_run_to_retry_and_its_queue(start_services):
    idle = start_services(idle=True, parallel_runs=1)
    running, waiting = submit(idle, "hold"), submit(idle, "quick")
    code = "import app.services, time; app.services.Services(settings).start(); time.sleep(300)"
    with program(idle.settings, code) as server:
        (solver,) = solving(idle, running)
        server.kill()
        assert until(lambda: is_gone(solver))
    services = start_services()
    failed = services.runs.status(running.id)
    assert (failed.state, failed.verdict) == ("failed", "best so far")
    assert ended(services.runs, waiting).state == "finished"
    services.store.edit(running.study_id, lambda draft: draft.update(currency="bad"))
    let_go(services)
    retried = ended(services.runs, services.runs.retry(running.id))
    assert (retried.state, retried.draft) == ("finished", running.draft)


def test_a_run_whose_end_cannot_be_saved_at_first_is_not_lost(services, monkeypatch):
    run = submit(services, "wait")
    solving(services, run)
    refused = []

    def full():
        refused.append(True)
        raise DiskFull

    with monkeypatch.context() as patch:
        patch.setattr(services.store.database, "write", full)
        let_go(services)
        until(lambda: len(refused) > 1)
    assert ended(services.runs, run).verdict == "done"


def test_no_run_starts_on_a_full_disk(services, monkeypatch):
    study_id = add_study(services.store)
    monkeypatch.setattr(disk, "RESERVE_BYTES", float("inf"))
    with pytest.raises(DiskFull):
        services.runs.submit(study_id, "size")
    assert services.runs.of_study(study_id) == []


def test_a_copy_has_the_runs_and_they_go_with_the_last_study(services):
    run = ended(services.runs, submit(services, "quick"))
    copy = services.store.duplicate(run.study_id)
    services.store.add_file(copy.id, "trip.csv", io.BytesIO(b"another log"))
    later = time.time() + 40 * 86_400
    services.store.delete(run.study_id)
    tidy(services.store, later)
    assert services.runs.latest(copy.id).result_version == run.result_version
    assert len(list(services.store.data.results.rglob("*.json"))) == 1
    services.store.delete(copy.id)
    tidy(services.store, later)
    assert [*services.store.data.results.iterdir(), *services.store.data.studies.iterdir()] == []


def test_a_new_server_fills_the_examples_and_looking_at_one_saves_nothing(start_services):
    services = start_services(fill_examples=True, prewarm=True)
    let_go(services)
    until(lambda: [job.state for job in all_jobs(services)] == ["finished"] * len(examples()))
    assert min(all_jobs(services), key=lambda job: job.started_at).draft["name"] == "Hopper dredger"
    for example in examples():
        run = services.runs.latest(open_example(services.store, services.runs, example.key).id)
        assert (run.state, run.from_cache, run.kind) == ("finished", True, example.kind)
    fill_cache(services.store, services.runs)
    assert len(all_jobs(services)) == len(examples())
    assert services.store.search() == []


def test_filling_gives_way_to_a_users_run_and_then_goes_on(start_services):
    services = start_services(parallel_runs=1)
    services.runs.prepare(add_study(services.store, currency="hold"), "size")
    until(lambda: all_jobs(services)[0].share)
    run = submit(services, "wait")
    solving(services, run)
    assert all_jobs(services)[0].state == "queued"
    let_go(services)
    assert until(lambda: all_jobs(services)[0].state == "finished")
    assert all_jobs(services)[0].verdict == "done"


def test_a_click_on_an_example_joins_its_filling_and_jumps_the_rest(services):
    fill_cache(services.store, services.runs)
    filling = until(lambda: (job := all_jobs(services)[0]).share and job)
    run = services.runs.latest(open_example(services.store, services.runs, examples()[0].key).id)
    assert (run.state, run.text) == ("running", filling.text)
    solving(
        services,
        services.runs.latest(open_example(services.store, services.runs, examples()[-1].key).id),
    )
    assert [job.state for job in all_jobs(services)].count("running") == 2
    assert services.runs.status(run.id).started_at == filling.started_at
