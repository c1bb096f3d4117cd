import base64

import numpy as np

from components.pages.overview import load_card
from components.plots.profile import profile_plot
from solver.loads.profile import LoadProfile


def hourly(hours, load_kw, mode=None):
    mode = np.array(mode or [0] * len(hours), np.int16)
    return LoadProfile("day", 3600, 3600.0 * np.array(hours), np.array([load_kw], float), mode)


def values(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def test_a_gap_that_was_left_out_is_not_drawn_as_load():
    line = profile_plot(hourly([0, 1, 5], [100, 200, 300]), [], [])["data"][-1]
    np.testing.assert_equal(values(line["x"]), [0, 1, 2, 2, 5, 6])
    np.testing.assert_equal(values(line["y"]), [100, 200, 200, np.nan, 300, 300])


def test_each_mode_fills_its_own_steps():
    _, quay, _ = profile_plot(hourly([0, 1], [100, 200], [0, 2]), [], ["sea", "quay"])["data"]
    assert (quay["name"], values(quay["y"]).tolist()) == ("quay", [0, 200, 200])


def test_lines_count_the_largest_gensets_up_to_the_peak():
    layout = profile_plot(hourly([0, 1], [100, 1300]), [400, 600, 600, 400], [])["layout"]
    lines = [(label["text"], label["y"]) for label in layout["annotations"]]
    assert lines == [("1 genset", 600), ("2 gensets", 1200), ("3 gensets", 1600)]


def test_a_plant_below_the_peak_is_pointed_out_before_the_run():
    load = hourly([0, 1], [100, 1300])
    said = str(load_card("day", load, [600, 600], []))
    assert "100 kW above" in said and "1,200 kW" in said
    assert "kW above" not in str(load_card("day", load, [700, 600], []))
