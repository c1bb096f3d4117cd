"""What a result says about the fields that its study leaves out."""

import pytest

from solver.sizing.once import size_once
from tests.builders import battery, genset, make_load, make_study


def summary(kw=(100,) * 4, step_s=3600, mode=0, cells=(), **fields):
    study = make_study(batteries=[battery(**{"cost_per_kwh": 0.15, **dict(cells)})], **fields)
    return size_once(study, [make_load(kw, step_s, mode=mode)], proof=False).summary


def having(word, sentences):
    return [sentence for sentence in sentences if word in sentence]


def test_free_installation_is_a_warning_only_if_the_battery_pays():
    (warning,) = having("installation", summary().warnings)
    assert "40 EUR" in warning
    assert not having("installation", summary(cells={"installation_cost": 1}).warnings)
    losing = summary(cells={"fixed_capacity_kwh": 900})
    assert not having("installation", losing.warnings)
    assert having("Installing", losing.assumptions)


@pytest.mark.parametrize(("step_s", "warnings"), [(3600, 0), (1800, 1)])
def test_more_than_twelve_starts_a_day(step_s, warnings):
    found = summary([100, 0], step_s, cells={"cost_per_kwh": 500}).warnings
    assert ["G1 starts 24 times" in w for w in having("starts", found)] == [True] * warnings


def test_a_battery_smaller_than_any_on_sale():
    assert having("30 kWh is", summary([10] * 4).warnings)
    assert not having("on sale", summary([10] * 4, cells={"min_capacity_kwh": 5}).warnings)
    fixed = summary(cells={"fixed_capacity_kwh": 100, "min_capacity_kwh": 150})
    assert fixed.designs[0].capacity_kwh == 100
    assert having("150 kWh", fixed.warnings)


def test_costs_and_rules_that_are_left_out_are_assumptions():
    said = summary(
        gensets=[genset("G1", start_cost=1), genset("G2")],
        modes={"transit": {}, "dp": {"min_gensets": 1}, "unused": {}},
        mode=[1, 1, 2, 2],
    ).assumptions
    (maintenance,), (start,), (rules,) = (having(w, said) for w in ("mainten", "start", "rules"))
    assert "the gensets" in maintenance
    assert ("G1" in start, "G2" in start) == (False, True)
    assert [name in rules for name in ("transit", "dp", "unused")] == [True, False, False]
