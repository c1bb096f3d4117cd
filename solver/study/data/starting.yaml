# What a new study is given until the user enters the ship's own values. Prices are in EUR.
# A study that leaves a field out never gets these. The batteries' are in batteries.yaml.

# `per_kw` is multiplied by the genset's rating.
gensets:
  min_kw:
    per_kw: 0.1
    source: It is 10% of the rating, as in Stokke 2020 (NTNU).
  maintenance_per_h:
    per_kw: 0.0075
    source: >-
      It is 0.0075 EUR an hour for each kW of rating, as in Durgaprasad et al. 2025. Other papers
      use less, down to about 0.003.
  start_cost:
    per_kw: 0.02
    source: It is assumed as 0.02 EUR for each kW of rating, for the wear and fuel of a start.
  min_up_min:
    value: 30
    source: It is taken from Durgaprasad et al. 2025.
  min_down_min:
    value: 30
    source: It is taken from Durgaprasad et al. 2025.

# The library's value is for a plant of `reference_kw`. It is multiplied by
# (installed kW / reference_kw) ^ exponent, kept within `limits`. All of this is assumed.
reference_kw: 1000
scaled:
  installation_cost: {exponent: 0.8, limits: [0.1, 30]}
  min_capacity_kwh: {exponent: 1, limits: [0.4, 1]}

rules:
  free:
    text: has no rules, so the battery may carry the ship alone
    values: {preset: free}
  one_running:
    text: keeps at least one genset running
    values: {preset: one_running}
  reserve:
    text: >-
      keeps a genset running, and carries the load for 10 minutes after losing any one genset or
      the battery
    values:
      min_gensets: 1
      reserve: {loss_of: any_source, battery: true, endurance_min: 10}
  dp:
    text: >-
      keeps a genset running, and carries the load for 30 minutes after losing any one genset or
      the battery
    values: {preset: dp}

# The first kind whose words are in a mode's name is used. Words are in English, Norwegian, Danish,
# Swedish, Dutch and German, without accents. One of five letters or more also counts inside a
# longer word.
mode_names:
  - kind: dynamic positioning
    rule: dp
    words: dp dynpos dynamic dynamisk dynamisch positioning posisjonering stationkeeping
  - kind: manoeuvring
    rule: reserve
    words: >-
      manoeuv maneuv manouv manuev manover manøver manovr manøvr manov manøv man berthing docking
      mooring arrival departure approach pilotage revier ankomst avgang anlegen ablegen aanmeren
  - kind: work at sea
    rule: one_running
    words: >-
      handling ah towing tow assist escort dredg bagger fishing trawl fiske vissen survey work
      working sleping slepen schlepp standby stby stand waiting beredskap venting wachten bereitschaft
  - kind: a passage
    rule: one_running
    words: >-
      transit sea sailing steaming cruis passage voyage underway way crossing seiling seilas sejlads
      overfart gange sjø sjo varen vaart zee fahrt see seebetrieb
  - kind: a stay in port
    rule: free
    words: >-
      port harbour harbor quay berth berthed moored alongside dock docked shore layup havn havne
      havneligge kai kaj kailigge land landligge landstrøm hamn haven kade wal hafen liegen pier
  - kind: a stay at anchor
    rule: free
    words: anchor anker ankar ankring reede
