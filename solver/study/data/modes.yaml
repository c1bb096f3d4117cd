# Presets for a mode's `preset:`. None of them implies class approval.
free:
  title: No rules
  text: Any genset may stop, and the battery may carry the ship alone.
  source: Mode 00 of Bordin and Mo 2019.
  confidence: second-hand
  values: {}
one_running:
  title: Always one genset running
  text: The battery helps, but never carries the ship alone.
  source: Mode 01 of Bordin and Mo 2019.
  confidence: second-hand
  values: {min_gensets: 1}
stored_energy:
  title: Engines off only with energy in store
  text: All gensets may stop, as long as the battery holds a minimum amount of energy.
  source: Mode 02 of Bordin and Mo 2019.
  confidence: second-hand
  values: {min_stored_kwh: 500}
engine_reserve:
  title: Split bus, engines as reserve
  text: The running gensets of each section can carry the whole ship.
  source: Mode 03 of Bordin and Mo 2019.
  confidence: second-hand
  values:
    bus_tie: open
    min_gensets_per_section: 1
    reserve: {loss_of: other_section, battery: false}
battery_reserve:
  title: Split bus, battery as reserve
  text: Each section can carry the whole ship for half an hour, with its battery's help.
  source: Mode 04 of Bordin and Mo 2019.
  confidence: second-hand
  values:
    bus_tie: open
    reserve: {loss_of: other_section, battery: true, endurance_min: 30}
dp:
  title: DP with battery reserve
  text: The ship holds position for half an hour after losing any one genset or the battery.
  source: The endurance is assumed.
  confidence: assumed
  values:
    min_gensets: 1
    reserve: {loss_of: any_source, battery: true, endurance_min: 30}
zero_emission:
  title: Zero-emission harbour
  text: No genset may run.
  source: By definition.
  values: {gensets: []}
shore:
  title: Shore power
  text: A shore connection serves the load and charges the battery.
  source: The power and the price are assumed.
  confidence: assumed
  values: {shore_kw: 500, shore_price_per_kwh: 0.15}
