"""What each mode rule requires of the battery, worked by hand."""

import numpy as np
import pytest
from pytest import approx

from solver.plant import rules as r
from solver.plant.configurations import Configurations
from solver.plant.model import plant_of
from solver.plant.packs import needed_kwh, pack_table, provided_table
from tests.builders import battery, genset, make_study, pack

# Islands.
PORT, STARBOARD, SHIP = range(3)
GENSETS = [
    genset("A", section="port", max_kw=900),
    genset("B", 500, section="port"),
    genset("C", 800, section="starboard"),
]
ANY = {"loss_of": "any_source", "extra_kw": 100, "battery": True}
OTHER = {"loss_of": "other_section", "other_section_share": 0.5, "battery": True}


def table_of(mode, running):
    plant = plant_of(make_study(gensets=GENSETS, modes={"m": mode}))
    on = np.array([[name in running for name in "ABC"]])
    return Configurations(plant, "least_fuel", on=on).table


def required(mode, running, port_kw, starboard_kw):
    held_kw = np.array([[port_kw, starboard_kw, port_kw + starboard_kw]], dtype=float)
    shore_kw, first = np.array([mode.get("shore_kw", 0.0)], dtype=float), np.zeros(1, dtype=int)
    need = r.requirement_table(
        table_of(mode, running), first + 1, held_kw, np.zeros((1, 0)), shore_kw, first, first
    )
    return {(i, column): need[0, i, column] for i, column in np.argwhere(need[0]).tolist()}


@pytest.mark.parametrize(
    ("mode", "running", "load_kw", "expected"),
    [
        ({}, "A", (500, 400), {}),
        # A gives 900 kW at most.
        ({}, "A", (600, 400), {(SHIP, r.DISCHARGE): 100}),
        ({"shore_kw": 60}, "A", (600, 400), {(SHIP, r.DISCHARGE): 40}),
        # Each section could have all of the shore power, but not both at once.
        (
            {"bus_tie": "open", "shore_kw": 150},
            "A",
            (1000, 400),
            {(STARBOARD, r.DISCHARGE): 250, (SHIP, r.DISCHARGE): 100 + 400 - 150},
        ),
        # The rules count A's rating of 1,000 kW.
        ({"online_kw": 1200}, "A", (0, 0), {(SHIP, r.POWER): 200}),
        ({"online_kw": 1200}, "AB", (0, 0), {}),
        ({"min_stored_kwh": 70}, "", (0, 0), {(SHIP, r.STORED): 70}),
        ({"min_stored_kwh": 70, "bus_tie": "open"}, "C", (0, 0), {}),
        # Without A, C's 800 kW is left for 900 + 100.
        ({"reserve": ANY}, "AC", (500, 400), {(SHIP, r.RESERVE): 200}),
        ({"reserve": ANY | {"battery": False}}, "AC", (500, 400), {(SHIP, r.UNMET): 200}),
        # Without the battery, C is 50 kW short of 750 + 100. Without C, the battery carries all.
        ({"reserve": ANY}, "C", (350, 400), {(SHIP, r.UNMET): 50, (SHIP, r.RESERVE): 850}),
        (
            {"reserve": ANY, "bus_tie": "open"},
            "ABC",
            (600, 300),
            {(PORT, r.RESERVE): 700 - 500, (STARBOARD, r.RESERVE): 400},
        ),
        # Port carries 600 + 350 with 1,000 kW, and starboard 700 + 300 with 800 kW.
        ({"reserve": OTHER}, "AC", (600, 700), {(STARBOARD, r.RESERVE): 200}),
    ],
)
def test_requirements(mode, running, load_kw, expected):
    assert required(mode, running, *load_kw) == approx(expected)


@pytest.mark.parametrize(
    ("mode", "running", "allowed", "missing"),
    [
        ({"gensets": ["A", "C"]}, "AC", True, 0),
        ({"gensets": ["A", "C"]}, "AB", False, 0),
        ({"min_gensets": 3}, "C", True, 2),
        ({"min_gensets_per_section": 1}, "AB", True, 1),
        ({"min_gensets_per_section": 1, "min_gensets": 1}, "", True, 2),
    ],
)
def test_rules_on_the_units_alone(mode, running, allowed, missing):
    table = table_of(mode, running)
    assert (table.allowed[1, 0], table.missing[1, 0]) == (allowed, missing)


@pytest.mark.parametrize(
    ("mode", "columns"),
    [
        ({"min_gensets": 1}, set()),
        ({"online_kw": 1}, {r.POWER}),
        ({"min_stored_kwh": 1}, {r.STORED}),
        ({"reserve": ANY}, {r.RESERVE, r.UNMET}),
        ({"reserve": OTHER | {"battery": False}}, {r.UNMET}),
    ],
)
def test_the_columns_that_a_mode_can_require(mode, columns):
    found = r.required_columns(table_of(mode, ""))
    assert [set(np.flatnonzero(row)) - {r.DISCHARGE} for row in found] == [set(), columns]


def test_what_a_pack_provides_and_the_energy_that_it_needs_for_that():
    cells = battery(soc_min=0.2, discharge_efficiency=0.9, discharge_c=2)
    study = make_study(batteries=[cells], modes={"m": {"reserve": ANY | {"endurance_min": 30}}})
    (limits,), rules = pack_table(study, [pack(100, 250)]), r.rules_of(plant_of(study))
    (found,) = provided_table(limits, rules, np.array([1]), np.array([70.0]))
    # 50 kWh above the minimum give the bus 45 kWh, which is 90 kW for half an hour.
    expected = {r.POWER: 200, r.RESERVE: 90, r.DISCHARGE: 180, r.STORED: 70, r.UNMET: 0}
    assert dict(enumerate(found)) == approx(expected)
    needed = getattr(needed_kwh, "py_func", needed_kwh)
    assert needed(limits, 1, r.RESERVE, 90, 0.5) == approx(70)
