import numpy as np
import plotly.graph_objects as go
import pytest

from components.plots.operation import operation_plot
from components.plots.present import split_plot
from components.ui import theme
from tests.builders import genset, make_load, make_schedule, make_study, shaft_plant
from tests.components import samples
from tests.components.reading import drawn, trace, values

SHAFT, SWITCHBOARD = "y6", "y"


def hybrid(result, **options):
    return operation_plot(result.study, result.schedules["design-1"][0], **options)


def steps(figure, name):
    return drawn(figure, name)[:-1].tolist()


def stacked(figure, panel):
    areas = [t for t in figure["data"] if t.get("stackgroup") in ("in", "out")]
    return sum(values(t["y"]) for t in areas if t.get("yaxis", "y") == panel)[:-1].tolist()


def test_what_leaves_the_shaft_enters_the_switchboard_less_the_losses():
    figure = hybrid(samples.one_shaft())
    assert steps(figure, "PTO, centre") == [0, -250, 0, 0]
    assert steps(figure, "From PTO") == [0, 200, 0, 0]
    assert steps(figure, "To PTI") == [-100, 0, -100, 0]
    assert steps(figure, "PTI, centre") == [80, 0, 80, 0]
    names = ("PTO, centre", "From PTO", "To PTI", "PTI, centre")
    assert {trace(figure, name)["fillcolor"] for name in names} == {theme.SHAFT_MACHINE}
    assert go.Figure(figure).data


def test_each_panel_adds_up_to_its_load():
    figure = hybrid(samples.one_shaft())
    assert stacked(figure, SHAFT) == steps(figure, "Propeller, centre") == [80, 1000, 2080, 1000]
    assert stacked(figure, SWITCHBOARD) == steps(figure, "Load") == [100] * 4


def test_a_main_engine_is_drawn_after_its_gearbox_with_what_the_propeller_lacks():
    plant = shaft_plant(modes=())
    plant["shafts"][0]["gearbox_efficiency"] = 0.9
    load = make_load([0, 0], shaft_kw=np.array([[900.0, 2000]]))
    schedule = make_schedule(load, [[0, 0], [1000, 2000]], shaft_unserved_kw=[0, 200])
    figure = operation_plot(make_study(**plant), schedule)
    assert steps(figure, "ME1") == [900, 1800]
    assert steps(figure, "Unserved, centre") == [0, 200]
    assert not any("PTO" in one["name"] for one in figure["data"])


def test_the_strips_name_the_state_and_include_the_main_engine():
    figure = hybrid(samples.one_shaft())
    states = [text.partition(":")[0] for text in trace(figure, "Drive, centre")["text"]]
    labels = [label["text"] for label in figure["layout"]["annotations"]]
    assert states == labels == ["PTI", "PTO", "Boost", "Mechanical"]
    assert figure["layout"]["yaxis3"]["ticktext"] == ["ME1", "G1"]
    assert (drawn(figure, "Running", "z") > 0).tolist() == [[0, 1, 1, 1], [1, 0, 1, 1]]


def test_a_ship_without_gensets_has_a_switchboard():
    figure = hybrid(samples.no_gensets())
    assert steps(figure, "From PTO") == [120, 0]
    assert stacked(figure, SWITCHBOARD) == [40, 40]


def test_a_section_has_its_own_shafts_and_pto_crosses_the_tie():
    gensets = [genset("G1", section="port"), genset("G2", section="starboard")]
    study = make_study(**shaft_plant(efficiency=0.8, section="starboard") | {"gensets": gensets})
    load = make_load([[120], [80]], shaft_kw=np.array([[1000.0]]))
    schedule = make_schedule(load, [0, 0, 1250], machine_kw=[200])
    port, starboard = (operation_plot(study, schedule, section=s) for s in (0, 1))
    assert steps(port, "In over the tie") == stacked(port, SWITCHBOARD) == [120]
    assert "yaxis6" not in port["layout"]
    assert steps(starboard, "Out over the tie") == [-120]
    assert stacked(starboard, SHAFT) == [1000]


def test_a_long_log_keeps_each_peak_and_a_zoom_draws_its_steps():
    propeller_kw, machine_kw = np.full(50_000, 500.0), np.zeros(50_000)
    propeller_kw[20_001], machine_kw[20_001], machine_kw[30_001] = 2240, -300, 80
    load = make_load(np.full(50_000, 100), step_s=1, shaft_kw=propeller_kw[None])
    main_kw = propeller_kw + np.where(machine_kw > 0, machine_kw / 0.8, machine_kw * 0.8)
    schedule = make_schedule(load, [100 - machine_kw, main_kw], machine_kw=machine_kw)
    study = make_study(**shaft_plant(efficiency=0.8))
    figure = operation_plot(study, schedule)
    assert len(drawn(figure, "Propeller, centre")) < 400
    assert drawn(figure, "Propeller, centre").max() == 2240
    assert drawn(figure, "Peaks of PTI").min() == -300
    assert drawn(figure, "Peaks of PTO, centre").min() == -100
    zoomed = operation_plot(study, schedule, (20_000, 20_004))
    assert steps(zoomed, "PTI, centre") == [0, 240, 0, 0]


@pytest.mark.parametrize(
    ("kind", "mains_kw", "load_kw"),
    [
        (samples.one_shaft, [0, 1250, 2000, 1000], [180, 1100, 2180, 1100]),
        (samples.no_gensets, [1150, 0], [1040, 72]),
    ],
)
def test_present_shows_the_whole_ship(kind, mains_kw, load_kw):
    result = kind()
    figure = split_plot(result.study, result.schedules["design-1"][0], None)
    assert steps(figure, "Main engines") == mains_kw
    assert steps(figure, "Total load") == load_kw
