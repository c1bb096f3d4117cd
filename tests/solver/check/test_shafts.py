"""The check and the settings sheet for a ship with a shaft."""

import numpy as np
import pytest

from solver.check.amend import Amendments
from solver.simulate.carry_over import simulation_fields
from solver.simulate.run import simulate
from solver.simulate.sheet import MainStage, SheetShaft, settings_design, settings_sheet
from solver.sizing.run import size
from tests.builders import battery, genset, make_load, make_study, profile, shaft_plant

CELLS = battery(cost_per_kwh=10, charge_c=10, discharge_c=10, fixed_capacity_kwh=600)
FIELDS = {
    "batteries": [CELLS],
    "profiles": [profile(days_per_year=100)],
    "modes": {"transit": {}, "waiting": {}},
}
LOAD = make_load(
    [100] * 20, 360, mode=np.repeat([1, 2], 10), shaft_kw=np.repeat([[1000.0, 95.0]], 10, axis=1)
)


@pytest.fixture(scope="module")
def checked():
    study = make_study(**shaft_plant(), **FIELDS)
    return size(study, [LOAD], proof=False, amend=Amendments(study, [LOAD], True))


def test_a_controller_charges_by_pto_and_waits_on_the_battery(checked):
    # Waiting takes 200 kW: 12 + 0.22 x 200 kg/h from the genset, or 0.18 x 200 / 0.95 by PTO.
    saving = 1200 * (56 - 0.18 * 200 / 0.95) - 6000
    (design,) = checked.summary.designs
    assert design.npv == pytest.approx(saving, rel=0.01)
    assert design.under_controller.npv == pytest.approx(saving, rel=0.01)


def test_the_propulsion_settings_are_carried_over(checked):
    for run in checked.summary.designs[0].check.runs:
        simulation = simulation_fields(checked.study, run)
        assert simulation.keys() & {"propulsion", "propulsion_by_mode"}
        study = make_study(**shaft_plant(), **FIELDS, simulation=simulation)
        (again,) = simulate(study, [LOAD]).summary.designs
        assert again.lifetime_cost == pytest.approx(run.lifetime_cost)


def test_the_sheet_gives_each_limit_at_the_propeller():
    plant = shaft_plant() | {"main_engines": [genset("ME1"), genset("ME2")]}
    plant["shafts"][0] |= {"main_engines": ["ME1", "ME2"], "gearbox_efficiency": 0.5}
    simulation = {
        "strategies": ["power_management"],
        "propulsion": {"mechanical_above_kw": 200, "pto_from_kw": 250, "pto_load": 0.8},
    }
    result = simulate(make_study(**plant, **FIELDS, simulation=simulation), [LOAD])
    transit, _ = settings_sheet(result, settings_design(result.summary.designs[0]))
    stages = [
        MainStage(("ME1",), 450, None, (250, 400), 500),
        MainStage(("ME1", "ME2"), None, 375, (250, 800), 1000),
    ]
    assert transit.shafts == (SheetShaft("centre", 160, 200, stages),)
    assert [stage.gensets for stage in transit.stages[""]] == [(), ("G1",)]
