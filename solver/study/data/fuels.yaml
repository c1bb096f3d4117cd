# Emission factors for `fuel.type`.
MGO:
  source: IMO and FuelEU default factors, by way of FEEMS (SINTEF).
  values: {co2_t_per_t: 3.206}
