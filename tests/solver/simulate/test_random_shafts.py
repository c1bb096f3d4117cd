"""What every controller must hold, on seeded random plants with shafts."""

from dataclasses import replace

import numpy as np
import pytest

from solver.audit.run import audit
from solver.simulate.designs import plans
from solver.simulate.runner import Simulator
from solver.study.strategies import strategies
from tests.builders import battery, genset, make_load, make_study, profile
from tests.solver.simulate.test_random_loads import first_run

STEPS = 120


def random_case(seed):
    rng = np.random.default_rng(seed)

    def one_of(*values):
        return values[rng.integers(len(values))]

    def engine(name, rated_kw, **fields):
        limits = {
            "min_kw": one_of(0, 0.2 * rated_kw),
            "max_kw": one_of(rated_kw, 0.9 * rated_kw),
            "min_up_min": one_of(0, 10),
            "min_down_min": one_of(0, 5),
            "ramp_kw_min": one_of(None, None, 0.3 * rated_kw),
        }
        return genset(name, rated_kw, **limits, **fields)

    sections = one_of([None], [None], ["A", "B"])
    count = one_of(0, 1, 2) if len(sections) == 1 else 2
    gensets = [engine(f"G{n}", 400, section=sections[n % len(sections)]) for n in range(count)]
    mains, shafts = [], []
    for s in range(one_of(1, 2)):
        own = [engine(f"M{s}{n}", one_of(800, 1200)) for n in range(one_of(1, 1, 2))]
        machine = {
            "rated_kw": one_of(200, 500),
            "efficiency": one_of(0.95, {20: 0.85, 60: 0.94, 100: 0.95}),
            "modes": one_of(["pto"], ["pti"], ["pto", "pti"], ["pto", "pti"]),
            "pto_band_kw": one_of(None, None, (100, 700)),
            "section": sections[s % len(sections)],
        }
        mains += own
        shafts.append(
            {
                "name": f"shaft {s}",
                "main_engines": [main["name"] for main in own],
                "gearbox_efficiency": one_of(1, 0.97),
                "shaft_machine": one_of(machine, machine, machine, None),
            }
        )
    reserve = {"loss_of": "any_source", "battery": one_of(True, False), "endurance_min": 5}
    modes = {
        "quiet": {"main_engines": [], "gensets": one_of(None, []), "shore_kw": one_of(0, 150)},
        "work": {"min_main_engines": one_of(0, 1), "reserve": one_of(None, reserve)},
        "split": {"bus_tie": "open" if len(sections) > 1 else "closed"},
    }
    propulsion = {
        "electric_below_kw": one_of(None, 0, 300),
        "pto_load": one_of(0, 0.7),
        "boost_load": one_of(0.8, 1),
        "pti_from_gensets": one_of(True, False),
        "soc_high": one_of(None, 0.6),
    }
    names = list(strategies())
    study = make_study(
        gensets=gensets,
        main_engines=mains,
        shafts=shafts,
        modes=modes,
        batteries=[battery(charge_c=2, discharge_c=3, charge_efficiency=0.95, soc_min=0.1)],
        profiles=[profile(load={"A": "a", "B": "b"}) if len(sections) > 1 else profile()],
        simulation={
            "capacity_kwh": one_of(30, 300),
            "strategies": [names[seed % len(names)]],
            "propulsion": propulsion,
        },
    )

    def wandering(rows, low, top_kw):
        level = np.repeat(rng.uniform(low, 1, (rows, STEPS // 10)) ** 3, 10, axis=1)
        return level * rng.normal(1, 0.05, level.shape) * top_kw

    load = make_load(
        wandering(len(sections), -0.4, 300),
        one_of(5, 60, 900),
        mode=np.repeat(rng.integers(0, 4, STEPS // 20), 20),
        shaft_kw=np.maximum(0, wandering(len(shafts), -0.2, 1400)),
    )
    return study, plans(study)[0], load


@pytest.mark.parametrize("seed", range(48))
def test_the_physics_hold_and_no_engine_runs_against_the_mode(seed):
    study, plan, load = random_case(seed)
    simulator = Simulator(study, [load])
    schedules = [*simulator.run(plan.packs, plan.strategy, plan.settings), *simulator.all_running()]
    # A breach of physics raises.
    broken = {finding.rule for finding in audit(study, schedules, strict=False)}
    assert not broken & {"gensets", "main_engines", "min_main_engines"}


@pytest.mark.parametrize("seed", range(8))
def test_changing_the_propellers_future_never_changes_the_past(seed):
    study, plan, load = random_case(seed)
    now = STEPS // 2 + 5
    changed = replace(load, shaft_kw=np.where(np.arange(STEPS) < now, load.shaft_kw, 900.0))
    for first, second in zip(
        *(first_run(study, plan, one) for one in (load, changed)), strict=True
    ):
        assert np.array_equal(first[:, :now], second[:, :now])
