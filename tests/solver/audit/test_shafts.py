"""A shaft's checks, each with a schedule that just keeps it and one that just breaks it.

The machine gives 400 kW at 95%, so 190 kW of PTO takes 200 kW, and 200 kW of PTI gives 190 kW.
"""

import numpy as np
import pytest

from solver.audit.run import inspect_schedule
from tests.builders import make_load, make_schedule, make_study, shaft_plant


def broken(load_kw, propeller_kw, genset_kw, main_kw, machine_kw, mode=None, plant=None, **more):
    study = make_study(**plant or shaft_plant(), modes={"m": mode or {}})
    load = make_load([load_kw], mode=1, shaft_kw=np.array([[float(propeller_kw)]]))
    schedule = make_schedule(load, [genset_kw, main_kw], machine_kw=[machine_kw], **more)
    return {finding.rule for finding in inspect_schedule(study, schedule, strict=True)}


@pytest.mark.parametrize(
    ("powers", "rules"),
    [
        ((190, 1000, 0, 1200, 190), set()),
        ((190, 1000, 0, 1199, 190), {"shaft_balance"}),
        ((191, 1000, 0, 1200, 190), {"balance"}),
        ((100, 190, 300, 0, -200), set()),
        ((100, 191, 300, 0, -200), {"shaft_balance"}),
        ((50, 380, 450, 0, -400), set()),
        ((50, 380, 451, 0, -401), {"machine_power"}),
        ((100, 0, 100, 0, np.nan), {"balance", "shaft_balance", "machine_power"}),
    ],
)
def test_the_balance_of_shaft_and_switchboard(powers, rules):
    assert broken(*powers) == rules


def test_the_gearbox_loses_its_share_of_all_that_the_engine_gives():
    plant = shaft_plant()
    plant["shafts"][0]["gearbox_efficiency"] = 0.96
    assert broken(190, 1000, 0, 1250, 190, plant=plant) == set()


def test_a_machine_works_only_as_it_is_built_to():
    assert "machine_power" in broken(100, 190, 300, 0, -200, plant=shaft_plant(["pto"]))
    banded = shaft_plant(pto_band_kw=[1000, 1500])
    assert broken(190, 1000, 0, 1200, 190, plant=banded) == set()
    assert broken(190, 999, 0, 1199, 190, plant=banded) == {"machine_power"}


def test_power_that_the_propeller_lacks_is_unserved():
    assert broken(100, 2100, 100, 2000, 0, shaft_unserved_kw=[100]) == {"unserved"}


def test_a_mode_forbids_or_requires_main_engines():
    assert broken(100, 190, 100, 190, 0, {"main_engines": []}) == {"main_engines"}
    assert broken(100, 190, 300, 0, -200, {"min_main_engines": 1}) == {"min_main_engines"}
    assert broken(190, 1000, 0, 1200, 190, {"min_gensets": 1}) == {"min_gensets"}


@pytest.mark.parametrize(("propeller_kw", "rules"), [(1800, set()), (1801, {"reserve"})])
def test_reserve_counts_what_the_shaft_generator_has_to_spare(propeller_kw, rules):
    # If the genset is lost, the main engine's last 200 kW give the 190 kW of load.
    mode = {"reserve": {"loss_of": "any_source"}}
    assert broken(190, propeller_kw, 190, propeller_kw, 0, mode) == rules
