"""The records that the step loop works on."""

from typing import Any, NamedTuple

from solver.arrays import Bools, Floats, Ints
from solver.plant.table import PlantTable
from solver.simulate.bus import record
from solver.study.batteries import MAX_CONVERTER_LOADS

Records = Any

# Points of state of charge in the table of cell losses.
LOSS_POINTS = 2001
# Rows of `State.load_kw`.
NOW, PEAK = range(2)

RUN = record(
    # The strategy prices the configurations, instead of the start/stop logic.
    by_price=bool,
    # Or it follows `State.sequence`.
    by_sequence=bool,
    # The start/stop logic sees at least this load: none, or enough to start every genset.
    min_demand_kw=float,
    has_demand=bool,
    has_ramps=bool,
    has_cells=bool,
    start_load=float,
    stop_load=float,
    step_s=float,
    step_h=float,
    steps_per_h=float,
    # Steps count on from one call of the step loop to the next.
    steps_before=int,
    step=int,
    mode=int,
    # How many islands this mode has: see `State.operated`.
    islands=int,
    endurance_h=float,
    resting=bool,
    configuration=int,
    switched_at=int,
    leaving=int,
    # What the shore connection offers to the whole ship.
    shore_kw=float,
    # As in `Inputs`. Below the last price, shore power fills the battery.
    shore_per_kwh=float,
    shore_cheaper_h=float,
    fills_below_per_kwh=float,
    # Says for which step, configuration and load `State.need` was last filled.
    need_key=int,
    # Where configurations are priced: see `PricedSets`.
    switch_s=float,
    hold_s=float,
    mean_step=float,
    peak_step=float,
    # The main engines that run and are not leaving, a bit for each; and how long they have been
    # too few for the propellers or the switchboard.
    main_set=int,
    overload_s=float,
)

MODE = record(
    # A rule depends on the load or the battery; and the battery can count as reserve.
    has_requirements=bool,
    battery_is_reserve=bool,
    resting=bool,
    # `steady` may be used.
    plain=bool,
    largest_configuration=int,
    # The length of this mode's row of `State.sequence`, and its `ModeSettings`.
    stages=int,
    start_load=float,
    start_delay_s=float,
    stop_load=float,
    stop_delay_s=float,
    battery_kw=float,
    charge_load=float,
    soc_low=float,
    soc_high=float,
    reserve_soc=float,
)

UNIT = record(
    bus=int,
    group=int,
    rated_kw=float,
    max_kw=float,
    up_steps=int,
    down_steps=int,
    # For a main engine, its shaft.
    island=int,
    on=bool,
    # No longer in the configuration, but still handing its load over to those that are.
    leaving=bool,
    since=int,
    steps_run=int,
    # Negative for one that has just started, and so has no ramp to keep to.
    kw=float,
    low_kw=float,
    high_kw=float,
    # How long a main engine's start or stop has been wanted.
    waiting_s=float,
)

# The fields of `Propulsion`, for one shaft in one mode.
PROPULSION = record(
    electric_below_kw=float,
    mechanical_above_kw=float,
    start_delay_s=float,
    stop_delay_s=float,
    pti_from_gensets=bool,
    pto_load=float,
    pto_from_kw=float,
    pto_to_kw=float,
    boost_load=float,
    start_load=float,
    stop_load=float,
    soc_low=float,
    soc_high=float,
)

# In this step. `dispatch` shares the load of its main engines as it does that of gensets.
SHAFT = record(
    island=int,
    propeller_kw=float,
    unserved_kw=float,
    # Of the main engines, at their flanges. `high_kw` includes those that are leaving.
    engines_kw=float,
    min_kw=float,
    staying_kw=float,
    high_kw=float,
    top_share=float,
    per_rated_kw=float,
    # Of the machine, at the switchboard. The limits rise in this order: with no PTO; with the PTO
    # of the settings; with all that the staying engines can give; and with the leaving ones too.
    machine_kw=float,
    base_kw=float,
    offer_kw=float,
    lasting_kw=float,
    max_kw=float,
)

# Identical units.
GROUP = record(
    # One of them, for what they have in common.
    unit=int,
    start_cost=float,
    # How many must, and how many may, run now by their minimum times.
    min_count=int,
    max_count=int,
)

PACK = record(
    bus=int,
    working_kwh=float,
    soc_target=float,
    wear_cost=float,
    points_per_kwh=float,
    # The first points are its `converter_curve`, which adds both ends and zero to the table.
    converter=(float, (2, 2 * MAX_CONVERTER_LOADS + 3)),
    converter_points=int,
    island=int,
    stored_kwh=float,
    # In this mode.
    soc_per_kwh=float,
    low_kwh=float,
    high_kwh=float,
    charge_efficiency=float,
    discharge_efficiency=float,
    rated_charge_kw=float,
    rated_discharge_kw=float,
    # In this step.
    charge_loss=float,
    discharge_loss=float,
    charge_kw=float,
    discharge_kw=float,
    utmost_kw=float,
    # The energy that the mode's rules require it to keep.
    kept_kwh=float,
    # The highest power that it has given, taken or held in reserve.
    peak_kw=float,
)


class Tables(NamedTuple):
    """The plant, with every configuration of its gensets."""

    # Its totals have a row for each set of main engines and configuration, at
    # `main_set * len(counts) + configuration`. `allowed` and `missing` are for the gensets alone.
    plant: PlantTable
    # By unit and mode.
    unit_allowed: Bools
    # By configuration and group: how many run.
    counts: Ints
    # By configuration and island.
    engines: Records
    # By mode and set of main engines: how many more must run, or -1 if the mode forbids the set.
    missing_mains: Ints


class Inputs(NamedTuple):
    """What the plant meets at each step."""

    mode: Ints
    # By step and island: the load, and the island's part of the shore connection.
    load_kw: Floats
    shore_kw: Floats
    # Shore power costs no more than the engines.
    shore_first: Bools
    shore_per_kwh: Floats
    # The time with clearly cheaper power that is still to come in this stay at the quay.
    shore_cheaper_h: Floats
    # By step and shaft: the propeller's power.
    shaft_kw: Floats


class State(NamedTuple):
    """What one run changes as it goes, with the design's own tables."""

    run: Records
    modes: Records
    # The gensets.
    units: Records
    groups: Records
    packs: Records
    # One for each of the plant's islands, whether this mode has it or not.
    buses: Records
    # It begins with the places of the islands that this mode has.
    operated: Ints
    # By row and island: the present load, and the highest recent load.
    load_kw: Floats
    # The same by row and shaft, for the propellers.
    shaft_kw: Floats
    # Room for the result of `solver.plant.rules.requirements`.
    need: Floats
    # A row for each island, which belongs to the strategy.
    memory: Floats
    # Of the gensets and the main engines, with a spare row at the end.
    ramps: Floats
    # As `solver.plant.packs.pack_table`, with no power in the modes in which the battery rests.
    pack_limits: Floats
    # By pack, direction and state of charge: see `solver.plant.cells.loss_per_kw`.
    losses: Floats
    # By mode and stage: the configurations of the genset order, by rising rating.
    sequence: Ints
    mains: Records
    shafts: Records
    # By mode and shaft.
    propulsion: Records


class Rows(NamedTuple):
    """What a run writes: the arrays of a `Schedule`."""

    genset_on: Bools
    genset_kw: Floats
    battery_kw: Floats
    stored_kwh: Floats
    cell_loss_kw: Floats
    shore_kw: Floats
    unserved_kw: Floats
    machine_kw: Floats
    shaft_unserved_kw: Floats
