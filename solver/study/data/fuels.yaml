# Emission factors for a fuel's `type`. A study may override any of them.
MGO:
  title: Marine gas oil
  <<: &annex
    source: >-
      FuelEU Maritime, Annex II, as public software gives it. Methane counts as 25 times CO2, and
      nitrous oxide as 298 times.
    confidence: second-hand
    confidence_of: {well_to_wake_g_per_mj: calculated}
  values:
    co2_t_per_t: 3.206
    ch4_t_per_t: 0.00005
    n2o_t_per_t: 0.00018
    energy_mj_per_kg: 42.7
    well_to_tank_g_per_mj: 14.4
    well_to_wake_g_per_mj: 90.77
MDO:
  title: Marine diesel oil
  <<: *annex
  values:
    co2_t_per_t: 3.206
    ch4_t_per_t: 0.00005
    n2o_t_per_t: 0.00018
    energy_mj_per_kg: 42.7
    well_to_tank_g_per_mj: 14.4
    well_to_wake_g_per_mj: 90.77
HFO:
  title: Heavy fuel oil
  <<: *annex
  values:
    co2_t_per_t: 3.114
    ch4_t_per_t: 0.00005
    n2o_t_per_t: 0.00018
    energy_mj_per_kg: 40.5
    well_to_tank_g_per_mj: 13.5
    well_to_wake_g_per_mj: 91.74
LFO:
  title: Light fuel oil
  <<: *annex
  values:
    co2_t_per_t: 3.151
    ch4_t_per_t: 0.00005
    n2o_t_per_t: 0.00018
    energy_mj_per_kg: 41.0
    well_to_tank_g_per_mj: 13.2
    well_to_wake_g_per_mj: 91.39
LNG:
  title: LNG, medium-speed Otto engine
  text: &lng Your own fuel curves must be in kg of LNG. They include the gas that slips.
  <<: *annex
  values:
    co2_t_per_t: 2.750
    ch4_t_per_t: 0.0
    n2o_t_per_t: 0.00011
    slip_share: 0.031
    energy_mj_per_kg: 49.1
    well_to_tank_g_per_mj: 18.5
    well_to_wake_g_per_mj: 89.20
LNG slow Otto:
  title: LNG, slow-speed Otto engine
  text: *lng
  <<: *annex
  values:
    co2_t_per_t: 2.750
    ch4_t_per_t: 0.0
    n2o_t_per_t: 0.00011
    slip_share: 0.017
    energy_mj_per_kg: 49.1
    well_to_tank_g_per_mj: 18.5
    well_to_wake_g_per_mj: 82.87
LNG slow diesel:
  title: LNG, slow-speed diesel engine
  text: *lng
  <<: *annex
  values:
    co2_t_per_t: 2.750
    ch4_t_per_t: 0.0
    n2o_t_per_t: 0.00011
    slip_share: 0.002
    energy_mj_per_kg: 49.1
    well_to_tank_g_per_mj: 18.5
    well_to_wake_g_per_mj: 76.08
LNG spark:
  title: LNG, spark-ignited engine
  text: *lng
  <<: *annex
  values:
    co2_t_per_t: 2.750
    ch4_t_per_t: 0.0
    n2o_t_per_t: 0.00011
    slip_share: 0.026
    energy_mj_per_kg: 49.1
    well_to_tank_g_per_mj: 18.5
    well_to_wake_g_per_mj: 86.94
Methanol:
  title: Methanol, fossil
  text: Your own fuel curves must be in kg of methanol, about twice the weight of gas oil.
  <<: *annex
  values:
    co2_t_per_t: 1.375
    ch4_t_per_t: 0.00005
    n2o_t_per_t: 0.00018
    energy_mj_per_kg: 19.9
    well_to_tank_g_per_mj: 31.3
    well_to_wake_g_per_mj: 103.15
HVO:
  title: Hydrotreated vegetable oil
  text: For FuelEU, enter the intensity on its certificate as the well-to-tank intensity.
  source: >-
    FuelEU Maritime, Annex II, as public software gives it. The well-to-tank intensity differs
    between deliveries. The fuel is taken to be certified as sustainable.
  confidence: second-hand
  confidence_of:
    {biogenic_share: assumed, well_to_tank_g_per_mj: assumed, well_to_wake_g_per_mj: assumed}
  values:
    co2_t_per_t: 3.115
    ch4_t_per_t: 0.00005
    n2o_t_per_t: 0.00018
    biogenic_share: 1.0
    energy_mj_per_kg: 44.0
    well_to_tank_g_per_mj: 15.0
    well_to_wake_g_per_mj: 16.25
