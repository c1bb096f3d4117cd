"""“Try a smaller genset”."""

import pytest

from app.editor import edits
from solver.errors import InputError
from solver.study.parse import parse_study


@pytest.fixture
def draft():
    large = {"rated_kw": 1100, "min_kw": 110, "maintenance_per_h": 8, "min_up_min": 20}
    return {
        "profiles": [{"activities": [{"duration_min": 10, "load_kw": 50}]}],
        "gensets": [{"rated_kw": 2000, "optional": {"cost": 5}}, large],
        "modes": {"quay": {"gensets": ["G2"]}, "silent": {"gensets": []}},
    }


def test_a_candidate_is_scaled_from_the_smallest_genset_and_its_price_is_marked(draft):
    notice = edits.apply(draft, {"do": "candidate", "choice": "Cat C18"})
    study = parse_study(draft)
    new = study.gensets[2]
    assert (new.rated_kw, new.min_kw, new.maintenance_per_h, new.min_up_min) == (550, 55, 4, 20)
    assert (new.optional.today, new.optional.cost) == (False, pytest.approx(550 * 550, rel=2e-3))
    assert "gensets.2.optional.cost" in study.assumed
    assert [mode.gensets for mode in study.modes.values()] == [("G2", "Cat C18"), ()]
    assert "quay" in notice.text


def test_in_another_currency_the_price_is_asked_for(draft):
    draft["currency"] = "NOK"
    edits.apply(draft, {"do": "candidate", "choice": ""})
    assert draft["gensets"][2]["rated_kw"] == 550
    with pytest.raises(InputError) as error:
        parse_study(draft)
    assert error.value.problems[0].path == ("gensets", 2, "optional", "cost")


def test_copying_a_gensets_figures_does_not_make_the_others_optional(draft):
    edits.apply(draft, {"do": "copy_to", "path": ["gensets", 0], "to": [1]})
    assert draft["gensets"][1] == {"name": "G2", "rated_kw": 2000}
