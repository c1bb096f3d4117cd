"""What a controller sees at one step: a switchboard, and the gensets that run on it.

Buses that closed ties join form one island, which the controller sees as one `Bus`.
"""

from typing import Any, TypeAlias

import numpy as np

from solver.compiled import helper

# Rows of the records below, which numba types and mypy cannot.
Bus: TypeAlias = Any
Engines: TypeAlias = Any

MAX_CORNERS = 32
# How far from a limit or a target the state of charge may drift before it is steered (Bitar 2024).
SOC_BAND = 0.1


def record(**fields: Any) -> np.dtype[Any]:
    """A record type. Compiled code gets a pointer to one, which costs less than any array."""
    return np.dtype(list(fields.items()), align=True)


BUS = record(
    step_s=float,
    # Steps since this controller took over, at the start, at a change of the tie or after a rest.
    steps=int,
    # What is left after shore power and PTO, with PTI. Negative in regeneration.
    load_kw=float,
    # What the engines gave in the last step.
    engines_kw=float,
    capacity_kwh=float,
    soc=float,
    soc_min=float,
    soc_max=float,
    soc_target=float,
    # Below this, the battery counts for less than its power in this mode's reserve rule.
    reserve_soc=float,
    charge_efficiency=float,
    discharge_efficiency=float,
    # Maximum charge and discharge power in this step, at the bus.
    charge_kw=float,
    discharge_kw=float,
    # Settings of the start/stop logic. `demand` may change the two loads.
    start_load=float,
    stop_load=float,
    delay_s=float,
    stop_delay_s=float,
    # This mode's power management settings: see `ModeSettings`.
    support_kw=float,
    charge_load=float,
    soc_low=float,
    soc_high=float,
    soc_floor=float,
    # The cost of a kWh: from an engine that already runs, and in battery wear when discharged.
    marginal_cost=float,
    wear_cost=float,
    # Set by the `split` of a strategy that prices the configurations.
    cost_per_h=float,
    # For the start/stop logic only.
    demand_kw=float,
    above_s=float,
    below_s=float,
    overload_s=float,
    below_peak_kw=float,
    smaller_kw=float,
    larger_kw=float,
    need_kw=float,
    # Where configurations are priced: the recent mean of the load.
    mean_kw=float,
    # For the step loop only.
    shore_kw=float,
    shore_spare_kw=float,
    # Maximum discharge power if the energy that is held in reserve is used too.
    utmost_kw=float,
    battery_kw=float,
    unserved_kw=float,
    # With shafts: the maximum power of the gensets that could run; whether the battery is too low
    # to be counted on; and what the shaft machines offer and give above their `base_kw`.
    available_kw=float,
    drained=bool,
    offered_kw=float,
    from_shafts_kw=float,
)

ENGINES = record(
    rated_kw=float,
    min_kw=float,
    top_kw=float,
    top_share=float,
    per_rated_kw=float,
    # Where a kWh burns the least fuel.
    best_kw=float,
    # The cost of fuel and maintenance, which is linear between these breakpoints.
    corners=int,
    corner_kw=(float, (MAX_CORNERS,)),
    corner_cost_per_h=(float, (MAX_CORNERS,)),
)


@helper
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@helper
def towards_kw(bus: Bus, soc: float, within_s: float) -> float:
    """The battery power that would bring the state of charge to `soc` in about that time."""
    # Divisions are slow. In this order, none of them depends on the state of charge.
    kw = (bus.soc - soc) * (bus.capacity_kwh * 3600 / max(within_s, bus.step_s))
    return kw * (bus.discharge_efficiency if kw > 0 else 1 / bus.charge_efficiency)


@helper
def band(bus: Bus) -> float:
    """`SOC_BAND`, or less where the window is too narrow for it."""
    return min(SOC_BAND, (bus.soc_max - bus.soc_min) / 3)


@helper
def lasting_kw(bus: Bus, soc: float) -> float:
    """What the battery can give until another genset has had time to start, staying above `soc`."""
    return clip(towards_kw(bus, soc, bus.delay_s + bus.step_s), 0.0, bus.discharge_kw)


@helper
def recharge_kw(bus: Bus, within_s: float, engines_up_to_kw: float) -> float:
    """Steer to the target, but charge only with what the engines have to spare below a load."""
    spare_kw = max(0.0, engines_up_to_kw - bus.load_kw)
    return max(towards_kw(bus, bus.soc_target, within_s), -spare_kw)
