import numpy as np
import pytest

from components.results.battery import battery_tab
from components.results.packs import packs_tab
from components.views.key_figures import key_figures
from components.views.view import View
from solver.electric.run import size_all_electric
from tests.builders import battery, make_load, make_study
from tests.components.reading import drawn, plots, rows, text


def sized(**settings):
    """Two hours at 100 kW and six minutes at 1,000 kW: 300 kWh in all."""
    batteries = [battery("E", cost_per_kwh=100), battery("P", cost_per_kwh=400, discharge_c=10)]
    study = make_study(
        gensets=[], batteries=batteries, all_electric={"recharge_kw": 50, **settings}
    )
    result = size_all_electric(study, [make_load([100] * 20 + [1000], step_s=360)])
    return View(result, result.summary.best)


@pytest.fixture(scope="module")
def pair():
    return sized(energy_battery="E", power_battery="P")


def test_the_four_needs_against_the_threshold(pair):
    _, energy, power = plots(packs_tab(pair))
    threshold_kw = drawn(energy, "Size", "x")
    assert drawn(energy, "Peak power") == pytest.approx(threshold_kw)
    assert drawn(power, "Peak power") == pytest.approx((1000 - threshold_kw) / 10)
    job_kwh = 2 * np.minimum(threshold_kw, 100) + 0.1 * threshold_kw
    assert drawn(energy, "Largest job") == pytest.approx(job_kwh, abs=0.01)
    assert drawn(energy, "Size") == pytest.approx(np.maximum(job_kwh, threshold_kw), abs=0.01)


def test_the_saving_is_against_the_cheapest_single_chemistry(pair):
    # At 100 kW, 210 kWh of E and 90 of P cost 57,000. At 222 kW, 222.2 and 77.8 cost 53,340.
    # E alone needs 1,000 kWh for the peak: 100,000.
    saving, investment, *_ = key_figures(pair)
    assert saving[:3] == ("Saving", "46.7 k EUR", "against E alone")
    assert investment.value == "53.3 k EUR"
    assert rows(packs_tab(pair))["trip"] == ["126", "360"]


def test_the_recharge_counts_among_the_rates(pair):
    # 50 kW into 300 kWh.
    assert rows(battery_tab(pair))["Highest charge rate"] == ["0.17 C", "0.17 C"]


def test_one_chemistry_has_no_threshold_to_plot():
    tab = packs_tab(sized())
    assert not plots(tab) and "Topologies" not in text(tab)
    assert rows(tab)["Peak power"] == ["1,000"]
