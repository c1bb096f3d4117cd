"""A reason for rejection never gives the same figure for the value and for its limit."""

import pytest

from solver.results.summary import SimulationDetail
from solver.simulate import criteria
from tests.components import samples


def reasons(changes, **limits):
    result = samples.paying(simulation={"capacity_kwh": [200], **limits})
    simulated = {"simulation": SimulationDetail(), **changes}
    design = result.summary.designs[0].model_copy(update=simulated)
    (judged,) = criteria.judge(result.study, [design], result.summary.baseline)
    return judged.simulation.rejected_because


@pytest.mark.parametrize(
    ("share", "said"), [(1.04e-4, "0.0104%"), (1.00002e-4, "0.0100002%"), (0.0234, "2.34%")]
)
def test_unserved_load_just_over_the_limit(monkeypatch, share, said):
    monkeypatch.setattr(criteria, "serves_load", lambda *_: False)
    monkeypatch.setattr(criteria, "unserved_share", lambda *_: share)
    expected = f"It leaves {said} of the load unserved, and 0.01% is allowed."
    assert expected in " ".join(reasons({}, max_unserved=1e-4))


def test_a_payback_just_beyond_the_life():
    found = reasons({"life_years": 5.0, "payback_years": 5.02}, payback_within_life=True)
    assert "It takes 5.02 years to pay back, and lasts 5 years." in found
