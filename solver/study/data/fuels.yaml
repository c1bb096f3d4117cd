# Emission factors for `fuel.type`. A study may override any of them in its `fuel` block.
MGO:
  title: Marine gas oil
  <<: &annex
    source: >-
      FuelEU Maritime, Annex II, as public software gives it. Methane counts as 25 times CO2, and
      nitrous oxide as 298 times.
    confidence: second-hand
    confidence_of: {well_to_wake_g_per_mj: calculated}
  values: {co2_t_per_t: 3.206, energy_mj_per_kg: 42.7, well_to_wake_g_per_mj: 90.77}
MDO:
  title: Marine diesel oil
  <<: *annex
  values: {co2_t_per_t: 3.206, energy_mj_per_kg: 42.7, well_to_wake_g_per_mj: 90.77}
HFO:
  title: Heavy fuel oil
  <<: *annex
  values: {co2_t_per_t: 3.114, energy_mj_per_kg: 40.5, well_to_wake_g_per_mj: 91.74}
LFO:
  title: Light fuel oil
  <<: *annex
  values: {co2_t_per_t: 3.151, energy_mj_per_kg: 41.0, well_to_wake_g_per_mj: 91.39}
LNG:
  title: LNG, medium-speed Otto engine
  text: &lng Your own fuel curves must be in kg of LNG. The CO2 factor leaves out methane slip.
  <<: *annex
  values: {co2_t_per_t: 2.750, energy_mj_per_kg: 49.1, well_to_wake_g_per_mj: 89.20}
LNG slow Otto:
  title: LNG, slow-speed Otto engine
  text: *lng
  <<: *annex
  values: {co2_t_per_t: 2.750, energy_mj_per_kg: 49.1, well_to_wake_g_per_mj: 82.87}
LNG slow diesel:
  title: LNG, slow-speed diesel engine
  text: *lng
  <<: *annex
  values: {co2_t_per_t: 2.750, energy_mj_per_kg: 49.1, well_to_wake_g_per_mj: 76.08}
LNG spark:
  title: LNG, spark-ignited engine
  text: *lng
  <<: *annex
  values: {co2_t_per_t: 2.750, energy_mj_per_kg: 49.1, well_to_wake_g_per_mj: 86.94}
Methanol:
  title: Methanol, fossil
  text: Your own fuel curves must be in kg of methanol, about twice the weight of gas oil.
  <<: *annex
  values: {co2_t_per_t: 1.375, energy_mj_per_kg: 19.9, well_to_wake_g_per_mj: 103.15}
