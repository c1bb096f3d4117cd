"""A converter's efficiency table in the audit, the optimiser, the simulator and the lower bound."""

import numpy as np
import pytest
from pytest import approx

from solver.audit.run import audit
from solver.bound.search import lower_bound
from solver.electric.run import size_all_electric
from solver.errors import AuditError, InputError
from solver.executor import Executor
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios
from solver.results.result import design_key
from solver.simulate.runner import Simulator
from solver.sizing.once import size_once
from tests.builders import (
    battery,
    make_load,
    make_schedule,
    make_study,
    pack,
    profile,
    shaft_plant,
)
from tests.solver.plants import random_case

TABLE = {10: 0.8, 50: 0.9, 100: 0.95}
CELLS = {"charge_efficiency": 0.99, "discharge_efficiency": 0.98, "converter_efficiency": TABLE}
MODES = {"quiet": {"gensets": []}}


def lossy_study(**fields):
    return make_study(batteries=[battery(**CELLS | fields)], modes=MODES)


def three_hours(drawn_kw, **fields):
    """A converter of 100 kW gives 10 kW and 30 kW, and then takes 50 kW."""
    return make_schedule(
        make_load([100] * 3),
        genset_kw=[90, 70, 150],
        battery_kw=[10, 30, -50],
        packs=[pack(200, 100)],
        start_kwh=[100],
        stored_kwh=100 - np.cumsum(drawn_kw),
        **fields,
    )


DRAWN_KW = np.array([12.5 / 0.98, (12.5 + 50 / 0.9) / 2 / 0.98, -50 * 0.9 * 0.99])
AT_BEST_KW = np.array([10 / 0.95 / 0.98, 30 / 0.95 / 0.98, -50 * 0.95 * 0.99])


def test_the_audit_accepts_the_losses_of_the_table():
    schedule = three_hours(DRAWN_KW, cell_loss_kw=DRAWN_KW - AT_BEST_KW)
    assert audit(lossy_study(), [schedule], strict=True) == []


@pytest.mark.parametrize(
    ("drawn_kw", "loss_kw"),
    [
        (AT_BEST_KW, [0, 0, 0]),
        (DRAWN_KW, [0, 0, 0]),
        (DRAWN_KW + 1, DRAWN_KW - AT_BEST_KW + 1),
    ],
)
def test_the_audit_refuses_any_other_loss(drawn_kw, loss_kw):
    with pytest.raises(AuditError):
        audit(lossy_study(), [three_hours(drawn_kw, cell_loss_kw=loss_kw)], strict=False)


def quiet_hour(study):
    """The battery gives 50 kW for an hour, and the genset has an hour to charge it."""
    result = size_once(study, [make_load([50, 300], mode=[1, 0])])
    return result.summary.designs[0], result.schedules[design_key(0)][0]


@pytest.mark.parametrize(
    ("efficiency", "converter_kw", "charge_kw"),
    [
        # Charging at 50 kW passes 45 kW on, and each further kW passes 1 kW on.
        (TABLE, 100, 50 + (50 / 0.9 / 0.98 / 0.99 - 45)),
        # Both powers are under 10% of the rating.
        (TABLE, 1000, 50 / 0.8 / 0.98 / 0.99 / 0.8),
        (0.9, 100, 50 / 0.9 / 0.98 / 0.99 / 0.9),
    ],
)
def test_the_optimiser_charges_what_the_converter_loses(efficiency, converter_kw, charge_kw):
    fixed = {"fixed_capacity_kwh": 200, "fixed_converter_kw": converter_kw, "cost_per_kwh": 0}
    design, schedule = quiet_hour(lossy_study(converter_efficiency=efficiency, **fixed))
    assert schedule.battery_kw[0] == approx([50, -charge_kw])
    assert design.lifetime_cost == approx(20 + 0.2 * (300 + charge_kw))


def test_the_search_makes_a_free_converter_small_to_save_its_losses():
    design, _ = quiet_hour(lossy_study(fixed_capacity_kwh=1000, cost_per_kwh=0))
    # Charging takes about 58 kW, and the efficiency is highest at full load.
    assert 57 < design.converter_kw < 64


def test_the_table_holds_in_a_ship_with_a_shaft():
    fixed = {"fixed_capacity_kwh": 200, "fixed_converter_kw": 1000, "cost_per_kwh": 0}
    modes = {"quiet": {"gensets": [], "main_engines": []}}
    study = make_study(**shaft_plant(), batteries=[battery(**CELLS | fixed)], modes=modes)
    load = make_load([50, 100], mode=[1, 0], shaft_kw=np.array([[0.0, 1000.0]]))
    (schedule,) = size_once(study, [load]).schedules[design_key(0)]
    assert schedule.machine_kw[0] == approx([0, 100 + 50 / 0.8 / 0.98 / 0.99 / 0.8])


def simulated(kw, **fields):
    study = make_study(
        batteries=[battery(**CELLS | fields)], modes=MODES, profiles=[profile(soc_start=0.5)]
    )
    settings = {"start_stop_load": (0.9, 0.5), "delay_s": 0.0}
    simulator = Simulator(study, [make_load(kw, mode=1)])
    (schedule,) = simulator.run([pack(200, 100)], "start_stop", settings)
    assert not any(finding.physics for finding in audit(study, [schedule], strict=False))
    return schedule


def test_the_simulator_follows_the_table_and_keeps_the_converters_rating():
    schedule = simulated([10, 30, -50])
    assert schedule.stored_kwh[0] == approx(100 - DRAWN_KW.cumsum())
    assert schedule.packs[0].converter_kw == 100


def test_the_simulator_stops_exactly_at_an_empty_and_at_a_full_battery():
    schedule = simulated([100, -100, -100, -100])
    # 98 kW reach the converter. It needs 55.6 kW for 50 kW, and 105.3 kW for 100 kW.
    given_kw = 50 + 50 * (98 - 50 / 0.9) / (100 / 0.95 - 50 / 0.9)
    # Two hours store 188.1 kWh. The converter passes on 8 kW of 10 kW, and 45 kW of 50 kW.
    last_kw = 10 + 40 * (11.9 / 0.99 - 8) / 37
    assert schedule.battery_kw[0] == approx([given_kw, -100, -100, -last_kw])


def test_a_cell_model_adds_to_the_converters_loss():
    schedule = simulated([10, 30, -50], cell="NMC")
    assert (schedule.cell_loss_kw[0] > DRAWN_KW - AT_BEST_KW).all()


def test_all_electric_sizing_uses_the_mean_efficiency_and_says_so():
    study = make_study(gensets=[], batteries=[battery(**CELLS)], all_electric={"recharge_kw": 50})
    summary = size_all_electric(study, [make_load([100, 10, 50])]).summary
    assert summary.designs[0].capacity_kwh == approx((100 / 0.95 + 12.5 + 50 / 0.9) / 0.98)
    assert any("approximate" in note for note in summary.notes)


def with_tables(study):
    steep = {"converter_efficiency": {5: 0.7, 30: 0.93, 60: 0.97, 100: 0.94}}
    generator = {"generator_efficiency": {25: 0.9, 60: 0.96, 100: 0.97}}
    return study.model_copy(
        update={
            "batteries": tuple(b.model_copy(update=steep) for b in study.batteries),
            "gensets": tuple(g.model_copy(update=generator) for g in study.gensets),
        }
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_bound_is_never_above_an_audited_cost(seed, caplog):
    study, loads = random_case(seed)
    study = with_tables(study)
    try:
        result = size_once(study, loads)
    except InputError:
        pytest.skip("This plant cannot keep its rules.")
    # The optimiser logs a schedule that fails the audit, and leaves it out.
    assert not [record for record in caplog.records if record.levelname == "ERROR"]
    for place, design in enumerate(result.summary.designs):
        schedules = result.schedules[design_key(place)]
        assert audit(study, schedules, strict=True, allow_low_load=True) == []
        if design.capacity_kwh and not any(design.low_load_h_per_year.values()):
            names = tuple(pack.battery for pack in schedules[0].packs)
            space = DesignSpace(Scenarios(study, loads), names)
            bound = lower_bound(space, np.inf, np.inf, Executor(1), work=0.01)
            assert space.separate or bound <= design.lifetime_cost
