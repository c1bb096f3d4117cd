# An invented road ferry on a timetable. The load is synthetic, and every figure is assumed.
format: 1
name: Electric ferry
currency: EUR

# The new ship is all-electric. The gensets are those of the diesel ship to compare with.
battery_only: true
gensets:
  - &genset
    name: G1
    rated_kw: 520
    engine: Cat C18
    min_kw: 50
    maintenance_per_h: 4
    start_cost: 2
    min_up_min: 10
    min_down_min: 5
  - {<<: *genset, name: G2}

shores:
  - &quay
    name: North quay
    max_kw: 2500
    price_per_kwh: {"06:00": 0.09, "22:00": 0.05}
    cost_per_kw: 250
    fixed_cost: 150000
    demand_charge_per_kw_month: 3
    connect_min: 1
    co2_kg_per_kwh: 0.05
  - {<<: *quay, name: South quay, max_kw: 1200}

modes:
  under way: {min_gensets: 1}
  at North quay: {shore: North quay}
  at South quay: {shore: South quay}

profiles:
  - name: every day
    days_per_year: 355
    timetable:
      first_departure: "06:00"
      # A trip is there and back, so the ferry crosses 34 times a day.
      trips: 17
      trip:
        - &leave {name: Leaving, duration_min: 2, load_kw: 650, mode: under way}
        - &cross
          name: Crossing
          duration_min: 16
          load_kw: 70
          crossing: {distance_nm: 2.8, speed_kn: 10, power_kw: 380}
          mode: under way
        - &berth {name: Berthing, duration_min: 2, load_kw: 350, mode: under way}
        - {name: At South quay, duration_min: 10, load_kw: 70, mode: at South quay}
        - *leave
        - *cross
        - *berth
        - {name: At North quay, duration_min: 10, load_kw: 70, mode: at North quay}
      lay_up: {load_kw: 30, mode: at North quay}

fuel:
  type: MGO
  co2_price_per_t: 100
  prices: [{per_t: 850, probability: 1}]

batteries:
  - &nmc {name: NMC, chemistry: NMC, installation_cost: 150000, installation_cost_per_kwh: 200}
  - {<<: *nmc, name: LTO, chemistry: LTO}

sizing: {missed_charges: 1}
economics: {life_years: 12, discount_rate: 0.06}
