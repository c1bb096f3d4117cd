"""Results of every shape, made by hand so that no solver has to run."""

from dataclasses import replace

import numpy as np

from solver.evaluate.assemble import make_result
from solver.evaluate.assess import assess_design, assess_outcome
from solver.results.result import BASELINE, controller_key, design_key
from solver.results.summary import (
    CaseRow,
    ControllerCheck,
    SimulationDetail,
    SizePoint,
    SizingDetail,
    UnderController,
)
from solver.results.verdict import design_sentence
from tests.builders import (
    battery,
    genset,
    make_load,
    make_schedule,
    make_study,
    pack,
    profile,
    shaft_plant,
)

LOAD_KW = [400, 1100, 900, 400]


def sized(study, baseline_schedules, schedules_by_battery, details=None, **fields):
    baseline = baseline_schedules and assess_outcome(
        study, "No battery", baseline_schedules, strict=False
    )
    designs, kept = [], {BASELINE: baseline_schedules} if baseline else {}
    for name, schedules in schedules_by_battery.items():
        detail = (details or {}).get(name, SizingDetail())
        kept[design_key(len(designs))] = schedules
        designs.append(assess_design(study, name, schedules, baseline, strict=False, sizing=detail))
    loads = list({s.load.name: s.load for s in schedules}.values())
    return make_result(study, loads, "size", baseline, designs, kept, **fields)


def changed(result, **fields):
    return replace(result, summary=result.summary.model_copy(update=fields))


def pair_study(names=("G1", "G2"), name="B", **fields):
    """Two 1,000 kW gensets, and four hours that come round 1,000 times a year for ten years."""
    defaults = {
        "gensets": [genset(names[0]), genset(names[1])],
        "batteries": [battery(name, soc_min=0.1, soc_max=0.9, cycle_life=10_000, wh_per_kg=100)],
        "profiles": [profile(runs_per_year=1000)],
        "economics": {"life_years": 10},
    }
    return make_study(**defaults | fields)


def without_battery(load):
    return make_schedule(load, [[400, 550, 900, 400], [0, 550, 0, 0]], looped=True)


def with_battery(load, name="B"):
    """200 kWh shaves the peak, so the second genset never starts: 20 t of idle fuel a year."""
    return make_schedule(
        load,
        [[500, 1000, 900, 400], [0, 0, 0, 0]],
        battery_kw=[-100, 100, 0, 0],
        packs=[pack(200, 100, name)],
        start_kwh=[50],
        looped=True,
    )


def paying(names=("G1", "G2"), name="B", **fields):
    """Costs 100,000 and saves 20,000 a year."""
    study, load = pair_study(names, name, **fields), make_load(LOAD_KW)
    scan = [
        SizePoint(capacity_kwh=kwh, converter_kw=kwh / 2, lifetime_cost=cost, npv=npv)
        for kwh, cost, npv in [(0, 6.6e6, 0), (100, None, None), (200, 6.5e6, 1e5), (400, 6.6e6, 0)]
    ]
    detail = SizingDetail(scan=scan, limited_by="peak power", why="Why.", proof="Proved.")
    case = CaseRow(
        year="Busy",
        prices="Dear",
        baseline_cost=9e6,
        battery=name,
        capacity_kwh=300,
        lifetime_cost=8.8e6,
        npv=2e5,
        payback_years=4,
        regret=15_000,
    )
    schedules = {name: [with_battery(load, name)]}
    return sized(study, [without_battery(load)], schedules, {name: detail}, cases=[case])


def checked(*faults):
    """`paying`, under a controller that burns 25 kWh more in each run: 5 t a year."""
    result = paying()
    study, (load,), (optimum,) = result.study, result.loads, result.summary.designs
    schedule = with_battery(load)
    schedule = replace(schedule, genset_kw=np.array([[525.0, 1000, 900, 400], [0, 0, 0, 0]]))
    (year,) = optimum.totals
    totals = [year.model_copy(update={"fuel_t": year.fuel_t + 5, "fuels_t": [year.fuel_t + 5]})]
    own = {"sequence": [["G1"], ["G1", "G2"]], "start_load": 0.8, "stop_load": 0.4}
    detail = SimulationDetail(
        settings={"modes": {}, "other_modes": own | {"battery_kw": 100}},
        share_of_optimum=0.5,
        rejected_because=list(faults),
    )
    figures = {"npv": 50_000, "payback_years": 100 / 15}
    run = optimum.model_copy(
        update=figures
        | {"totals": totals, "fuel_t_per_year": 645, "break_even_project_cost": 150_000}
        | {"lifetime_cost": optimum.lifetime_cost + 50_000, "sizing": None}
        | {"strategy": "power_management", "simulation": detail}
    )
    check = ControllerCheck(
        runs=[run], headline=None if faults else 0, tuning_h=4, held_out_h=0, note="Tuned."
    )
    under = UnderController(strategy=run.strategy, share_of_optimum=0.5, **figures)
    design = optimum.model_copy(
        update={"check": check, "under_controller": None if faults else under}
    )
    result = replace(result, schedules={**result.schedules, controller_key(0): [schedule]})
    return changed(result, designs=[design], verdict=design_sentence(study, design))


def none_pays():
    schedules = [without_battery(make_load(LOAD_KW))]
    detail = SizingDetail(break_even_cost_per_kwh=310)
    return sized(pair_study(), schedules, {"B": schedules}, {"B": detail})


def no_baseline():
    return sized(pair_study(), None, {"B": [with_battery(make_load(LOAD_KW))]})


def one_step():
    load = make_load([400])
    resting = make_schedule(load, [400], battery_kw=[0], packs=[pack()], start_kwh=[50])
    return sized(make_study(), [make_schedule(load, [400])], {"B": [resting]})


def twelve_gensets():
    gensets = [genset(f"Diesel generator number {i + 1}", 1000 + 100 * (i % 4)) for i in range(12)]
    study = make_study(gensets=gensets, profiles=[profile(runs_per_year=100)])
    genset_kw = np.tril(np.full((12, 12), 600.0)).T
    load = make_load(genset_kw.sum(axis=0))
    resting = make_schedule(
        load, genset_kw, battery_kw=np.zeros(12), packs=[pack()], start_kwh=[50]
    )
    return sized(study, [make_schedule(load, genset_kw)], {"B": [resting]})


def two_sections():
    """In the second hour port feeds starboard; in the third the ship lies on shore power."""
    study = make_study(
        gensets=[genset("G1", section="port"), genset("G2", section="starboard")],
        modes={"transit": {}, "quay": {"shore_kw": 500}},
    )
    load = make_load([[300, 300, 50], [200, 200, 50]], mode=np.array([1, 1, 2]))
    shore = {"shore_kw": [[0, 0, 50], [0, 0, 50]]}
    plain = make_schedule(load, [[300, 300, 0], [200, 200, 0]], **shore)
    hybrid = make_schedule(
        load,
        [[300, 450, 0], [250, 0, 0]],
        battery_kw=[[0, 0, 0], [-50, 50, 0]],
        packs=[pack(), pack(section=1)],
        start_kwh=[50, 20],
        **shore,
    )
    return sized(study, [plain], {"B": [hybrid]})


def long_log(steps=345_600, spike_at=200_003):
    """Twelve days at 3 s round 500 kW, with one sample of 987 kW."""
    kw = np.random.default_rng(1).uniform(450, 550, steps).round()
    kw[spike_at] = 987
    load = make_load(kw, step_s=3)
    study = make_study(profiles=[profile(days_per_year=360)])
    battery_kw = np.where(np.arange(steps) % 2, 10.0, -10.0)
    hybrid = make_schedule(load, kw - battery_kw, battery_kw, [pack()], [50])
    return sized(study, [make_schedule(load, kw)], {"B": [hybrid]})


def one_shaft(**fields):
    """An hour each of PTI, PTO, boost and mechanical drive. The shaft machine is 80% efficient."""
    study = pair_study(**shaft_plant(efficiency=0.8) | fields)
    load = make_load([100] * 4, shaft_kw=np.array([[80.0, 1000, 2080, 1000]]))
    plain = make_schedule(
        load,
        [[100, 100, 200, 100], [80, 1000, 2000, 1000]],
        machine_kw=[0, 0, -100, 0],
        looped=True,
    )
    hybrid = make_schedule(
        load,
        [[200, 0, 100, 100], [0, 1250, 2000, 1000]],
        battery_kw=[0, -100, 100, 0],
        packs=[pack(200, 100)],
        start_kwh=[50],
        machine_kw=[-100, 200, -100, 0],
        looped=True,
    )
    return sized(study, [plain], {"B": [hybrid]})


def no_gensets():
    """PTO carries the switchboard, until the battery takes over and drives the propeller too."""
    study = pair_study(**shaft_plant(efficiency=0.8) | {"gensets": []})
    load = make_load([40, 40], shaft_kw=np.array([[1000.0, 32]]))
    plain = make_schedule(load, [1050, 82], machine_kw=[40, 40], looped=True)
    hybrid = make_schedule(
        load, [1150, 0], [-80, 80], [pack(200, 100)], [50], machine_kw=[120, -40], looped=True
    )
    return sized(study, [plain], {"B": [hybrid]})


def dual_fuel(**fields):
    """`paying`, on gas at 500 a tonne. An engine slips 4 kg an hour, and burns 2 g/kWh of MGO."""
    gas = {"fuel": "gas", "pilot": {"g_kwh": 2}, "methane_slip_g_kwh": {50: 8, 100: 4}}
    fuels = [{"name": "gas", "type": "LNG", "price_per_t": 500}]
    return paying(gensets=[genset("G1", **gas), genset("G2", **gas)], fuels=fuels, **fields)


KINDS = [paying, checked, none_pays, no_baseline, one_step, twelve_gensets, two_sections]
KINDS += [one_shaft, no_gensets, dual_fuel]
