# The supply vessel as a newbuild. The conventional design has four gensets, as in Stokke 2020 (NTNU).
# The load is synthetic: that of the supply vessel, as two-minute means. The fuel curves, the prices,
# the two smaller gensets and the rules are assumed.
format: 1
name: "Supply vessel: which plant?"
currency: EUR

gensets:
  - &large
    name: G1
    rated_kw: 2250
    min_kw: 225
    max_kw: 2025
    fuel_curve: {sfoc_g_kwh: {10: 290, 25: 232, 50: 203, 75: 193, 85: 191, 100: 194}}
    maintenance_per_h: 7.2
    start_cost: 5
    min_up_min: 20
    min_down_min: 20
  - {<<: *large, name: G2}
  - &small
    <<: *large
    name: G3
    rated_kw: 940
    min_kw: 94
    max_kw: 846
    fuel_curve: {sfoc_g_kwh: {10: 364, 25: 241, 50: 209, 75: 203, 100: 204}}
    maintenance_per_h: 3
    start_cost: 2
  # Each cost is the price of the genset, installed with its switchgear and auxiliaries.
  - {<<: *small, name: G4, optional: {today: true, cost: 450000}}
  - <<: *small
    name: G5
    rated_kw: 550
    min_kw: 55
    max_kw: 495
    fuel_curve: {sfoc_g_kwh: {10: 349, 25: 271, 50: 235, 75: 221, 100: 223}}
    maintenance_per_h: 2.2
    optional: {today: false, cost: 300000}
  - <<: *small
    name: G6
    rated_kw: 300
    min_kw: 30
    max_kw: 270
    fuel_curve: {sfoc_g_kwh: {10: 380, 25: 275, 50: 236, 75: 224, 100: 225}}
    maintenance_per_h: 1.6
    start_cost: 1
    optional: {today: false, cost: 190000}

modes:
  harbour: {}
  transit: {min_gensets: 1}
  standby: {min_gensets: 1}
  dp:
    min_gensets: 1
    reserve: {loss_of: any_source, extra_kw: 300, battery: true, endurance_min: 30}

profiles:
  - {name: round trip, file: round_trip.csv, mode_column: mode, days_per_year: 345}
  # Rare, but it is why the conventional design has a fourth genset.
  - name: DP in heavy weather
    days_per_year: 5
    mode: dp
    activities:
      - {duration_min: 15, load_kw: 2300}
      - {duration_min: 10, load_kw: 2800}
      - {duration_min: 5, load_kw: 3300}
      - {duration_min: 15, load_kw: 2600}
      - {duration_min: 15, load_kw: 2000}

fuel:
  co2_t_per_t: 3.206
  co2_price_per_t: 80
  prices: [{per_t: 750, probability: 1}]

batteries:
  - name: NMC
    cost_per_kwh: 500
    converter_cost_per_kw: 60
    converter: full
    module_kwh: 150
    installation_cost: 200000
    charge_c: 1
    discharge_c: 2.8
    charge_efficiency: 0.96
    discharge_efficiency: 0.96
    soc_min: 0.1
    soc_max: 0.9
    cycle_life: 7000

economics: {life_years: 10, discount_rate: 0.06}
