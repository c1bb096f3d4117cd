"""Writes the files of one release, from synthetic studies. Never run it again for that release.

In a checkout of the release: PYTHONPATH=. python PATH/TO/make_fixtures.py NEW_FOLDER
"""

import json
import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import yaml
from interface import describe

import solver
from app.jobs.runner import Runner
from app.server import create_server
from app.services import Services
from app.settings import Settings
from app.store.archive import export_archive
from app.store.backup import backup

TRIP = "time_s,load_kw\n0,200\n3600,200\n7200,600\n10800,600\n"
GENSET = {"name": "G1", "rated_kw": 1000, "fuel_curve": {"idle_kg_h": 20, "slope_kg_kwh": 0.2}}
BATTERY = {"name": "B", "cost_per_kwh": 10, "charge_c": 1, "discharge_c": 1}
COMMON = {
    "batteries": [BATTERY],
    "profiles": [{"name": "trip", "file": "trip.csv", "runs_per_year": 1000}],
    "fuel": {"prices": [{"per_t": 1000}]},
    "economics": {"life_years": 1},
}
SIZE = COMMON | {"gensets": [GENSET], "batteries": [BATTERY | {"fixed_capacity_kwh": 400}]}
MARKETS = [{"name": f"Fuel at {p}", "prices": [{"per_t": p}]} for p in (500, 1500, 2000)]
STRATEGIES = [{"name": "load_smoothing"}, {"name": "economic_ems"}]
STUDIES = {
    "size": SIZE,
    "cases": SIZE | {"sizing": {"cases": {"price_sets": MARKETS}}},
    "sections": SIZE
    | {"gensets": [GENSET | {"section": "port"}, GENSET | {"name": "G2", "section": "starboard"}]},
    "simulate": COMMON
    | {"gensets": [GENSET], "simulation": {"capacity_kwh": [100, 200], "strategies": STRATEGIES}},
    "electric": COMMON | {"all_electric": {"recharge_kw": 1000}},
}


def kind_of(name):
    return "simulate" if name == "simulate" else "size"


def write_results(folder):
    (folder / "studies").mkdir(parents=True)
    (folder / "studies/trip.csv").write_text(TRIP)
    for name, fields in STUDIES.items():
        path = folder / f"studies/{name}.yaml"
        path.write_text(yaml.safe_dump({"name": name} | fields))
        method = solver.simulate_battery if name == "simulate" else solver.size_battery
        solver.write_result(method(solver.read_study(path)), folder / name)


def work(runner, jobs=100):
    while jobs and runner.work():
        jobs -= 1


def write_store(settings, trip, out):
    with closing(Services(settings)) as services:
        store, runs = services.store, services.runs
        # As a server with workers does. It names the queue in Redis.
        store.database.secret("identity")

        def submit(name, title):
            study = store.create({"name": title} | STUDIES[name])
            with trip.open("rb") as content:
                store.add_file(study.id, "trip.csv", content)
            return runs.submit(study.id, kind_of(name), fresh=True)

        done = {name: submit(name, name) for name in STUDIES}
        runner, worker = Runner(store, settings), Runner(store, settings, spread=2)
        with closing(runner.pool), closing(worker.pool):
            work(runner)
            runs.tune(done["size"].id, 0)
            work(runner)
            runs.pin(done["size"].id)
            with (out / "archive.zip").open("w+b") as archive:
                export_archive(store, done["size"].study_id, archive)
            backup(settings, out / "backup.zip")

            # The upgrade finds this run split in two parts, of which one is done.
            submit("cases", "split cases")
            work(worker, jobs=2)
        for name in ("size", "simulate", "electric"):
            submit(name, f"queued {name}")


def main(out):
    out.mkdir()
    with tempfile.TemporaryDirectory() as temporary:
        results, data, copy = (Path(temporary, name) for name in ("results", "data", "copy"))
        write_results(results)
        shutil.make_archive(out / "results", "zip", results)
        quiet = {"prewarm": False, "fill_examples": False}
        write_store(Settings(data_dir=data, **quiet), results / "studies/trip.csv", out)
        shutil.make_archive(out / "data", "zip", data)
        # A server runs the queued jobs, so it gets a copy. The password adds the login routes.
        shutil.copytree(data, copy)
        server = create_server(Settings(data_dir=copy, password="synthetic", **quiet))
        with closing(server.extensions["keelwatt"]):
            (out / "interface.json").write_text(json.dumps(describe(server), indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
