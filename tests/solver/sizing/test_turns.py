"""Identical gensets share the starts, at no cost."""

import pytest
from pytest import approx

from solver.audit.run import audit
from solver.sizing.once import size_once
from tests.builders import genset, make_load, make_study, profile


@pytest.mark.parametrize(
    ("kw", "fields", "starts", "fuel_kg"),
    [
        ([500, 0] * 4, {}, [2, 2], 4 * 120),
        # One genset could run all the time, and leave the four starts to the other.
        ([500, 1500] * 4, {}, [2, 2], 4 * (120 + 340)),
        ([500, 0] * 3, {}, [1, 2], 3 * 120),
        ([500, 500, 0, 0] * 4, {"min_up_min": 120, "min_down_min": 120}, [2, 2], 8 * 120),
    ],
)
def test_within_a_profile(kw, fields, starts, fuel_kg):
    study = make_study(gensets=[genset("G1", **fields), genset("G2", **fields)])
    result = size_once(study, [make_load(kw)], proof=False)
    for outcome in (result.summary.baseline, result.summary.designs[0]):
        assert sorted(outcome.starts_per_year.values()) == starts
        assert outcome.lifetime_cost == approx(fuel_kg)
    assert not audit(study, result.schedules["baseline"], strict=True)


def test_between_profiles():
    study = make_study(gensets=[genset("G1"), genset("G2")], profiles=[profile("a"), profile("b")])
    result = size_once(study, [make_load([500, 0], name=name) for name in "ab"], proof=False)
    assert result.summary.baseline.starts_per_year == {"G1": 1, "G2": 1}
