# Starting values for `chemistry:`. Prices are in EUR. The calendar fade coefficients are those of
# Ali et al. 2023 (doi 10.3389/fenrg.2023.1108269), as given in Bitar's table 4.5.
NMC:
  source: >-
    Price, rates and cycle life: Bitar 2024 (TU Delft). Weight and volume: Corvus Orca, via
    cetos. Efficiency, SOC window and calendar life are assumed.
  values: &common
    cost_per_kwh: 500
    converter: sized
    converter_cost_per_kw: 60
    charge_c: 1
    discharge_c: 2.8
    charge_efficiency: 0.96
    discharge_efficiency: 0.96
    soc_min: 0.1
    soc_max: 0.9
    cycle_life: 7000
    end_of_life_capacity: 0.8
    calendar_life_years: 15
    calendar_fade: [0.03304, 0.5036, 385.3, -2708, 0.51]
    wh_per_kg: 76
    wh_per_l: 87
LFP:
  source: >-
    Price, rates and cycle life: Bitar 2024 (TU Delft). Weight and volume are second-hand.
    Efficiency, SOC window and calendar life are assumed.
  values:
    <<: *common
    cost_per_kwh: 460
    charge_c: 0.7
    discharge_c: 0.7
    cycle_life: 6500
    end_of_life_capacity: 0.7
    calendar_fade: [0.00157, 1.317, 142300, -3492, 0.48]
    wh_per_kg: 110
    wh_per_l: 130
LTO:
  source: >-
    Price, rates and cycle life: Bitar 2024 (TU Delft). Weight, volume, efficiency, SOC window and
    calendar life are assumed.
  values:
    <<: *common
    cost_per_kwh: 700
    charge_c: 4.34
    discharge_c: 4.34
    cycle_life: 20000
    end_of_life_capacity: 0.7
    calendar_fade: [0.6129, 0.5274, 2191, -3970, 0.5988]
    wh_per_kg: 50
    wh_per_l: 60
