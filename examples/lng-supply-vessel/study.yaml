# An invented supply vessel with dual-fuel gensets. The load is synthetic, and every figure is assumed.
# The methane slip is typical of a modern four-stroke engine, but has no source.
format: 1
name: LNG supply vessel
currency: EUR

gensets:
  - &engine
    name: DF1
    rated_kw: 2000
    min_kw: 200
    max_kw: 1800
    fuel: gas
    fuel_curve: {sfoc_g_kwh: {10: 290, 25: 215, 50: 180, 75: 167, 100: 161}}
    pilot: {fuel: MGO, g_kwh: 2}
    methane_slip_g_kwh: {10: 14, 25: 8.5, 50: 4, 80: 3.2, 100: 3}
    maintenance_per_h: 9
    start_cost: 12
    min_up_min: 30
    min_down_min: 15
  - {<<: *engine, name: DF2}
  - {<<: *engine, name: DF3}
  - {<<: *engine, name: DF4}

modes:
  harbour: {}
  transit: {min_gensets: 1}
  standby: {min_gensets: 1}
  DP:
    min_gensets: 1
    reserve: {loss_of: any_source, extra_kw: 300, battery: true, endurance_min: 10}

profiles:
  - name: round trip
    days_per_year: 340
    activities:
      - {name: Loading, duration_min: 480, load_kw: 260, variation: 0.15, mode: harbour}
      - &transit {name: Transit, duration_min: 420, load_kw: 2500, variation: 0.07, mode: transit}
      - &dp {name: At the platform, duration_min: 360, load_kw: 950, variation: 0.25, mode: DP}
      - {name: Waiting, duration_min: 240, load_kw: 520, variation: 0.2, mode: standby}
      - *dp
      - *transit

fuel:
  type: MGO
  prices: [{per_t: 750, probability: 1}]
  # Offshore vessels of 5,000 GT and more join the EU ETS in 2027.
  eu_ets: {price_per_t: 80, from_year: 2027}
fuels:
  - {name: gas, type: LNG, price_per_t: 700}

batteries:
  - {name: NMC, chemistry: NMC, installation_cost: 300000, installation_cost_per_kwh: 600}

economics: {life_years: 10, discount_rate: 0.06}
