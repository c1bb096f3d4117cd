"""Plants with a shaft, worked by hand. See `shaft_plant`; fuel costs 1 a kg."""

import numpy as np
import pytest

from solver.sizing.run import size
from tests.builders import battery, make_load, make_study, shaft_plant


def sized(plant, load_kw, propeller_kw, **fields):
    load = make_load(load_kw, shaft_kw=np.array([propeller_kw], dtype=float))
    return size(make_study(**plant, **fields), [load])


@pytest.mark.parametrize(
    ("modes", "kg", "machine_kw"),
    [
        ((), 390.00, [0, 0]),
        (("pto",), 353.79, [200, 200]),
        (("pto", "pti"), 337.05, [200, -105.26]),
    ],
)
def test_fuel_with_no_machine_with_pto_and_with_pto_and_pti(modes, kg, machine_kw):
    result = sized(shaft_plant(modes), [200, 200], [1000, 100])
    assert result.summary.baseline.fuel_t_per_year * 1000 == pytest.approx(kg, abs=0.005)
    assert result.schedules["baseline"][0].machine_kw[0] == pytest.approx(machine_kw, abs=0.005)


def test_a_battery_that_pto_charges_drives_the_propeller_in_the_next_hour():
    # The second hour takes 50 + 95 / 0.95 = 150 kWh, so PTO gives 200 kW in the first.
    cells = [battery(cost_per_kwh=0.01)]
    result = sized(shaft_plant(), [50, 50], [1000, 95], batteries=cells)
    design = result.summary.designs[0]
    assert design.capacity_kwh == pytest.approx(150)
    assert design.lifetime_cost == pytest.approx(40 + 0.18 * (1000 + 200 / 0.95) + 1.5)
    assert result.schedules["design-1"][0].machine_kw[0] == pytest.approx([200, -100])


def test_the_lower_bound_allows_for_a_battery_that_drives_the_propeller():
    # 285 kW at the propeller takes 300 kW. With 1 kW of load, 40 h need 12,040 kWh.
    cells, modes = [battery(cost_per_kwh=0.01)], {"quiet": {"gensets": [], "main_engines": []}}
    study = make_study(**shaft_plant(), batteries=cells, modes=modes)
    propeller_kw = np.repeat([[285.0, 0.0]], 40, axis=1)
    load = make_load([1] * 80, mode=[1] * 40 + [0] * 40, shaft_kw=propeller_kw)
    (design,) = size(study, [load]).summary.designs
    assert design.capacity_kwh == pytest.approx(12_040, rel=1e-3)
    assert 0.9 * design.lifetime_cost < design.lifetime_cost_bound <= design.lifetime_cost
