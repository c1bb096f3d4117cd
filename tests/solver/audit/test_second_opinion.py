"""The audit and the methods each state the mode rules. The two statements must agree."""

import ast
import math

import numpy as np
import pytest

from solver.audit import breaches, modes
from solver.audit.modes import check_modes
from solver.audit.peaks import check_peaks
from solver.audit.shafts import machines_at_peak
from solver.plant import rules as r
from solver.plant.configurations import Configurations
from solver.plant.model import plant_of
from solver.plant.packs import pack_table, provided_table
from tests.builders import battery, genset, make_load, make_schedule, make_study, pack
from tests.conftest import ROOT
from tests.solver.plant.plants import in_a_row

STEPS, MODES, UNITS = 12, 3, 5
TOLERANCE = 1e-6
KINDS = modes.MIN_GENSETS, modes.ONLINE, modes.MIN_STORED, modes.RESERVE, breaches.PEAK


def random_mode(rng):
    reserve = {
        "loss_of": str(rng.choice(["any_source", "other_section"])),
        "extra_kw": rng.uniform(0, 200),
        "other_section_share": rng.uniform(0, 1),
        "battery": bool(rng.random() < 0.7),
        "endurance_min": float(rng.choice([0, 10, 60])),
    }
    rules = {
        "min_gensets": int(rng.integers(1, 4)),
        "min_gensets_per_section": 1,
        "online_kw": rng.uniform(0, 2000),
        "min_stored_kwh": rng.uniform(0, 600),
        "shore_kw": rng.uniform(0, 300),
        "reserve": reserve,
    }
    return {name: value for name, value in rules.items() if rng.random() < 0.6}


def random_case(rng):
    """One to four buses, whose ties open one by one, with any number of packs on each."""
    gensets = [
        genset(f"G{u}", kw, max_kw=kw * rng.uniform(0.7, 1), section="ps"[u % 2])
        for u, kw in enumerate(rng.uniform(400, 1500, UNITS))
    ]
    study = make_study(
        gensets=gensets,
        modes={f"m{m}": random_mode(rng) for m in range(MODES)},
        batteries=[battery(soc_min=0.2, discharge_efficiency=0.9, discharge_c=2)],
    )
    buses = int(rng.integers(1, 5))
    ties_kw = rng.choice([0, math.inf], (buses - 1, MODES + 1))
    plant = in_a_row(plant_of(study), rng.integers(0, buses, UNITS), ties_kw)
    packs = [
        pack(rng.uniform(50, 600), rng.uniform(50, 900), section=int(bus))
        for bus in rng.integers(0, buses, rng.integers(0, 4))
    ]
    return study, plant, packs


def shortfalls_by_requirements(plant, schedule, limits, policy):
    """In the order of `KINDS`."""
    mode, first = schedule.load.mode.astype(int), np.zeros(1, dtype=int)
    table = Configurations(plant, policy, on=schedule.genset_on.T.copy()).table
    held_kw = plant.by_island(schedule.load.held_kw)
    shore_kw = np.array(plant.shore.max_kw, dtype=float)[mode]
    (short,) = r.requirement_table(table, mode, held_kw, np.zeros((1, 0)), shore_kw, first, first)
    for one, rows, kwh in zip(schedule.packs, limits, schedule.stored_kwh, strict=True):
        short[plant.members[:, one.section]] -= provided_table(rows, table.rules, mode, kwh)[0]
    worst = np.maximum(0, short.max(axis=0))
    reserve_kw = max(worst[r.RESERVE], worst[r.UNMET])
    return (
        table.missing[mode[0], 0],
        worst[r.POWER],
        worst[r.STORED],
        reserve_kw,
        worst[r.DISCHARGE],
    )


@pytest.mark.parametrize("seed", range(60))
def test_both_statements_find_the_same_shortfalls(seed):
    rng = np.random.default_rng(seed)
    study, plant, packs = random_case(rng)
    limits = pack_table(study, packs)
    for _ in range(STEPS):
        load_kw = rng.uniform(-50, 2000, (len(plant.buses), 1)) / len(plant.buses)
        schedule = make_schedule(
            make_load(load_kw, mode=rng.integers(0, MODES + 1)),
            rng.random(UNITS) < rng.uniform(-0.2, 1.2),
            np.zeros(len(packs)),
            packs,
            [rng.uniform(0.1, 1) * one.capacity_kwh for one in packs],
        )
        policy, log = rng.choice(["by_rating", "least_fuel"]), breaches.new_log(len(modes.MESSAGES))
        machines = machines_at_peak(plant, schedule, policy == "by_rating")
        check_modes(log, plant, schedule, limits, machines, TOLERANCE)
        check_peaks(log, plant, schedule, limits, machines, policy == "by_rating", TOLERANCE)
        *audited, peak_kw = log[list(KINDS), breaches._AMOUNT]
        *required, discharge_kw = shortfalls_by_requirements(plant, schedule, limits, policy)
        assert audited == pytest.approx(required, abs=1e-5)
        if plant.operated[schedule.load.mode[0]].sum() <= 2:
            assert peak_kw == pytest.approx(discharge_kw, abs=1e-5)
        else:
            # The requirements share the shore among one island or all, and not among two of three.
            assert peak_kw >= discharge_kw - 1e-5


def test_the_audit_and_the_tally_import_neither_the_rules_nor_the_cost_curves():
    files = [*(ROOT / "solver" / "audit").glob("*.py"), ROOT / "solver" / "evaluate" / "tally.py"]
    imported = {
        name
        for file in files
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.ImportFrom)
        for name in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
    }
    assert "solver.plant.model" in imported
    assert not imported & {f"solver.plant.{n}" for n in ("rules", "cost_curve", "configurations")}
