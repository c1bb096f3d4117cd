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
  starting:
    <<: &project
      installation_cost:
        value: 100000
        source: >-
          The fixed cost of design, class approval and switchboard work is assumed. Ask a yard for
          a quotation.
      installation_cost_per_kwh:
        value: 600
        source: >-
          The installation cost per kWh is assumed. Two supply vessels converted in 2015 and 2017
          paid more: 2,500 to 3,700 EUR per kWh for the whole project.
      min_capacity_kwh:
        value: 50
        source: The size of the smallest marine battery system on sale is assumed.
      standing_load_w_per_kwh:
        value: 3
        source: The power for the battery's cooling and auxiliaries is assumed.
    charge_c:
      value: 3
      source: The charge rate is that of the Corvus Orca, from a second-hand comparison.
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
  starting:
    <<: *project
    peak_discharge_c:
      value: 1
      source: The peak rate is that of the Corvus Blue Whale, from a second-hand comparison.
    peak_duration_min:
      value: 20
      source: The peak duration is that of the Corvus Blue Whale, from a second-hand comparison.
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
  starting: *project
