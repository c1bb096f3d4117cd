# Starting values for `chemistry:`. Prices are in EUR. The calendar fade coefficients are those of
# Ali et al. 2023 (doi 10.3389/fenrg.2023.1108269), as given in Bitar's table 4.5.
NMC:
  source: >-
    Price, rates and cycle life: Bitar 2024 (TU Delft). Weight and volume: Corvus Orca, via cetos.
    Some NMC systems charge faster than this one, at up to 3 C.
  confidence: second-hand
  confidence_of: &typical
    converter: assumed
    converter_cost_per_kw: assumed
    charge_efficiency: assumed
    discharge_efficiency: assumed
    soc_min: assumed
    soc_max: assumed
    calendar_life_years: assumed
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
      installation_cost: &fixed
        value: 100000
        source: >-
          The fixed cost of design, class approval and switchboard work is assumed. Ask a yard for
          a quotation.
      installation_cost_per_kwh: &per_kwh
        value: 600
        source: >-
          The installation cost per kWh is assumed. Two supply vessels converted in 2015 and 2017
          paid more: 2,500 to 3,700 EUR per kWh for the whole project.
      min_capacity_kwh: &smallest
        value: 50
        source: The size of the smallest marine battery system on sale is assumed.
      standing_load_w_per_kwh:
        value: 3
        source: The power for the battery's cooling and auxiliaries is assumed.
    charge_c:
      value: 3
      source: The charge rate is that of the Corvus Orca, from a second-hand comparison.
LFP:
  source: "Price, rates and cycle life: Bitar 2024 (TU Delft)."
  confidence: second-hand
  confidence_of: *typical
  values: &lfp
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
  source: "Price, rates and cycle life: Bitar 2024 (TU Delft)."
  confidence: second-hand
  confidence_of: {<<: *typical, wh_per_kg: assumed, wh_per_l: assumed}
  values: &lto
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

# Named systems. What their sources leave out, the price above all, is that of the chemistry.
Corvus Orca:
  title: Corvus Orca (NMC)
  source: >-
    A pack of 124 kWh, 1,628 kg and 1.43 m³ in cetos (RISE); rates and modules from a published
    comparison of marine batteries. One pack is taken as the smallest system. The rest is typical NMC.
  default: false
  confidence: assumed
  confidence_of:
    charge_c: second-hand
    discharge_c: second-hand
    module_kwh: second-hand
    wh_per_kg: calculated
    wh_per_l: calculated
  values:
    <<: *common
    charge_c: 3
    discharge_c: 3
    module_kwh: 5.6
    min_capacity_kwh: 123.2  # 22 modules
    standing_load_w_per_kwh: 3
  starting: &installation {installation_cost: *fixed, installation_cost_per_kwh: *per_kwh}
Corvus Blue Whale:
  title: Corvus Blue Whale (LFP)
  source: >-
    Rates, weight and volume from a published comparison of marine batteries. The rest is typical LFP.
  default: false
  confidence: assumed
  confidence_of:
    charge_c: second-hand
    discharge_c: second-hand
    peak_discharge_c: second-hand
    peak_duration_min: second-hand
    wh_per_kg: calculated
    wh_per_l: calculated
  values:
    <<: *lfp
    peak_discharge_c: 1
    peak_duration_min: 20
    wh_per_kg: 109
    wh_per_l: 174
    standing_load_w_per_kwh: 3
  starting: &system {<<: *installation, min_capacity_kwh: *smallest}
Leclanché MRS-3:
  title: Leclanché MRS-3 (NMC)
  source: >-
    A published comparison of marine batteries gives 7,000 cycles of 80%, which is the energy of
    5,600 full cycles. The rest is typical NMC.
  default: false
  confidence: assumed
  confidence_of: {cycle_life: calculated}
  values:
    <<: *common
    cycle_life: 5600
    standing_load_w_per_kwh: 3
  starting: *system
Echandia:
  title: Echandia (LTO)
  source: >-
    Cycle life, SOC window, calendar life and peak rate from a news item of the Royal Institution
    of Naval Architects, which gives no duration for the peak. The rest is typical LTO.
  default: false
  confidence: assumed
  confidence_of:
    cycle_life: second-hand
    soc_min: second-hand
    soc_max: second-hand
    calendar_life_years: second-hand
    peak_discharge_c: second-hand
  values:
    <<: *lto
    cycle_life: 30000
    soc_min: 0.05
    soc_max: 0.95
    peak_discharge_c: 12
    peak_duration_min: 1
    standing_load_w_per_kwh: 3
  starting: *system
