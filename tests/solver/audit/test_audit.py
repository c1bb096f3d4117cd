"""Each check is shown a schedule that just keeps it, and one that just breaks it."""

import numpy as np
import pytest

from solver.audit.run import audit, inspect_schedule
from solver.errors import AuditError
from solver.evaluate.assess import assess_design
from tests.builders import battery, genset, make_load, make_schedule, make_study, pack, profile

PAIR = [genset("A"), genset("B")]
SIDES = [genset("A", section="port"), genset("B", section="starboard")]


def broken(study, schedule, **options):
    return {finding.rule for finding in inspect_schedule(study, schedule, True, **options)}


def hybrid(load_kw, genset_kw, battery_kw, start_kwh=50, mode=0, packs=(pack(),), **fields):  # noqa: B008
    load = make_load(load_kw, 900, mode=mode)
    return make_schedule(load, genset_kw, battery_kw, packs, [start_kwh] * len(packs), **fields)


@pytest.mark.parametrize(
    ("schedule", "rules"),
    [
        (hybrid([500, 500], [460, 540], [40, -40], looped=True), set()),
        (hybrid([500], [459], [40]), {"balance"}),
        (hybrid([500], [461], [40]), {"balance"}),
        (hybrid([500], [np.nan], [0], genset_on=[1]), {"balance", "genset_power"}),
        (hybrid([-100], [0], [-40]), set()),
        (hybrid([-100], [50], [-40]), {"balance"}),
        (hybrid([1001], [1001], [0]), {"genset_power"}),
        (hybrid([500], [500], [0], genset_on=[0]), {"genset_power"}),
        (hybrid([500], [399], [101]), {"battery_power"}),
        (hybrid([500], [601], [-101]), {"battery_power"}),
        (hybrid([500], [440], [60], packs=[pack(converter_kw=59)]), {"battery_power"}),
        (hybrid([500], [460], [40], stored_kwh=[41]), {"stored_energy"}),
        (hybrid([500], [460], [40], stored_kwh=[39], cell_loss_kw=[4]), set()),
        (hybrid([500], [460], [40], looped=True), {"stored_energy"}),
        (hybrid([500], [460], [40], start_kwh=9), {"soc_window"}),
        (hybrid([500], [540], [-40], start_kwh=91), {"soc_window"}),
        (hybrid([500], [500], [0], start_kwh=90, packs=[pack(health=0.8)]), {"soc_window"}),
        (hybrid([500], [490], [0], shore_kw=[10]), {"shore_power"}),
        (hybrid([500], [490], [0], unserved_kw=[10]), {"unserved"}),
    ],
)
def test_physics(schedule, rules):
    assert broken(make_study(), schedule) == rules


def test_losses_and_c_rates_count_at_the_cells_and_a_mode_may_override_them():
    lossy = battery(charge_efficiency=0.5, discharge_efficiency=0.8)
    study = make_study(batteries=[lossy], modes={"m": {"discharge_efficiency": 1}})
    assert not broken(study, hybrid([500, 500], [420, 600], [80, -100], stored_kwh=[25, 37.5]))
    assert broken(study, hybrid([500], [419], [81], stored_kwh=[24.6875])) == {"battery_power"}
    assert not broken(study, hybrid([500], [400], [100], mode=1))


ANY = {"loss_of": "any_source", "battery": True, "endurance_min": 30}


@pytest.mark.parametrize(
    ("keeps", "breaks", "genset_kw", "rule"),
    [
        ({"gensets": ["A"]}, {"gensets": ["B"]}, [80, 0], "gensets"),
        ({"min_gensets": 1}, {"min_gensets": 2}, [80, 0], "min_gensets"),
        ({"online_kw": 1100}, {"online_kw": 1101}, [80, 0], "online_kw"),
        ({"min_stored_kwh": 30}, {"min_stored_kwh": 31}, [0, 0], "min_stored_kwh"),
        # 50 kWh gives 100 kW for half an hour.
        (
            {"reserve": ANY | {"extra_kw": 20}},
            {"reserve": ANY | {"extra_kw": 21}},
            [80, 0],
            "reserve",
        ),
        ({"reserve": ANY}, {"reserve": ANY | {"endurance_min": 38}}, [80, 0], "reserve"),
        ({"reserve": ANY}, {"reserve": ANY | {"battery": False}}, [80, 0], "reserve"),
        ({}, {"reserve": ANY | {"endurance_min": 0}}, [0, 0], "reserve"),
    ],
)
def test_mode_rules(keeps, breaks, genset_kw, rule):
    schedule = hybrid([80], genset_kw, [80 - sum(genset_kw)], mode=1)
    assert not broken(make_study(gensets=PAIR, modes={"m": keeps}), schedule)
    assert broken(make_study(gensets=PAIR, modes={"m": breaks}), schedule) == {rule}


OTHER = {"loss_of": "other_section"}


@pytest.mark.parametrize(
    ("mode", "genset_kw", "rules"),
    [
        ({}, [550, 550], set()),
        ({"bus_tie": "open"}, [550, 550], {"balance"}),
        ({"bus_tie": "open"}, [700, 400], set()),
        ({}, [700, 400], {"load_sharing"}),
        ({"reserve": OTHER}, [550, 550], {"reserve"}),
        ({"reserve": OTHER | {"other_section_share": 0.75}}, [550, 550], set()),
        ({"reserve": OTHER | {"other_section_share": 0.76}}, [550, 550], {"reserve"}),
    ],
)
def test_sections(mode, genset_kw, rules):
    schedule = make_schedule(make_load([[700], [400]], mode=1), genset_kw)
    assert broken(make_study(gensets=SIDES, modes={"m": mode}), schedule) == rules


def test_a_genset_in_each_section():
    study = make_study(gensets=SIDES, modes={"m": {"min_gensets_per_section": 1}})
    assert broken(study, make_schedule(make_load([[50], [50]], mode=1), [100, 0])) == {
        "min_gensets"
    }


@pytest.mark.parametrize(
    ("limits", "kw", "looped", "rules"),
    [
        ({"min_up_min": 30}, [0, 9, 9, 0], False, set()),
        ({"min_up_min": 31}, [0, 9, 9, 0], False, {"min_up_min"}),
        ({"min_up_min": 31}, [9, 0, 0, 9], False, set()),
        ({"min_up_min": 30}, [9, 0, 0, 9], True, set()),
        ({"min_up_min": 31}, [9, 0, 0, 9], True, {"min_up_min"}),
        ({"min_up_min": 999}, [9, 9], True, set()),
        ({"min_down_min": 16}, [0, 9, 9], True, {"min_down_min"}),
        ({"ramp_kw_min": 10}, [0, 900, 750, 0], False, set()),
        ({"ramp_kw_min": 10}, [100, 251], False, {"ramp"}),
        ({"ramp_kw_min": 10}, [100, 250, 400], True, {"ramp"}),
        ({"ramp_kw_min": 10, "ramp_down_factor": 2}, [100, 250, 400], True, set()),
        # Ten minutes up to half load, then five at 2 kW a minute.
        ({"ramp_kw_min": 10, "ramp_above_half_kw_min": 2}, [400, 510], False, set()),
        ({"ramp_kw_min": 10, "ramp_above_half_kw_min": 2}, [400, 511], False, {"ramp"}),
    ],
)
def test_times_and_ramps(limits, kw, looped, rules):
    schedule = make_schedule(make_load(kw, 900), kw, looped=looped)
    assert broken(make_study(gensets=[genset(**limits)]), schedule) == rules


def test_the_minimum_load_binds_only_an_optimised_design_with_a_battery():
    study, low = make_study(gensets=[genset(min_kw=100)]), hybrid([99], [99], [0])
    assert broken(study, low) == {"min_kw"}
    assert not broken(study, low, allow_low_load=True)
    assert not broken(study, make_schedule(make_load([99]), [99]))
    assert audit(study, [low], strict=False) == []


@pytest.mark.parametrize(("peak_kw", "rules"), [(1100, set()), (1101, {"peak"})])
def test_capacity_is_held_against_the_peaks_of_an_averaged_log(peak_kw, rules):
    load = make_load([500], peak_kw=np.array([[peak_kw]], float))
    assert broken(make_study(), make_schedule(load, [500], [0], [pack()], [50])) == rules


def test_a_fixed_starting_state_of_charge():
    study = make_study(profiles=[profile(soc_start=0.6)])
    assert broken(study, hybrid([9], [9], [0])) == {"soc_start"}


def test_a_broken_rule_is_a_finding_from_the_simulator_and_an_error_from_the_optimiser():
    short = hybrid([500, 500, 500], [500, 490, 480], [0, 0, 0], unserved_kw=[0, 10, 20])
    (finding,) = audit(make_study(), [short], strict=False)
    assert (finding.steps, finding.first_time_s, finding.hours) == (2, 900, 0.5)
    assert all(fact in finding.message for fact in ("10 kW", "0 h 15 min", "“trip”"))
    with pytest.raises(AuditError, match="not served"):
        audit(make_study(), [short], strict=True)
    with pytest.raises(AuditError, match="100 kW"):
        audit(make_study(), [hybrid([500], [400], [0])], strict=False)


@pytest.mark.parametrize(
    ("keeps", "breaks", "sizing", "words"),
    [
        ({"cycle_life": 0.1}, {"cycle_life": 0.09}, {}, "throughput"),
        ({"module_kwh": 50}, {"module_kwh": 40}, {}, "modules"),
        ({"wh_per_kg": 100}, {"wh_per_kg": 99}, {"max_weight_t": 1}, "weight"),
        ({"converter": "full"}, {"converter": "full", "discharge_c": 2}, {}, "full converter"),
    ],
)
def test_a_design_as_a_whole(keeps, breaks, sizing, words):
    schedules = [hybrid([500, 500], [460, 540], [40, -40], looped=True)]
    good, bad = (make_study(batteries=[battery(**b)], sizing=sizing) for b in (keeps, breaks))
    assert assess_design(good, "B", schedules, None, strict=True).capacity_kwh == 100
    with pytest.raises(AuditError, match=words):
        assess_design(bad, "B", schedules, None, strict=True)
