"""The records that the step loop works on."""

from typing import Any, NamedTuple

from solver.arrays import Bools, Floats
from solver.simulate.bus import record

Records = Any

# Points of state of charge in the table of cell losses.
LOSS_POINTS = 2001

RUN = record(
    # The strategy prices the running sets, in place of the start/stop logic.
    by_price=bool,
    # The start/stop logic sees at least this load: none, or enough to start every genset.
    least_demand_kw=float,
    has_demand=bool,
    has_ramps=bool,
    has_cells=bool,
    start_load=float,
    stop_load=float,
    step_s=float,
    step_h=float,
    steps_per_h=float,
    step=int,
    mode=int,
    # The buses in use are first_bus, and so on up to but not including end_bus.
    first_bus=int,
    end_bus=int,
    resting=bool,
    running_set=int,
    switched_at=int,
    leaving=int,
    first_kw=float,
    second_kw=float,
    # Where sets are priced: see `PricedSets`, and each section's highest load of late.
    switch_s=float,
    hold_s=float,
    mean_step=float,
    peak_step=float,
    first_peak_kw=float,
    second_peak_kw=float,
)

MODE = record(
    # Any rule but `gensets`; and any that depends on the load or the battery.
    has_rules=bool,
    has_reserves=bool,
    resting=bool,
    # `steady` may be used.
    plain=bool,
    # What shore power charges the battery to: full if it beats the engines' marginal cost.
    shore_fills=bool,
    largest_set=int,
)

GENSET = record(
    section=int,
    group=int,
    rated_kw=float,
    top_kw=float,
    up_steps=int,
    down_steps=int,
    bus=int,
    on=bool,
    # No longer in the running set, but still handing its load over to those that are.
    leaving=bool,
    since=int,
    steps_run=int,
    # Negative for one that has just started, and so has no ramp to keep to.
    kw=float,
    low_kw=float,
    high_kw=float,
)

# Twins: gensets that differ in name alone.
GROUP = record(
    # One of them, for what they have in common.
    genset=int,
    start_cost=float,
    # How many must, and how many may, run now by their minimum times.
    least=int,
    most=int,
)

PACK = record(
    section=int,
    working_kwh=float,
    soc_target=float,
    wear_cost=float,
    points_per_kwh=float,
    bus=int,
    stored_kwh=float,
    # In this mode.
    soc_per_kwh=float,
    low_kwh=float,
    high_kwh=float,
    charge_efficiency=float,
    discharge_efficiency=float,
    rated_charge_kw=float,
    rated_discharge_kw=float,
    power_kw=float,
    # In this step.
    charge_loss=float,
    discharge_loss=float,
    charge_kw=float,
    discharge_kw=float,
    utmost_kw=float,
    # The most that it has given, taken or been counted on for.
    peak_kw=float,
)


class Plant(NamedTuple):
    """The study as tables. `solver.plant` explains those that are not explained here."""

    rules: Floats
    facts: Floats
    may_run: Bools
    # By mode and set: no genset of the set is barred.
    allowed: Bools
    # By mode and set: as many gensets run as the mode asks for.
    enough: Bools
    # By set and group: how many run.
    counts: Any
    # By set and bus.
    engines: Records


class State(NamedTuple):
    """What one run changes as it goes, with the design's own tables."""

    run: Records
    modes: Records
    gensets: Records
    groups: Records
    packs: Records
    buses: Records
    # A row for each bus, which belongs to the strategy.
    memory: Floats
    # With a spare row at the end.
    ramps: Floats
    pack_limits: Floats
    # By pack, direction and state of charge: see `solver.plant.cells.loss_per_kw`.
    losses: Floats


class Rows(NamedTuple):
    """What a run writes: the arrays of a `Schedule`."""

    genset_on: Bools
    genset_kw: Floats
    battery_kw: Floats
    stored_kwh: Floats
    cell_loss_kw: Floats
    shore_kw: Floats
    unserved_kw: Floats
