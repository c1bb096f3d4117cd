import json

import pandas as pd
import pytest

from solver import InputError, read_result, write_result
from solver.evaluate.assemble import make_result
from solver.evaluate.assess import assess_design, assess_outcome
from solver.words import figure, money
from tests.builders import battery, genset, make_load, make_schedule, make_study, pack, profile


def result(cost_per_kwh=0.1, name="../=trip"):
    study = make_study(
        gensets=[genset("=1+1", section="port"), genset("B", section="stbd")],
        batteries=[battery(cost_per_kwh=cost_per_kwh)],
        profiles=[profile(name)],
    )
    load = make_load([[60, 60], [40, 40]], name=name)
    plain = [make_schedule(load, [[100, 100], [0, 0]], looped=True)]
    packs = pack(), pack(0, 0, section=1)
    cycling = [
        make_schedule(load, [[200, 0], [0, 0]], [[-100, 100], [0, 0]], packs, [0, 0], looped=True)
    ]
    baseline = assess_outcome(study, "No battery", plain, strict=True)
    design = assess_design(study, "B", cycling, baseline, strict=True)
    schedules = {"baseline": plain, "design-1": cycling}
    return make_result(study, [load], "size", baseline, [design], schedules)


def test_the_verdict_says_whether_it_pays():
    pays, loses = result().summary.verdict, result(1).summary.verdict
    assert all(fact in pays for fact in ("100 kWh B", "pays back", "0.5 years"))
    assert all(fact in loses for fact in ("100 kWh B", "not pay", "80 EUR", "1 year"))


def test_a_schedule_file_has_a_row_per_step_and_the_sections_again(tmp_path):
    write_result(result(), tmp_path)
    (ref,) = json.loads((tmp_path / "summary.json").read_text())["designs"][0]["schedules"]
    assert ref == {
        "profile": "../=trip",
        "fuel_price_per_t": 1000,
        "file": "schedules/design-1-1-trip.csv",
    }
    table = pd.read_csv(tmp_path / ref["file"])
    assert list(table)[:4] == ["time_s", "load_kw", "'=1+1_on", "'=1+1_kw"]
    columns = ["time_s", "battery_kw", "soc", "port_soc", "stbd_soc", "stbd_load_kw"]
    assert table[columns].to_numpy().tolist() == [[0, -100, 1, 1, 0, 40], [3600, 100, 0, 0, 0, 40]]


def test_a_result_reads_back_whole_and_can_be_written_over_itself(tmp_path):
    written = result()
    write_result(written, tmp_path)
    write_result(read_result(tmp_path), tmp_path)
    read = read_result(tmp_path)
    assert read.summary == written.summary
    assert read.study.model_dump() == written.study.model_dump()
    assert read.schedules["design-1"][0].soc.tolist() == [[1, 0], [0, 0]]
    assert read.loads[0].section_kw.tolist() == [[60, 60], [40, 40]]


def test_an_earlier_runs_schedules_go_and_the_users_files_stay(tmp_path):
    write_result(result(name="old"), tmp_path)
    (tmp_path / "schedules/mine.csv").touch()
    write_result(result(name="new"), tmp_path)
    names = sorted(path.name for path in (tmp_path / "schedules").iterdir())
    assert names == ["baseline-1-new.csv", "design-1-1-new.csv", "mine.csv"]


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "has no summary.json"), ("{", "damaged"), ('{"format": 2}', "newer")],
)
def test_a_folder_that_is_no_result(tmp_path, content, message):
    if content:
        (tmp_path / "summary.json").write_text(content)
    with pytest.raises(InputError, match=message):
        read_result(tmp_path)


def test_numbers_are_rounded_as_an_engineer_would_say_them():
    assert [figure(v) for v in (1066.7, 38.24, 0.04512, 100, 0)] == [
        "1,067",
        "38.2",
        "0.0451",
        "100",
        "0",
    ]
    assert [money(v) for v in (1_995_233, 999_800, 619_255, 43_911_147, 4370.7)] == [
        "2.00 M",
        "1.00 M",
        "619 k",
        "43.9 M",
        "4,370",
    ]
