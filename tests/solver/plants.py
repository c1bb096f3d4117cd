"""Small random plants that use every part of the study model, and their true optimum."""

from itertools import product

import numpy as np

from benchmarks.textbook import solve_textbook
from tests.builders import battery, genset, make_load, make_study, profile

BENT = [
    {25: 240, 50: 210, 75: 195, 100: 200},
    {10: 300, 40: 235, 60: 230, 100: 196},
]
MACHINE_TABLES = [{25: 0.85, 50: 0.93, 100: 0.96}, {20: 0.8, 70: 0.96, 110: 0.92}]


class _Dice:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def chance(self, share):
        return bool(self.rng.random() < share)

    def pick(self, *values):
        return values[self.rng.integers(len(values))]

    def sometimes(self, share, **choices):
        return {name: self.pick(*values) for name, values in choices.items() if self.chance(share)}


def _engine_type(dice):
    rated_kw = dice.pick(500, 800, 1200)
    line = {"idle_kg_h": rated_kw * dice.pick(0.02, 0.05), "slope_kg_kwh": 0.19}
    fields = {
        "rated_kw": rated_kw,
        "fuel_curve": {"sfoc_g_kwh": dice.pick(*BENT)} if dice.chance(0.4) else line,
        **dice.sometimes(0.5, maintenance_per_h=[5, 15], start_cost=[1, 6]),
        **dice.sometimes(0.4, min_up_min=[30, 45, 600], min_down_min=[20, 45]),
        **dice.sometimes(0.3, min_kw=[rated_kw * 0.1, rated_kw * 0.3], max_kw=[rated_kw * 0.9]),
        **dice.sometimes(0.1, generator_efficiency=[0.95]),
    }
    if dice.chance(0.2):
        fields["ramp_kw_min"] = dice.pick(10, 25)
        fields |= dice.sometimes(0.4, ramp_above_half_kw_min=[5, 30], ramp_down_factor=[3])
    return fields


def _mode(dice, plant_kw, two_sections):
    rules = dice.sometimes(0.25, online_kw=[plant_kw * 0.6], min_stored_kwh=[100])
    rules |= dice.sometimes(0.1, gensets=[[], ["G1", "G2"]], charge_efficiency=[0.9])
    if dice.chance(0.2):
        rules |= {"shore_kw": dice.pick(150, 600), "shore_price_per_kwh": dice.pick(0.1, 0.25)}
    if two_sections:
        rules |= dice.sometimes(0.6, bus_tie=["open"])
    if rules.get("gensets") == []:
        return rules
    rules |= dice.sometimes(0.25, min_gensets=[1])
    if two_sections:
        rules |= dice.sometimes(0.1, min_gensets_per_section=[1])
    if dice.chance(0.3):
        reserve = {"loss_of": "any_source", "battery": dice.chance(0.85)}
        if two_sections and dice.chance(0.5):
            reserve |= {"loss_of": "other_section", "other_section_share": dice.pick(0.5, 1)}
        rules["reserve"] = reserve | dice.sometimes(0.6, extra_kw=[50], endurance_min=[10, 30])
    return rules


def _project(dice, fields):
    """More fields for a battery. They have their own dice, so that each seed keeps its plant."""
    more = dice.sometimes(
        0.3,
        installation_cost_per_kwh=[50, 200],
        min_capacity_kwh=[150, 280, 450],
        standing_load_w_per_kwh=[2, 10],
    )
    if dice.chance(0.5):
        more |= {"peak_discharge_c": fields["discharge_c"] * 2}
        more |= {"peak_duration_min": dice.pick(5, 10, 30)}
    return fields | more


def _battery(dice, name):
    return battery(
        name,
        cost_per_kwh=dice.pick(100, 300, 600),
        charge_c=dice.pick(1, 3),
        discharge_c=dice.pick(1, 3),
        converter=dice.pick("sized", "full"),
        converter_cost_per_kw=40,
        end_of_life_capacity=0.8,
        wh_per_kg=80,
        wh_per_l=100,
        **dice.sometimes(0.7, charge_efficiency=[0.96], discharge_efficiency=[0.95], soc_min=[0.2]),
        **dice.sometimes(0.3, cycle_life=[8000, 20000], module_kwh=[100], installation_cost=[5000]),
        **dice.sometimes(
            0.1, planned_life_years=[5], upkeep_per_kwh_year=[5], fixed_capacity_kwh=[200]
        ),
    )


def random_case(seed, steps=6):
    """A study and its loads. Some cannot keep their rules at all."""
    dice, other_dice = _Dice(seed), _Dice([seed, 1])
    two_sections = dice.chance(0.35)
    types = [_engine_type(dice), _engine_type(dice)]
    gensets = [
        genset(f"G{i + 1}", **dice.pick(*types))
        | ({"section": "ps"[i % 2]} if two_sections else {})
        for i in range(dice.pick(2, 3))
    ]
    plant_kw = sum(g["rated_kw"] for g in gensets)
    mixed = two_sections and dice.chance(0.15)
    limits = {"max_capacity_kwh": [300], "max_weight_t": [5], "max_volume_m3": [2.5]}
    prices = [{"per_t": 600, "probability": 0.7}, {"per_t": 1100, "probability": 0.3}]
    names = ["trip", "port"][: 1 + dice.chance(0.15)]
    study = make_study(
        gensets=gensets,
        modes={name: _mode(dice, plant_kw, two_sections) for name in "ab"},
        batteries=[_project(other_dice, _battery(dice, name)) for name in "BC"[: 1 + mixed]],
        profiles=[
            profile(name, days_per_year=days, **dice.sometimes(0.15, soc_start=[0.6]))
            for name, days in zip(names, (300, 50), strict=False)
        ],
        fuel={"prices": prices if dice.chance(0.15) else [{"per_t": 800}]},
        economics={"life_years": 10, "discount_rate": 0.05}
        | other_dice.sometimes(0.3, grant_share=[0.4]),
        sizing={"gap": 0, "mix_batteries": mixed, "end_of_life": dice.chance(0.15)}
        | dice.sometimes(0.07, **limits),
        **dice.sometimes(0.3, load_sharing=["least_fuel"]),
    )
    loads, rows = [], 1 + two_sections
    for name, count in zip(names, (steps, 2), strict=False):
        kw = (dice.rng.uniform(-0.02, 0.45, (rows, count)) * plant_kw / rows).round()
        peak_kw = kw + dice.rng.uniform(0, 150, kw.shape).round() if dice.chance(0.15) else None
        mode = np.where(np.arange(count) < dice.rng.integers(1, count + 1), 1, 2)
        loads.append(make_load(kw, step_s=900, name=name, mode=mode, peak_kw=peak_kw))
    return study, loads


def _shaft(dice, name, engines, sections):
    shaft = {"name": name, "main_engines": engines}
    shaft |= dice.sometimes(0.6, gearbox_efficiency=[0.97])
    if engines and dice.chance(0.1):
        return shaft
    machine = {
        "rated_kw": dice.pick(300, 600),
        "efficiency": dice.pick(0.95, 0.9, 1, *MACHINE_TABLES),
        "modes": dice.pick(["pto"], ["pti"], *[["pto", "pti"]] * 3) if engines else ["pti"],
        **dice.sometimes(0.25, pto_band_kw=[[0, 300], [200, 2000]]),
    }
    return shaft | {"shaft_machine": machine | ({"section": dice.pick(*"ps")} if sections else {})}


def _fuels(dice, types):
    """In some plants, makes gas engines of some types. Returns the study's other fuels."""
    if dice.chance(0.6):
        return []
    for fields in (fields for fields in types if dice.chance(0.6)):
        fields |= {"fuel": "gas"} | dice.sometimes(0.6, pilot=[{"g_kwh": 2}, {"g_kwh": 15}])
        fields |= dice.pick({}, {"methane_slip_g_kwh": 6}, {"engine_class": "otto_slow"})
    return [{"name": "gas", "type": "LNG", "price_per_t": dice.pick(500, 900)}]


def random_shaft_case(seed, steps=4, ramps=False):
    """As `random_case`, with shafts and perhaps gas engines. Only the MILP takes `ramps` here."""
    dice = _Dice([seed, 2])
    two_sections, two_shafts = dice.chance(0.25), dice.chance(0.35)
    types = [_engine_type(dice) for _ in range(3)]
    for fields in types:
        fields |= dice.sometimes(0.3, min_kw=[fields["rated_kw"] * 0.25])
        for name in [name for name in fields if name.startswith("ramp") and not ramps]:
            del fields[name]
        fields |= dice.sometimes(0.5 * ramps, ramp_kw_min=[10, 25])
    fuels = _fuels(_Dice([seed, 3]), types)
    gensets = [
        genset(f"G{i + 1}", **dice.pick(*types[:2]))
        | ({"section": "ps"[i]} if two_sections else {})
        for i in range(2 if two_sections else dice.pick(0, 1, 1, 2))
    ]
    counts = dice.pick((1, 1), (1, 1), (1, 0)) if two_shafts else dice.pick((1,), (2,))
    names = [[f"M{s + 1}{n + 1}" for n in range(count)] for s, count in enumerate(counts)]
    mains = {
        name: genset(name, **dice.pick(*types[1:]) | {"generator_efficiency": 1})
        for own in names
        for name in own
    }
    shafts = [_shaft(dice, f"shaft {s + 1}", own, two_sections) for s, own in enumerate(names)]
    plant_kw = sum(g["rated_kw"] for g in gensets) or 300
    modes = {name: _mode(dice, plant_kw, two_sections) for name in "ab"}
    for rules in modes.values():
        if rules.get("gensets"):
            rules["gensets"] = [g["name"] for g in gensets[:1]]
            rules.pop("min_gensets_per_section", None)
        if not gensets:
            rules.pop("min_gensets", None)
        if dice.chance(0.1):
            rules["main_engines"] = dice.pick([], ["M11"])
        elif all(counts):
            rules |= dice.sometimes(0.2, min_main_engines=[1])
    prices = [{"per_t": 600, "probability": 0.7}, {"per_t": 1100, "probability": 0.3}]
    charges = {}
    if fuels:
        prices[1]["fuels"] = {"gas": 400}
        charges = {"eu_ets": {"price_per_t": 80}}
    study = make_study(
        gensets=gensets,
        main_engines=list(mains.values()),
        shafts=shafts,
        modes=modes,
        batteries=[_project(dice, _battery(dice, "B"))],
        profiles=[profile(days_per_year=300, **dice.sometimes(0.15, soc_start=[0.6]))],
        fuel={"prices": prices if dice.chance(0.1) else [{"per_t": 800}], **charges},
        fuels=fuels,
        economics={"life_years": 10, "discount_rate": 0.05},
        sizing={"gap": 0},
        **dice.sometimes(0.3, load_sharing=["least_fuel"]),
    )
    rows, uniform = 1 + two_sections, dice.rng.uniform
    kw = (uniform(-0.04, 0.4, (rows, steps)) * plant_kw / rows).round()
    # From idling to a boost, which the main engines cannot give alone.
    top_kw = np.array([[sum(mains[name]["rated_kw"] for name in own) or 200] for own in names])
    shaft_kw = (uniform(-0.15, 1, (len(names), steps)).clip(0) ** 2 * 1.1 * top_kw).round()
    peaks = {
        name: (mean_kw + uniform(0, 100, mean_kw.shape)).round()
        for name, mean_kw in (("peak_kw", kw), ("shaft_peak_kw", shaft_kw))
        if dice.chance(0.15)
    }
    mode = np.where(np.arange(steps) < dice.rng.integers(1, steps + 1), 1, 2)
    return study, [make_load(kw, step_s=900, mode=mode, shaft_kw=shaft_kw, **peaks)]


def fittings(study):
    """Each way to choose the battery's type in every section."""
    names, sections = [battery.name for battery in study.batteries], len(study.sections)
    if study.sizing.mix_batteries:
        return list(product(names, repeat=sections))
    return [(name,) * sections for name in names]


# On models this small, these take longer than the branching that they save. The proof is the same.
_PLAIN_BRANCHING = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


def true_cost(study, loads, batteries, low_load=False):
    """What HiGHS proves unaided on the textbook model; infinite where nothing keeps the rules."""
    found = solve_textbook(study, loads, batteries, 600, low_load, _PLAIN_BRANCHING)
    assert found.proved
    return np.inf if found.cost is None else found.cost
