"""Small random plants that use every part of the study model."""

import numpy as np

from tests.builders import battery, genset, make_load, make_study, profile

BENT = [
    {25: 240, 50: 210, 75: 195, 100: 200},
    {10: 300, 40: 235, 60: 230, 100: 196},
]


def random_case(seed, steps=6):
    """A study and its loads. A tenth of them cannot keep their rules at all."""
    rng = np.random.default_rng(seed)

    def sometimes(chance, **choices):
        return {k: v[rng.integers(len(v))] for k, v in choices.items() if rng.random() < chance}

    def engine_type():
        rated_kw = int(rng.choice([500, 800, 1200]))
        line = {"idle_kg_h": rated_kw * rng.choice([0.02, 0.05]), "slope_kg_kwh": 0.19}
        return {
            "rated_kw": rated_kw,
            "fuel_curve": {"sfoc_g_kwh": BENT[rng.integers(2)]} if rng.random() < 0.4 else line,
            **sometimes(0.5, maintenance_per_h=[5, 15], start_cost=[1, 6]),
            **sometimes(0.4, min_up_min=[30, 45, 600], min_down_min=[20, 45]),
            **sometimes(0.3, min_kw=[rated_kw * 0.1, rated_kw * 0.3], max_kw=[rated_kw * 0.9]),
            **sometimes(0.2, ramp_kw_min=[10, 25]),
        }

    two_sections = rng.random() < 0.35
    types = [engine_type(), engine_type()]
    gensets = [
        genset(f"G{i + 1}", **types[rng.integers(2)])
        | ({"section": "ps"[i % 2]} if two_sections else {})
        for i in range(rng.integers(2, 4))
    ]
    plant_kw = sum(g["rated_kw"] for g in gensets)

    def mode():
        losses = ["any_source", "other_section"] if two_sections else ["any_source"]
        reserve = {"loss_of": str(rng.choice(losses)), "battery": bool(rng.random() < 0.85)}
        reserve |= sometimes(0.6, extra_kw=[50], endurance_min=[10, 30])
        return (
            sometimes(0.25, min_gensets=[1], online_kw=[plant_kw * 0.6], min_stored_kwh=[100])
            | sometimes(0.3, reserve=[reserve])
            | sometimes(0.1, gensets=[[], ["G1", "G2"]], charge_efficiency=[0.9])
            | ({"shore_kw": 150, "shore_price_per_kwh": 0.15} if rng.random() < 0.2 else {})
            | (sometimes(0.6, bus_tie=["open"]) if two_sections else {})
        )

    modes = {"a": mode(), "b": mode()}
    for rules in modes.values():
        if rules.get("gensets") == []:
            rules.pop("min_gensets", None), rules.pop("reserve", None)
    offer = battery(
        cost_per_kwh=float(rng.choice([100, 300, 600])),
        charge_c=float(rng.choice([1, 3])),
        discharge_c=float(rng.choice([1, 3])),
        converter=str(rng.choice(["sized", "full"])),
        converter_cost_per_kw=40,
        **sometimes(0.7, charge_efficiency=[0.96], discharge_efficiency=[0.95], soc_min=[0.2]),
        **sometimes(0.3, cycle_life=[8000, 20000], module_kwh=[100], installation_cost=[5000]),
    )
    prices = [{"per_t": 600, "probability": 0.7}, {"per_t": 1100, "probability": 0.3}]
    study = make_study(
        gensets=gensets,
        modes=modes,
        batteries=[offer],
        profiles=[profile(days_per_year=300, **sometimes(0.15, soc_start=[0.6]))],
        fuel={"prices": prices if rng.random() < 0.15 else [{"per_t": 800}]},
        economics={"life_years": 10, "discount_rate": 0.05},
        sizing={"gap": 0},
        **sometimes(0.3, load_sharing=["least_fuel"]),
    )
    rows = 2 if two_sections else 1
    kw = (rng.uniform(-0.02, 0.45, (rows, steps)) * plant_kw / rows).round()
    mode_of_step = np.where(np.arange(steps) < rng.integers(1, steps + 1), 1, 2)
    return study, [make_load(kw, step_s=900, mode=mode_of_step)]
