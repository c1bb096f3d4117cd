# What a new shore connection and a new timetable are given until the user enters the ship's own
# values. All of it is assumed. Prices are in EUR.

shore:
  max_kw: {value: 2000, source: It is assumed for a quay. Ask the grid company.}
  price_per_kwh: {value: 0.1, source: It is assumed. Enter what the ship pays at the quay.}
  cost_per_kw: {value: 250, source: It is assumed for the charger and the grid connection.}
  fixed_cost: {value: 150000, source: It is assumed for the works at a quay.}
  demand_charge_per_kw_month: {value: 3, source: It is assumed for each month.}
  connect_min: {value: 1, source: It is assumed for an automatic connector.}
  co2_kg_per_kwh: {value: 0.2, source: It is assumed. Enter the figure for the local grid.}

quays: [Quay A, Quay B]
first_departure: "06:00"
# A trip is there and back.
trips: 12
crossing:
  duration_min: 20
  load_kw: 70
  crossing: {distance_nm: 3, speed_kn: 10, power_kw: 500}
stay: {duration_min: 10, load_kw: 70}
lay_up_kw: 30
missed_charges: 1
