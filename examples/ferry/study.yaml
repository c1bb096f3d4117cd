# An invented double-ended road ferry. The load is synthetic, and every figure is assumed.
format: 1
name: Road ferry
currency: EUR

gensets:
  - &large
    name: G1
    rated_kw: 900
    engine: Cat C32
    min_kw: 90
    maintenance_per_h: 6
    start_cost: 2
    min_up_min: 10
    min_down_min: 5
  - {<<: *large, name: G2}
  - {<<: *large, name: G3, rated_kw: 520, engine: Cat C18, min_kw: 50, maintenance_per_h: 4}

modes:
  crossing: {min_gensets: 1}
  manoeuvring:
    min_gensets: 1
    reserve: {loss_of: any_source, battery: true, endurance_min: 10}
  far quay: {}
  home quay: {gensets: [], shore_kw: 1200, shore_price_per_kwh: 0.11}

profiles:
  - name: round trip
    runs_per_year: 5200
    activities:
      - {name: Loading at home, duration_min: 12, load_kw: 140, variation: 0.08, mode: home quay}
      - &leave {name: Leaving, duration_min: 3, load_kw: 1050, variation: 0.12, mode: manoeuvring}
      - &cross {name: Crossing, duration_min: 15, load_kw: 720, variation: 0.06, mode: crossing}
      - &berth {name: Berthing, duration_min: 3, load_kw: 520, variation: 0.2, mode: manoeuvring}
      - {name: Loading away, duration_min: 9, load_kw: 160, variation: 0.08, mode: far quay}
      - *leave
      - *cross
      - *berth
  - name: night
    runs_per_year: 360
    activities:
      - {name: Laid up, duration_min: 480, load_kw: 60, variation: 0.1, mode: home quay}

fuel:
  type: MGO
  co2_price_per_t: 80
  prices: [{per_t: 750, probability: 1}]

batteries:
  - {name: NMC, chemistry: NMC, installation_cost: 150000}
  - {name: LTO, chemistry: LTO, installation_cost: 150000}

economics: {life_years: 10, discount_rate: 0.06}
