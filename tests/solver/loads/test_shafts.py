"""Shaft power from a log. 60 kNm at 100 rpm is 200π = 628.32 kW."""

import math

import pytest

from solver.errors import InputError
from solver.fitting.evidence import has_fuel
from solver.loads.read import read_profiles
from solver.logfiles.inspect import inspect_file
from solver.proposal.study import propose_study
from solver.study.parse import parse_study

KW_60_100 = 200 * math.pi


def log(head, *rows):
    lines = [f"2026-03-01 08:{i:02d}:00,{row}" for i, row in enumerate(rows)]
    return "\n".join([f"time,{head}", *lines]) + "\n"


def study_of(folder, text, shafts=("centre",), **profile):
    (folder / "day.csv").write_text(text)
    fields = {
        "name": "Tug",
        "gensets": [{"name": "DG1", "rated_kw": 500}, {"name": "DG2", "rated_kw": 500}],
        "main_engines": [{"name": f"ME{i + 1}", "rated_kw": 2000} for i in range(len(shafts))],
        "shafts": [{"name": s, "main_engines": [f"ME{i + 1}"]} for i, s in enumerate(shafts)],
        "profiles": [{"name": "day", "file": "day.csv", "days_per_year": 300, **profile}],
    }
    return parse_study(fields, folder=folder)


def load_of(folder, text, shafts=("centre",), **profile):
    return read_profiles(study_of(folder, text, shafts, **profile))[0]


def told(load):
    return " ".join(load.warnings)


def test_a_column_for_the_shaft(tmp_path):
    text = log("hotel_kw,propeller_kw", "100,900", "120,1500", "110,0")
    load = load_of(tmp_path, text, load="hotel_kw", shaft_load={"centre": "propeller_kw"})
    assert load.load_kw.tolist() == [100, 120, 110]
    assert load.shaft_kw.tolist() == [[900, 1500, 0]]
    assert load.warnings == ()


@pytest.mark.parametrize(
    ("head", "cells", "kw", "read"),
    [
        ("Shaft power (MW)", "1.5", 1500, {}),
        ("Shaft power (hp)", "1000", 745.7, {}),
        ("Wellenleistung (PS)", "1000", 735.5, {}),
        ("Shaft load (%)", "40", 800, {"rated_kw": 2000}),
        ("Shaft torque (kNm),Shaft speed (rpm)", "60,100", KW_60_100, {}),
        ("shaft_rpm,shaft_torque_Nm", "100,60000", KW_60_100, {}),
        ("ShaftTorqueKNm,ShaftRPM", "60,100", KW_60_100, {}),
        ("Drehmoment [kNm],Drehzahl [1/min]", "60,100", KW_60_100, {}),
        ("Torque,RPM", "60000,100", KW_60_100, {}),
        ("TT1,ST1", "60,100", KW_60_100, {"shaft_units": {"TT1": "kNm", "ST1": "rpm"}}),
    ],
)
def test_each_column_has_its_own_unit(tmp_path, head, cells, kw, read):
    text = log(f"hotel,{head}", *[f"100000,{cells}"] * 3)
    given = [{"shaft_load": {"centre": head.split(",")}}] + [{}] * ("shaft_units" not in read)
    for columns in given:
        load = load_of(tmp_path, text, read={"unit": "W", **read}, **columns)
        assert load.load_kw.tolist() == [100] * 3
        assert load.shaft_kw[0] == pytest.approx([kw] * 3, rel=1e-4)


@pytest.mark.parametrize(
    ("port", "starboard"),
    [
        ("Shaft power port (kW)", "Shaft power stbd (kW)"),
        ("PS_shaft_kW", "SB_shaft_kW"),
        ("Wellenleistung BB [kW]", "Wellenleistung STB [kW]"),
        ("Propeller power (P) kW", "Propeller power (S) kW"),
        ("Propulsion port kW", "Propulsion starboard kW"),
        ("ME1 power (kW)", "ME2 power (kW)"),
    ],
)
def test_two_shafts_are_found_by_name(tmp_path, port, starboard):
    text = log(f"{starboard},DG1 kW,DG2 kW,{port}", "700,100,50,900", "800,120,60,1000")
    load = load_of(tmp_path, text, ("port", "starboard"))
    assert load.load_kw.tolist() == [150, 180]
    assert load.shaft_kw.tolist() == [[900, 1000], [700, 800]]
    assert port in told(load)


def test_numbered_shafts_are_not_guessed_to_be_sides(tmp_path):
    text = log("hotel_kw,Shaft 1 kW,Shaft 2 kW", "100,900,700", "100,950,750")
    with pytest.raises(InputError, match=r"port.*Shaft 1 kW.*Shaft 2 kW"):
        load_of(tmp_path, text, ("port", "starboard"))
    assert load_of(tmp_path, text, ("shaft 2", "shaft 1")).shaft_kw[:, 0].tolist() == [700, 900]


def test_a_total_is_shared(tmp_path):
    text = log("hotel_kw,Total shaft power kW", "100,900", "100,1000")
    assert load_of(tmp_path, text, ("port", "starboard")).shaft_kw.tolist() == [[450, 500]] * 2


def test_a_stopped_shaft_must_be_stated(tmp_path):
    text = log("hotel_kw", "100", "120")
    with pytest.raises(InputError, match="stopped"):
        load_of(tmp_path, text)
    assert load_of(tmp_path, text, shaft_load={"centre": 0}).shaft_kw.tolist() == [[0, 0]]


def test_a_log_with_no_electrical_load(tmp_path):
    text = log("shaft_kw,Speed (kn)", "900,10", "1000,11")
    with pytest.raises(InputError, match="load_kw"):
        load_of(tmp_path, text)
    load = load_of(tmp_path, text, load_kw=80)
    assert (load.load_kw.tolist(), load.shaft_kw.tolist()) == ([80, 80], [[900, 1000]])


@pytest.mark.parametrize(
    ("head", "rows", "shares", "word"),
    [
        ("Shaft torque kNm,Shaft rpm", ["60,100", "-30,-100", "60,100"], [1, 0.5, 1], "astern"),
        ("Shaft torque kNm,Shaft rpm", ["60,100", "30,-100", "60,100"], [1, 0.5, 1], "astern"),
        ("Shaft torque kNm,Shaft rpm", ["60,100", "-30,100", "60,100"], [1, 0.5, 1], "astern"),
        ("Shaft torque kNm,Shaft rpm", ["60,100", "-3,50", "60,100"], [1, 0, 1], "windmill"),
        ("Shaft torque kNm,Shaft rpm", ["-30,100", "-30,-100", "60,100"], [0, 0.5, 1], "windmill"),
        ("Shaft kW", ["628.32", "-314.16", "628.32"], [1, 0.5, 1], "astern"),
        ("Shaft kW", ["628.32", "-20", "628.32"], [1, 0, 1], "windmill"),
    ],
)
def test_astern_is_power_and_windmilling_is_not(tmp_path, head, rows, shares, word):
    load = load_of(tmp_path, log(f"hotel_kw,{head}", *(f"100,{row}" for row in rows)))
    assert load.shaft_kw[0] == pytest.approx([KW_60_100 * s for s in shares], rel=1e-4)
    assert word in told(load)


def test_faults_in_a_shaft_column_are_repaired_and_reported(tmp_path):
    rows = ["100,900", "110,-9999", "120,1000", "130,err", "140,1100", ",1200", "160,1300"]
    load = load_of(tmp_path, log("hotel_kw,shaft_kw", *rows))
    assert load.load_kw.tolist() == [100, 110, 120, 130, 140, 140, 160]
    assert load.shaft_kw.tolist() == [[900, 900, 1000, 1000, 1100, 1200, 1300]]
    assert all(fact in told(load) for fact in ("-9999", "row 3", "err", "row 5", "row 7"))


def test_a_long_loss_of_the_shaft_is_a_gap(tmp_path):
    rows = ["100,900"] * 3 + ["200,-9999"] * 20 + ["300,1000"] * 3
    load = load_of(tmp_path, log("hotel_kw,shaft_kw", *rows))
    assert load.load_kw.tolist() == [100] * 3 + [300] * 3
    assert "long gap" in told(load)


def test_crop_and_longer_steps_keep_the_peak(tmp_path):
    text = log("hotel_kw,shaft_kw", *(f"100,{100 * i}" for i in range(12)))
    load = load_of(tmp_path, text, read={"crop_from_h": 0.1, "even_step_s": 180})
    assert load.shaft_kw[0] == pytest.approx([700, 1000])
    assert load.shaft_peak_kw.tolist() == [[800, 1100]]


def test_rows_of_time_signal_and_value(tmp_path):
    signals = [
        ("Hotel load", 100, "kW"),
        ("Shaft torque", 60000, "Nm"),
        ("Shaft speed", 100, "rpm"),
    ]
    rows = [f"2026-03-01 08:0{i}:00,{n},{v},{u}" for i in range(4) for n, v, u in signals]
    load = load_of(tmp_path, "\n".join(["time,signal,value,unit", *rows]))
    assert load.load_kw.tolist() == [100] * 4
    assert load.shaft_kw[0] == pytest.approx([KW_60_100] * 4)


def test_a_table_of_activities(tmp_path):
    text = "Mode,Time (h),Hotel (kW),Propeller power (kW)\nHarbour,4,200,0\nTransit,10,300,2500\n"
    load = load_of(tmp_path, text)
    assert load.load_kw.sum() * load.step_h == pytest.approx(3800)
    assert load.shaft_kw.sum() * load.step_h == pytest.approx(25_000)


@pytest.mark.parametrize(
    ("columns", "word"),
    [("torque_kNm", "rpm"), ("rpm", "torque"), ("hotel_kw", "electrical"), ("nope", "no column")],
)
def test_wrong_columns_are_refused(tmp_path, columns, word):
    text = log("hotel_kw,torque_kNm,rpm", "100,60,100", "100,60,100")
    with pytest.raises(InputError, match=word):
        load_of(tmp_path, text, load="hotel_kw", shaft_load={"centre": columns})


def test_a_study_without_shafts(tmp_path):
    text = log("hotel_kw,ME1 kW,ME2 kW", "100,900,800", "120,950,850")
    # The first release read the main engines as gensets, and a stored study keeps that meaning.
    detected = load_of(tmp_path, text, ())
    assert detected.load_kw.tolist() == [1700, 1800]
    assert "read as gensets" in told(detected)
    load = load_of(tmp_path, text, (), load="hotel_kw")
    assert load.load_kw.tolist() == [100, 120]
    assert load.shaft_kw is None
    assert sum("ME1 kW" in warning for warning in load.warnings) == 1
    named = load_of(tmp_path, text, (), load=["ME1 kW", "ME2 kW"])
    assert named.load_kw.tolist() == [1700, 1800]
    assert "left out" not in told(named)
    assert load_of(tmp_path, log("shaft_kw", "900", "950"), ()).load_kw.tolist() == [900, 950]


@pytest.mark.parametrize(
    ("head", "rows"),
    [
        ("ME1 kW,ME2 kW,Total power kW", ["900,800,1700", "950,850,1800"]),
        ("ME1 kW,ME2 kW,Propulsion kW,Hotel kW", ["900,800,1400,300", "950,850,1500,300"]),
        ("DG1 kW,Shaft generator kW", ["900,800", "950,850"]),
    ],
)
def test_electrical_power_is_not_a_shaft(tmp_path, head, rows):
    load = load_of(tmp_path, log(head, *rows), ())
    assert load.load_kw.tolist() == [1700, 1800]
    assert "left out" not in told(load)


def test_the_reader_offers_shafts(tmp_path):
    head = "Torque 1 (kNm),Speed 1 (rpm),Power1 (kW),Torque 2 (kNm),Speed 2 (rpm),Aux Power (kW)"
    (tmp_path / "a.csv").write_text(log(head, "60,100,628,30,100,90", "120,100,1257,90,100,95"))
    found = inspect_file(tmp_path / "a.csv")
    assert found.peak_kw == 95
    one, two = found.shafts
    assert (one.columns, one.mean_kw, one.peak_kw) == (("Power1 (kW)",), 942.5, 1257)
    assert (two.side, two.columns) == ("2", ("Torque 2 (kNm)", "Speed 2 (rpm)"))
    assert two.mean_kw == pytest.approx(KW_60_100)


def test_only_a_gensets_own_fuel_meter_is_used(tmp_path):
    power = "DG1 kW,DG2 kW,shaft_kw"
    for total in ("Fuel total (kg/h)", "Engine 1 fuel (kg/h)"):
        study = study_of(tmp_path, log(f"{power},{total}", *["200,200,900,270"] * 5), fuel_used_t=1)
        (load,) = read_profiles(study)
        assert not has_fuel(study, [load])
        assert "fuel_used_t" in told(load)
    head = f"{power},DG1 fuel (kg/h),DG2 fuel (kg/h),ME1 fuel (kg/h)"
    load = load_of(tmp_path, log(head, *["200,200,900,45,46,180"] * 5))
    assert {m.genset: m.kg_h[0] for m in load.meters} == {"DG1": 45, "DG2": 46}


def test_a_new_study_gets_shafts(tmp_path):
    rows = [f"{100 + i % 3},{170 * (i % 11)},{160 * (i % 11)}" for i in range(40)]
    (tmp_path / "a.csv").write_text(log("hotel_kw,Port shaft kW,Stbd shaft kW", *rows))
    study = propose_study(tmp_path / "a.csv").study
    assert [(s.name, s.shaft_machine) for s in study.shafts] == [
        ("port", None),
        ("starboard", None),
    ]
    # 1,700 kW is 85% of 2,000 kW.
    assert [(e.rated_kw, e.maintenance_per_h) for e in study.main_engines] == [(2000, 15)] * 2
    assert "1,700" in study.assumed["main_engines.1.rated_kw"]
    assert "shaft machine" in study.assumed["shafts"]


def test_a_diesel_electric_ship_gets_no_shafts(tmp_path):
    rows = [f"{200 + 185 * (i % 11)},{170 * (i % 11)}" for i in range(40)]
    (tmp_path / "a.csv").write_text(log("Total load kW,Shaft power kW", *rows))
    assert propose_study(tmp_path / "a.csv").study.shafts == ()


def test_empty_cells_are_a_stop_only_if_the_shaft_is_at_rest(tmp_path):
    head, turning = "hotel_kw,Shaft torque kNm,Shaft rpm", ["100,60,100"] * 3
    stopped = load_of(tmp_path, log(head, *turning, *["100,,"] * 4, *turning))
    assert stopped.shaft_kw[0, 3:7].tolist() == [0] * 4
    lost = load_of(tmp_path, log(head, *turning, *["100,,100"] * 4, *turning))
    assert lost.shaft_kw[0] == pytest.approx([KW_60_100] * 10)
    assert "rows 5 to 8" in told(lost)


def test_a_shaft_that_is_first_logged_late(tmp_path):
    rows = [f"{60 * i},100,{'' if i < 900 else 500}" for i in range(1000)]
    load = load_of(tmp_path, "\n".join(["time_s,hotel_kw,shaft_kw", *rows]))
    assert load.shaft_kw.tolist() == [[0] * 900 + [500] * 100]


def test_a_second_file_with_its_own_step(tmp_path):
    rows = [f"2026-03-01 08:0{i // 2}:{30 * (i % 2):02d},{100 * i}" for i in range(6)]
    (tmp_path / "shaft.csv").write_text("\n".join(["time,shaft_kw", *rows]))
    text = log("hotel_kw", "100", "110", "120")
    load = load_of(tmp_path, text, read={"more_files": ["shaft.csv"]})
    assert load.load_kw.tolist() == [100, 100, 110, 110, 120, 120]
    assert load.shaft_kw.tolist() == [[0, 100, 200, 300, 400, 500]]
