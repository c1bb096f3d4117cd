# Engines for `engine:`, with their curves at the shaft. A genset with no curve gets the nearest in
# rating of those without `default: false`, so a new default would change the meaning of old studies.
Cat C18:
  source: Published SFOC figures, not checked against the maker's data sheet.
  confidence: second-hand
  confidence_of: {generator_efficiency: assumed}
  fuel: MGO
  values:
    rated_kw: 550
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {10: 335, 25: 260, 50: 226, 75: 212, 100: 214}}
Cat C32:
  source: Published SFOC figures, not checked against the maker's data sheet.
  confidence: second-hand
  confidence_of: {generator_efficiency: assumed}
  fuel: MGO
  values:
    rated_kw: 940
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {10: 364, 25: 241, 50: 209, 75: 203, 100: 204}}
Cat 3516C:
  source: Published SFOC figures, not checked against the maker's data sheet.
  confidence: second-hand
  confidence_of: {generator_efficiency: assumed}
  fuel: MGO
  values:
    rated_kw: 2500
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {10: 268, 25: 240, 50: 222, 75: 208, 100: 203}}
Wärtsilä 6L46B:
  source: >-
    A main engine's shop test on the propeller law, ISO-corrected, from the GitHub repository
    francescobaldi86/Ecos2015PaperExtension. Four identical engines gave 208 to 226 g/kWh at 25% load.
  confidence: second-hand
  confidence_of: {generator_efficiency: assumed}
  default: false
  propeller_law: true
  fuel: MGO
  values:
    rated_kw: 5850
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {25: 225, 50: 187, 75: 180, 100: 184}}
Cat C15:
  source: Caterpillar's data sheet DM8164, for a land genset at 1,800 rpm.
  confidence: second-hand
  confidence_of: {generator_efficiency: assumed}
  default: false
  fuel: MGO
  values:
    rated_kw: 455
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {30: 213, 40: 206, 50: 202, 75: 195, 100: 190}}
Cummins QSK23:
  source: >-
    Cummins's data sheet FR-50011, for the QSK23-G3 land engine: 701 kW at the shaft, at 1,500 rpm.
  confidence: second-hand
  confidence_of: {rated_kw: calculated, generator_efficiency: assumed}
  default: false
  fuel: MGO
  values:
    rated_kw: 673
    generator_efficiency: 0.96
    fuel_curve: {sfoc_g_kwh: {25: 223, 50: 206, 75: 196, 100: 195}}
Large auxiliary engine:
  source: >-
    A ship's auxiliary engine of 2,760 kW at the shaft, from the GitHub repository
    francescobaldi86/Ecos2015PaperExtension. The generator's efficiency is that at 75% load. There
    are no figures below half load.
  confidence: second-hand
  confidence_of: {rated_kw: calculated}
  default: false
  fuel: MGO
  values:
    rated_kw: 2670
    generator_efficiency: 0.967
    fuel_curve: {sfoc_g_kwh: {50: 193, 75: 182, 85: 181, 100: 184}}
Variable-speed genset:
  source: >-
    No measured engine. It is the Cat C32 with 25%, 15% and 5% less fuel at 10%, 25% and 50% load,
    and no saving from 75% load. The generator's efficiency includes a rectifier to a DC bus.
  confidence: assumed
  default: false
  fuel: MGO
  values:
    rated_kw: 940
    generator_efficiency: 0.955
    fuel_curve: {sfoc_g_kwh: {10: 273, 25: 205, 50: 199, 75: 203, 100: 204}}
