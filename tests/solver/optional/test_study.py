"""Which plants a study allows, and the study of each one."""

import pytest

from solver.errors import InputError
from solver.study.plants import (
    TODAY,
    PlantChoice,
    distinct_plants,
    equipment_cost,
    why_impossible,
    with_plant,
)
from tests.builders import genset, make_study, profile, shaft_plant
from tests.solver.optional.ships import optional


def test_identical_units_count_once_and_the_most_valuable_one_is_removed_first():
    costs = {"G1": 100, "G2": 300, "G3": 200}
    study = make_study(gensets=[genset(name, **optional(cost)) for name, cost in costs.items()])
    plants = distinct_plants(study)
    assert [plant.removed for plant in plants] == [(), ("G1", "G2", "G3"), ("G2", "G3"), ("G2",)]
    assert [equipment_cost(study, plant) for plant in plants] == [0, -600, -500, -300]


def test_units_that_a_mode_or_a_section_tells_apart_are_not_identical():
    pair = [genset(name, **optional(100)) for name in ("G1", "G2")]
    assert len(distinct_plants(make_study(gensets=pair))) == 3
    assert len(distinct_plants(make_study(gensets=pair, modes={"quay": {"gensets": ["G1"]}}))) == 4
    sides = [one | {"section": side} for one, side in zip(pair, "ab", strict=True)]
    assert len(distinct_plants(make_study(gensets=sides))) == 4


def test_64_plants_are_allowed_and_more_are_refused():
    gensets = [genset(f"G{i}", 100 * i, **optional(1)) for i in range(1, 8)]
    assert len(distinct_plants(make_study(gensets=gensets[:6]))) == 64
    with pytest.raises(InputError, match=r"128 different plants.*64"):
        distinct_plants(make_study(gensets=gensets))


def test_a_plant_keeps_its_sections_and_its_modes_forget_what_it_lacks():
    study = make_study(
        gensets=[
            genset("G1", section="port", **optional(1)),
            genset("G2", section="starboard"),
            genset("new", 400, section="starboard", **optional(5, today=False)),
        ],
        modes={"dp": {"gensets": ["G1", "new"], "min_gensets": 1}},
    )
    assert [one.name for one in with_plant(study, TODAY).gensets] == ["G1", "G2"]
    without = with_plant(study, PlantChoice(removed=("G1",)))
    assert without.sections == ("port", "starboard")
    assert without.modes["dp"].gensets == ()
    problem = why_impossible(without)
    assert problem.path == ("modes", "dp", "min_gensets")
    assert "“dp” needs 1 genset" in problem.message
    assert why_impossible(with_plant(study, PlantChoice(("new",), ("G1",)))) is None


def test_a_shaft_needs_a_main_engine_or_a_motor():
    fields = shaft_plant(**optional(10))
    fields["main_engines"][0] |= optional(20)
    study = make_study(**fields)
    impossible = [p.removed for p in distinct_plants(study) if why_impossible(with_plant(study, p))]
    assert impossible == [("ME1", "centre shaft machine")]


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"gensets": [genset(optional={"today": True})]}, ("gensets", 0, "optional", "cost")),
        ({"gensets": [genset(**optional(-1))]}, ("gensets", 0, "optional", "cost")),
        ({"simulation": {"removed": ["G1"]}}, ("simulation", "removed")),
        (
            {
                "gensets": [genset(), genset("new", **optional(1, today=False))],
                "profiles": [profile(read={"gensets": {"DG2": "new"}})],
            },
            ("profiles", 0, "read", "gensets"),
        ),
    ],
)
def test_a_mistake_is_reported_at_its_field(fields, path):
    with pytest.raises(InputError) as error:
        make_study(**fields)
    assert [problem.path for problem in error.value.problems] == [path]
