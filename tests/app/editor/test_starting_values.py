"""How proposed values follow the edits of a study."""

import io
import json

import pytest

from app.editor.session import EditSession
from app.server import create_bare_server
from app.settings import Settings
from tests.metered_log import CURVES, write_metered_log

TOTAL = b"time_s,load_kw\n0,400\n60,900\n120,500\n"


@pytest.fixture
def opened(tmp_path):
    """Gives a function that edits a study, and returns its draft."""
    server = create_bare_server(Settings(data_dir=tmp_path, fill_examples=False, prewarm=False))
    store = server.extensions["keelwatt"].store

    def open_study(draft, log=TOTAL):
        study = store.create(draft)
        store.add_file(study.id, "a.csv", io.BytesIO(log))

        def send(*edits):
            session = EditSession(study.id, {})
            session.apply_edits(list(edits))
            send.problems = session.checked()[1]
            return session.draft

        return send

    with server.app_context():
        yield open_study
    server.extensions["keelwatt"].close()


ATTACH = {"do": "attach", "files": ["a.csv"]}


def typed(text, *path, kind="number"):
    return {"do": "type", "path": list(path), "text": text, "kind": kind}


def put(value, *path):
    return {"do": "put", "path": list(path), "json": json.dumps(value)}


def test_untouched_values_follow_a_rating_and_entered_or_cleared_ones_stay(opened):
    send = opened({})
    assert send(ATTACH)["gensets"][0]["maintenance_per_h"] == 3.75
    draft = send(
        typed("7", "gensets", 0, "start_cost"),
        typed("", "gensets", 0, "min_kw"),
        typed("1000", "gensets", 0, "rated_kw"),
    )
    first, second = draft["gensets"][:2]
    assert (first["maintenance_per_h"], first["start_cost"], "min_kw" in first) == (7.5, 7, False)
    assert (second["rated_kw"], second["start_cost"]) == (500, 10)
    # 100,000 x 2^0.8
    assert draft["batteries"][0]["installation_cost"] == 170_000
    assert "gensets.0.rated_kw" not in draft["assumed"]


def test_a_rating_that_is_cleared_and_typed_again_keeps_its_values(opened):
    send = opened({})
    draft = send(ATTACH, *(typed(text, "gensets", 0, "rated_kw") for text in ("", "x", "800")))
    assert draft["gensets"][0]["maintenance_per_h"] == 6


def test_assumed_prices_wait_for_the_exchange_rate_and_follow_it(opened):
    send = opened({})
    send(ATTACH, typed("NOK", "currency", kind="text"))
    assert [problem.path for problem in send.problems] == [("economics", "per_eur")]
    draft = send(typed("10", "economics", "per_eur"))
    assert draft["gensets"][0]["maintenance_per_h"] == 37.5
    assert draft["batteries"][0]["installation_cost_per_kwh"] == 6000
    assert "37.5 NOK" in draft["assumed"]["gensets.0.maintenance_per_h"]


def test_items_added_later_get_starting_values(opened):
    send = opened({})
    adds = ({"do": "add", "path": [kind]} for kind in ("gensets", "batteries"))
    draft = send(ATTACH, *adds, typed("200", "gensets", 3, "rated_kw"))
    assert (draft["gensets"][3]["start_cost"], draft["gensets"][3]["min_up_min"]) == (4, 30)
    assert draft["batteries"][3]["installation_cost"] == draft["batteries"][0]["installation_cost"]


def test_the_values_of_one_chemistry_do_not_stay_with_another(opened):
    draft = opened({})(ATTACH, typed("LFP", "batteries", 0, "chemistry", kind="text"))
    assert "charge_c" not in draft["batteries"][0]
    assert draft["batteries"][0]["peak_discharge_c"] == 1


def test_a_study_from_activities_starts_with_the_same_values(opened):
    profile = {"name": "day", "activities": [{"duration_min": 60, "load_kw": 900}]}
    draft = opened({})({"do": "add", "path": ["profiles"], "json": json.dumps(profile)})
    assert draft["gensets"][0]["start_cost"] == 10
    assert draft["batteries"][0]["min_capacity_kwh"] == 50


def test_an_older_study_gains_nothing_from_an_edit(opened):
    old = {"profiles": [{"file": "a.csv"}], "gensets": [{"rated_kw": 600}]}
    add = {"do": "add", "path": ["batteries"], "choice": "NMC"}
    draft = opened(old)(typed("950", "gensets", 0, "rated_kw"), add)
    assert (draft["profiles"], draft["gensets"]) == (old["profiles"], [{"rated_kw": 950}])
    assert "assumed" not in draft


def test_a_value_that_was_edited_in_the_study_file_is_kept(opened):
    draft = opened({})(ATTACH)
    draft["gensets"][0]["maintenance_per_h"] = 12
    draft = opened(draft)(typed("1000", "gensets", 0, "rated_kw"))
    assert draft["gensets"][0]["maintenance_per_h"] == 12


def test_a_mode_loses_its_reserve_when_the_entered_ratings_have_no_spare(opened, tmp_path):
    send = opened({}, write_metered_log(tmp_path / "log.csv", days=1).read_bytes())
    assert send(ATTACH)["modes"]["DP"] == {"preset": "dp"}
    draft = send(*(typed("360", "gensets", i, "rated_kw") for i in range(3)))
    assert draft["modes"]["DP"] == {"preset": "one_running"}
    assert not send.problems


def test_a_mode_column_that_is_chosen_later_replaces_the_assumed_mode(opened):
    send = opened({}, b"time_s,load_kw,x\n0,400,Quay\n60,900,DP\n120,500,DP\n")
    assert list(send(ATTACH)["modes"]) == ["under way"]
    draft = send(put("x", "profiles", 0, "mode_column"))
    assert draft["modes"] == {"Quay": {"preset": "free"}, "DP": {"preset": "dp"}}


def test_a_ship_made_all_electric_has_no_rule_on_gensets(opened):
    send = opened({})
    send(ATTACH, {"do": "plant", "kind": "two_packs"})
    assert not [problem for problem in send.problems if "modes" in problem.path]


def test_each_fitted_curve_stays_with_its_genset_through_typing_copying_and_renaming(
    opened, tmp_path
):
    send = opened({}, write_metered_log(tmp_path / "log.csv").read_bytes())
    draft = send(
        ATTACH,
        *(typed(text, "gensets", 0, "rated_kw") for text in ("4", "45", "450")),
        {"do": "copy_to", "path": ["gensets", 0], "to": [1, 2]},
        {"do": "copy_to", "path": ["gensets", 0], "to": [1]},
        {"do": "rename", "path": ["gensets", 1, "name"], "text": "Aft"},
    )
    for genset, (idle_kg_h, _) in zip(draft["gensets"], CURVES.values(), strict=True):
        assert genset["fuel_curve"]["idle_kg_h"] == pytest.approx(idle_kg_h, rel=0.03)
    draft = send(
        typed("9", "gensets", 0, "fuel_curve", "idle_kg_h"), typed("500", "gensets", 0, "rated_kw")
    )
    assert draft["gensets"][0]["fuel_curve"]["idle_kg_h"] == 9


def test_a_file_that_is_no_log_starts_no_study(opened):
    assert opened({}, b"\x89PNG\r\n\x1a\n" + bytes(range(256)))(ATTACH) == {}


def test_a_boat_proposed_from_its_log_can_do_without_gensets(opened):
    rows = "".join(f"{60 * i},{50 + i % 7},{300 + 40 * (i % 5)}\n" for i in range(60))
    send = opened({}, f"time_s,Hotel load (kW),Shaft power (kW)\n{rows}".encode())
    gensets = send({"do": "attach", "files": ["a.csv"]})["gensets"]
    machine = {"do": "put", "path": ["shafts", 0, "shaft_machine"], "json": '{"rated_kw": 100}'}
    send(machine, *[{"do": "remove", "path": ["gensets", 0]}] * len(gensets))
    assert not send({"do": "rename", "path": ["shafts", 0, "name"], "text": "main"})["gensets"]
    assert not send.problems
    assert "shafts" not in send({"do": "remove", "path": ["shafts", 0]})
