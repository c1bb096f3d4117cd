"""FEEMS (SINTEF) does its own accounts of our schedule for a hybrid-propulsion plant.

It is given which engines run, and the power of the battery and of the shaft machine at the
switchboard. It works out the shaft side, each engine's load and the fuel.
"""

import sys

import numpy as np
import pytest

import solver
from tests.builders import battery, genset, make_study

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.version_info >= (3, 13), reason="FEEMS needs Python 3.12 or earlier"),
]

SFOC_G_KWH = {"G1": {10: 335, 25: 260, 50: 226, 75: 212, 100: 214}}
SFOC_G_KWH["ME1"] = {10: 290, 25: 225, 50: 187, 75: 180, 100: 184}
RATED_KW, MACHINE_KW, MACHINE_EFFICIENCY = {"G1": 500, "ME1": 2000}, 450, 0.94
RUNS = 2000
ACTIVITIES = [(20, 60, 0), (20, 90, 200), (20, 120, 1200), (4, 150, 2150), (16, 90, 500)]


def dense_curve(name):
    """FEEMS interpolates g/kWh, where Keelwatt interpolates kg/h."""
    share, g_kwh = np.array(list(SFOC_G_KWH[name].items()), dtype=float).T / [[100], [1]]
    flow = share * g_kwh
    idle = flow[0] - share[0] * (flow[1] - flow[0]) / (share[1] - share[0])
    dense = np.linspace(0.005, 1, 200)
    return np.c_[dense, np.interp(dense, [0, *share], [idle, *flow]) / dense]


def feems_kg(schedule):
    from feems import system_model as sm
    from feems.components_model import component_electric as el
    from feems.components_model import component_mechanical as me
    from feems.components_model.utility import IntegrationMethod
    from feems.types_for_feems import TypeComponent as Kind
    from feems.types_for_feems import TypePower

    def engine(name, kind):
        return me.Engine(
            type_=kind, name=name, rated_power=RATED_KW[name], rated_speed=1000,
            bsfc_curve=dense_curve(name),
        )  # fmt: skip

    def machine(kind, rated_kw, power_type, efficiency):
        return el.ElectricMachine(
            type_=kind, name=kind.name, rated_power=rated_kw, rated_speed=1000,
            power_type=power_type, switchboard_id=1, eff_curve=np.array([efficiency]),
        )  # fmt: skip

    lossless, load = np.ones(1), schedule.load
    generator = machine(Kind.GENERATOR, RATED_KW["G1"], TypePower.POWER_SOURCE, 1.0)
    auxiliary = el.Genset("G1", engine("G1", Kind.AUXILIARY_ENGINE), generator)
    main = me.MainEngineForMechanicalPropulsion("ME1", engine("ME1", Kind.MAIN_ENGINE))
    rotor = machine(Kind.SYNCHRONOUS_MACHINE, 2 * MACHINE_KW, TypePower.PTI_PTO, MACHINE_EFFICIENCY)
    shaft_machine = el.PTIPTO("machine", [rotor], 1, 2 * MACHINE_KW, 1000)
    pack = el.Battery("pack", 1000, 9, 9, eff_charging=1, eff_discharging=1, switchboard_id=1)
    consumer = {"power_type": TypePower.POWER_CONSUMER, "rated_power": 5000, "eff_curve": lossless}
    hotel = el.ElectricComponent(Kind.OTHER_LOAD, "hotel", switchboard_id=1, **consumer)
    propeller = me.MechanicalPropulsionComponent(Kind.PROPELLER_LOAD, name="propeller", **consumer)
    electric = sm.ElectricPowerSystem("switchboard", [auxiliary, pack, hotel, shaft_machine], [])
    mechanical = sm.MechanicalPropulsionSystem("shaft", [main, propeller, shaft_machine])
    ship = sm.HybridPropulsionSystem("ship", electric, mechanical)

    always = np.ones(load.steps, dtype=bool)
    hotel.set_power_input_from_output(load.load_kw)
    propeller.set_power_input_from_output(load.shaft_kw[0])
    auxiliary.status, main.status = schedule.genset_on
    auxiliary.load_sharing_mode = np.zeros(load.steps)
    for given in (pack, shaft_machine):
        given.status, given.load_sharing_mode = always, np.ones(load.steps)
    pack.power_input = -schedule.battery_kw[0]
    shaft_machine.set_power_output_from_input(-schedule.machine_kw[0])
    shaft_machine.full_pti_mode = ~always
    summed = IntegrationMethod.sum_with_time
    step_s = np.full(load.steps, load.step_s)
    for side in (electric, mechanical):
        side.set_time_interval(step_s, summed)
    ship.do_power_balance_calculation()
    found = ship.get_fuel_energy_consumption_running_time(step_s, summed)
    return sum(
        s.fuel_consumption_total_kg for s in (found.electric_system, found.mechanical_system)
    )


def test_feems_burns_the_same_fuel_on_our_schedule():
    engines = [
        genset(name, kw, fuel_curve={"sfoc_g_kwh": SFOC_G_KWH[name]}, min_kw=kw / 20)
        for name, kw in RATED_KW.items()
    ]
    machine = {"rated_kw": MACHINE_KW, "efficiency": MACHINE_EFFICIENCY}
    activities = [
        {"duration_min": minutes, "load_kw": kw, "shaft_load_kw": shaft_kw, "variation": 0.03}
        for minutes, kw, shaft_kw in ACTIVITIES
    ]
    study = make_study(
        gensets=engines[:1],
        main_engines=engines[1:],
        shafts=[{"name": "centre", "main_engines": ["ME1"], "shaft_machine": machine}],
        batteries=[battery(cost_per_kwh=10, charge_c=3, discharge_c=3, fixed_capacity_kwh=100)],
        profiles=[{"name": "job", "activities": activities, "runs_per_year": RUNS}],
    )
    result = solver.size_battery(study, proof=False)
    (schedule,) = result.schedules["design-1"]
    # The comparison means something only if the battery, PTO and PTI are all used.
    assert (
        min(schedule.machine_kw.max(), -schedule.machine_kw.min(), schedule.battery_kw.max()) > 50
    )
    ours_kg = 1000 * result.summary.designs[0].fuel_t_per_year / RUNS
    assert feems_kg(schedule) == pytest.approx(ours_kg, rel=0.005)
