# An invented harbour tug with two azimuth thrusters. The load is synthetic, and every figure is assumed.
format: 1
name: Hybrid harbour tug
currency: EUR

main_engines:
  - &main
    name: Port main
    rated_kw: 1800
    fuel_curve: {sfoc_g_kwh: {10: 290, 25: 232, 50: 208, 75: 201, 100: 204}}
    maintenance_per_h: 14
    start_cost: 6
    min_up_min: 15
    min_down_min: 10
  - {<<: *main, name: Starboard main}

gensets:
  - &genset
    name: DG1
    rated_kw: 400
    engine: Cat C18
    min_kw: 40
    maintenance_per_h: 3.5
    start_cost: 5
    min_up_min: 20
    min_down_min: 10
  - {<<: *genset, name: DG2}

shafts:
  - &shaft
    name: port
    main_engines: [Port main]
    gearbox_efficiency: 0.98
    shaft_machine: {rated_kw: 400, efficiency: 0.95, modes: [pto, pti]}
  - {<<: *shaft, name: starboard, main_engines: [Starboard main]}

modes:
  at quay: {shore_kw: 250, shore_price_per_kwh: 0.14}
  # Under way, the tug must keep its propulsion after the loss of any one source.
  transit: &under_way
    reserve: {loss_of: any_source, battery: true, endurance_min: 5}
  waiting: *under_way
  assisting: {min_main_engines: 1}

profiles:
  - name: two jobs
    runs_per_year: 1100
    activities:
      - {name: At the quay, duration_min: 60, load_kw: 45, variation: 0.1, mode: at quay}
      - &out {name: Transit, duration_min: 25, load_kw: 70, shaft_load_kw: 520, variation: 0.1, mode: transit}
      - &wait {name: Waiting, duration_min: 20, load_kw: 70, shaft_load_kw: 80, variation: 0.2, mode: waiting}
      - &escort {name: Escorting, duration_min: 20, load_kw: 90, shaft_load_kw: 900, variation: 0.25, mode: assisting}
      - {name: Full pull, duration_min: 4, load_kw: 120, shaft_load_kw: 3500, variation: 0.04, mode: assisting}
      - &berth {name: Berthing, duration_min: 12, load_kw: 110, shaft_load_kw: 1300, variation: 0.35, mode: assisting}
      - {name: Shifting, duration_min: 12, load_kw: 70, shaft_load_kw: 380, variation: 0.1, mode: transit}
      - {<<: *wait, duration_min: 30}
      - *berth
      - *escort
      - *out

fuel:
  type: MGO
  co2_price_per_t: 80
  prices: [{per_t: 750, probability: 1}]

batteries:
  - {name: LTO, chemistry: LTO, installation_cost: 60000, installation_cost_per_kwh: 100}

economics: {life_years: 15, discount_rate: 0.06}
