# Cells for a battery's `cell:`. Open-circuit voltage at state of charge s is
# c1 + c2 s + c3 tanh(c4 (s + c5)) + c6 exp(c7 s), with c1 to c7 listed for each direction.
NMC:
  source: >-
    Bitar 2024 (TU Delft), appendix A.2, after Leclanché. The last discharge coefficient is fitted
    to the cell counts of her table 4.4.
  confidence: second-hand
  confidence_of: {discharge_volts: calculated}
  values:
    capacity_ah: 65
    energy_kwh: 0.252
    discharge_c: 2.8
    charge_ohm: 0.000934
    discharge_ohm: 0.001093
    charge_volts: [-314.48, 0.308, 317.99, 13.931, 0.273, 8.15e-3, 3.674]
    discharge_volts: [-180.9, -3.796, 172.524, 6.499, 0.5347, 11.921, 0.313]
LFP:
  source: >-
    Bitar 2024 (TU Delft), appendix A.2, after Tesvolt. The discharge curve lacks its last term.
  confidence: second-hand
  values:
    capacity_ah: 230
    energy_kwh: 0.733
    discharge_c: 0.7
    charge_ohm: 0.0003237
    discharge_ohm: 0.0003797
    charge_volts: [-284.96, 0.125, 288.231, 18.42, 0.199, 2.90e-78, 177.178]
    discharge_volts: [-1201.59, 0.154, 1204.77, 24.608, 0.1689, 0, 0]
LTO:
  source: >-
    Bitar 2024 (TU Delft), appendix A.2, after Toshiba. The discharge curve lacks its last term.
  confidence: second-hand
  values:
    capacity_ah: 23
    energy_kwh: 0.0528
    discharge_c: 4.34
    charge_ohm: 0.001315
    discharge_ohm: 0.001098
    charge_volts: [-535.885, 0.4269, 537.95, -10.119, -1.1799, 6.34e-8, 19.896]
    discharge_volts: [0.0685, 0.339, 2, 14.326, 0.18249, 0, 0]
