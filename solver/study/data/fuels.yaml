# Emission factors for `fuel.type`. A study may override any of them in its `fuel` block.
MGO:
  title: Marine gas oil
  source: IMO and FuelEU default factors, as given in FEEMS (SINTEF).
  values: {co2_t_per_t: 3.206, energy_mj_per_kg: 42.7, well_to_wake_g_per_mj: 90.77}
MDO:
  title: Marine diesel oil
  source: IMO and FuelEU default factors, as given in FEEMS (SINTEF).
  values: {co2_t_per_t: 3.206, energy_mj_per_kg: 42.7, well_to_wake_g_per_mj: 90.77}
HFO:
  title: Heavy fuel oil
  source: IMO and FuelEU default factors, as given in FEEMS (SINTEF).
  values: {co2_t_per_t: 3.114, energy_mj_per_kg: 40.5, well_to_wake_g_per_mj: 91.74}
LNG:
  title: LNG, medium-speed Otto engine
  text: Your own fuel curves must be in kg of LNG. The CO2 factor leaves out methane slip.
  source: IMO and FuelEU default factors, as given in FEEMS (SINTEF).
  values: {co2_t_per_t: 2.750, energy_mj_per_kg: 49.1, well_to_wake_g_per_mj: 89.20}
Methanol:
  title: Methanol, fossil
  text: Your own fuel curves must be in kg of methanol, about twice the weight of gas oil.
  source: IMO and FuelEU default factors, as given in FEEMS (SINTEF).
  values: {co2_t_per_t: 1.375, energy_mj_per_kg: 19.9, well_to_wake_g_per_mj: 103.15}
