"""A plant that cannot meet a rule is told which rule, and by how much."""

import pytest

from solver.errors import InputError
from solver.sizing.once import diesel_only
from tests.builders import make_load, make_study

ANY_SOURCE = {"loss_of": "any_source"}


# One genset of 1,000 kW and a load of 300 kW. Losing the genset leaves all 300 kW uncovered.
@pytest.mark.parametrize(
    ("mode", "field", "facts"),
    [
        ({"online_kw": 1250}, "online_kw", ("250 kW", "power online")),
        ({"online_kw": 1100, "reserve": ANY_SOURCE}, "reserve", ("300 kW", "reserve")),
        ({"online_kw": 1400, "reserve": ANY_SOURCE}, "online_kw", ("400 kW", "power online")),
        (
            {"gensets": [], "shore_kw": 300, "min_stored_kwh": 70},
            "min_stored_kwh",
            ("70 kWh", "stored energy"),
        ),
    ],
)
def test_the_message_names_the_rule_that_is_missed_by_most(mode, field, facts):
    with pytest.raises(InputError) as raised:
        diesel_only(make_study(modes={"m": mode}), [make_load([300, 300], mode=1)])
    (problem,) = raised.value.problems
    assert problem.path == ("modes", "m", field)
    assert all(fact in problem.message for fact in facts)
