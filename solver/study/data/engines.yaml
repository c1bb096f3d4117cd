# Typical engines for `engine:`. The curves are at the shaft; the generator's 96% is assumed.
Cat C18:
  source: Second-hand SFOC figures.
  fuel: MGO
  values:
    rated_kw: 550
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {10: 335, 25: 260, 50: 226, 75: 212, 100: 214}}
Cat C32:
  source: Second-hand SFOC figures.
  fuel: MGO
  values:
    rated_kw: 940
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {10: 364, 25: 241, 50: 209, 75: 203, 100: 204}}
Cat 3516C:
  source: Second-hand SFOC figures.
  fuel: MGO
  values:
    rated_kw: 2500
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {10: 268, 25: 240, 50: 222, 75: 208, 100: 203}}
Wärtsilä 6L46B:
  source: A main engine's shop test on the propeller law, second-hand.
  propeller_law: true
  fuel: MGO
  values:
    rated_kw: 5850
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {25: 225, 50: 187, 75: 180, 100: 184}}
